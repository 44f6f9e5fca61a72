"""Reads CPLEX's LP format, as CPLEX, Gurobi, HiGHS, SCIP, GLPK, PuLP and OR-Tools write it."""

import re
from collections.abc import Callable

from formats.errors import FormatError
from formats.formulas.linear.columns import INFINITY, INFINITY_WORDS, Columns
from formats.formulas.linear.reader import NOT_LINEAR, Blocks, name_of, shown
from formats.formulas.linear.usual import PLUS_OR_MINUS, LpLoops, is_number
from formats.formulas.linear.words import END, WordReader
from formats.io.files import Source
from formats.values.formula import Formula
from formats.values.linear import Constraint, Exact, ExactTerm, Goal
from formats.values.literal import Literal

NAME = re.compile(rb"[^-+*^<>=:\[\]0-9.;\s\x00-\x1f][^-+*^<>=:\s\x00-\x1f]*")
NUMBER = rb"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
WORD = re.compile(b"|".join([NAME.pattern, rb"<->|->|[-+]", NUMBER, rb"[<>=]+|\S"]))
LABEL = re.compile(rb"\s*([^\s<>=:]+)\s*:")
GLPK_CONSTANT = re.compile(rb"\* constant term = ")
EXPONENT = re.compile(rb"[eE][0-9]+$")
AT_MOST, EQUAL, AT_LEAST = -1, 0, 1
RELATIONS = {b"<=": AT_MOST, b"=<": AT_MOST, b"<": AT_MOST, b"=": EQUAL, b"==": EQUAL}
RELATIONS |= {b">=": AT_LEAST, b"=>": AT_LEAST, b">": AT_LEAST}
SPELLINGS = {
    "min": "minimize, minimise, minimum, min",
    "max": "maximize, maximise, maximum, max",
    "constraints": "subject to, such that, st, s.t., st., lazy constraints",
    "bounds": "bounds, bound",
    "generals": "generals, general, gen, integers, integer, ints, int",
    "binaries": "binaries, binary, bin",
    "end": "end",
    # The remaining sections are refused, unless they are empty.
    "semi-continuous variables": "semi - continuous, semi continuous, semis, semi, s.c.",
    "semi-integer variables": "semi - integer, semi integer, semi integers, s.i.",
    "partial integers": "partial integer, partial integers, p.i.",
    "special ordered sets (SOS)": "sos, sos1, sos2",
    "user cuts": "user cuts",
    "general constraints": "general constraints, general constraint, gencons, genconstrs",
    "piecewise-linear functions": "pwl, pwlobj",
    "scenarios": "scenario",
}
SECTIONS = {
    tuple(spelling.encode().split()): section
    for section, spellings in SPELLINGS.items()
    for spelling in spellings.split(", ")
}
LISTS = "bounds", "generals", "binaries"  # the sections that may follow the constraints
SECTION_OPENINGS = {words[0] for words in SECTIONS}


def read_lp(source: Source, blocks: Blocks) -> Formula:
    return _LpReader(source).read(blocks)


class _LpReader(WordReader):
    MARKS = ord(":"), ord("\\")

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.columns = Columns(self)
        self.loops = LpLoops(self.words, self.lines, self.columns, NAME, SECTION_OPENINGS)
        self.binaries: list[int] = []
        self.bounded: dict[int, int] = {}  # the line of each variable's last bound
        self.keywords: list[int] = []  # the places of those that are one word
        self.constants: list[int] = []  # the places of the numbers that stand alone in a sum

    def trim(self, line: int, text: bytes) -> bytes:
        """A label that opens its line may hold more kinds of characters than a variable's name."""
        text, _, comment = text.partition(b"\\")
        if comment.startswith(b"*"):
            self.note_comment(line, comment)
        if label := LABEL.match(text):
            self.words += label[1], b":"
            return text[label.end() :]
        return text

    def split(self, line: int, text: bytes) -> list[bytes]:
        return WORD.findall(text)

    def note_comment(self, line: int, comment: bytes) -> None:
        if GLPK_CONSTANT.match(comment):
            text = "GLPK wrote the objective's constant as this comment, so it is left out"
            self.warn("GLPK", line, text)
        if comment.partition(b"*\\")[2].strip():
            self.warn("comment", line, "the comment runs to the end of its line, past the `*\\`")

    def read(self, blocks: Blocks) -> Formula:
        self.load(blocks)
        if self.peek(1) == b":" or self.peek().startswith(b"/"):
            cause = "this looks like lp_solve's LP format, but maxcert reads CPLEX's"
            raise self.fault(self.line(), f"{cause}: have lp_solve write it as MPS")
        section, length = self.section_ahead()
        if section in ("min", "max"):
            self.place += length
            self.read_objective(section == "max")
        elif section != "constraints":
            raise self.unexpected("`Minimize` or `Maximize`")
        statements: dict[str, Callable[[], object]] = {
            "constraints": self.read_constraint,
            "bounds": self.read_bound,
            "generals": self.read_integers,
            "binaries": lambda: self.binaries.extend(self.read_integers()),
        }
        while (section := self.take_section()) != "end":
            line = self.line(-1)
            if section in ("min", "max"):
                raise self.fault(line, "there can be only one objective, and it comes first")
            while self.has_statement():
                if section not in statements:
                    raise self.fault(line, f"{section} are not read: {NOT_LINEAR}")
                statements[section]()
        if self.peek() != END:
            raise self.unexpected(f"nothing after the `End` on line {self.line(-1)}")
        self.check_ambiguous_words()
        self.settle_bounds()
        self.columns.finish("list it under `Generals`")
        return self.formula("LP")

    def section_ahead(self, ahead: int = 0) -> tuple[str, int]:
        """The section that the words there open, if they do, and the number of those words."""
        if self.peek(ahead).lower() in SECTION_OPENINGS and self.begins_line(ahead):
            for length in (3, 2, 1):
                end = ahead + length
                words = tuple([self.peek(each).lower() for each in range(ahead, end)])
                if words in SECTIONS and self.line(end - 1) == self.line(ahead):
                    after = END if self.begins_line(end) else self.peek(end)
                    if after == b":" and length > 1:
                        return SECTIONS[words], length + 1
                    if after != b":" and after not in RELATIONS:
                        return SECTIONS[words], length
        return "", 0

    def take_section(self) -> str:
        section, length = self.section_ahead()
        if not section:
            raise self.unexpected("`End`" if self.peek() == END else "`+`, `-` or a section")
        if length == 1 and section != "end":
            self.keywords.append(self.place)
        self.place += length
        return section

    def has_statement(self) -> bool:
        """Whether the section goes on. A variable's name outranks a keyword of one word."""
        section, length = self.section_ahead()
        if length == 1 and self.peek() in self.columns.numbers and self.peek(1) != END:
            word = shown(self.peek())
            if self.columns.numbers[self.peek()] in self.columns.integers:
                raise self.ambiguous_keyword()
            text = f"{word} is read as the variable, but other programs take it to open a section"
            self.warn("keyword", self.line(), text)
            return True
        return not section and self.peek() != END

    def check_ambiguous_words(self) -> None:
        """Only at the end is it known whether a word that was read otherwise is also a variable."""
        for place in self.keywords:
            self.place = place
            if self.peek() in self.columns.numbers:
                raise self.ambiguous_keyword()
        for place in self.constants:
            self.place = place
            if (tail := EXPONENT.search(self.peek())) and tail[0] in self.columns.numbers:
                cause = f"{shown(self.peek())} may be a number or a multiple of {shown(tail[0])}"
                raise self.fault(self.line(), f"{cause}: write it with a space, or in full")

    def ambiguous_keyword(self) -> FormatError:
        cause = f"{shown(self.peek())} is a variable, and may also open a section"
        return self.fault(self.line(), f"{cause}: rename the variable")

    def read_objective(self, maximised: bool) -> None:
        line = self.line()
        if self.peek().lower() == b"multi" and self.peek(2).lower().startswith(b"objective"):
            raise self.fault(line, "several objectives are not read: keep one, or add them up")
        label = "" if self.section_ahead()[0] else self.take_label()
        terms, constant = self.read_sum()
        self.model.maximised = maximised
        self.model.goals.append(Goal(terms, constant, label, line))

    def take_label(self) -> str:
        if self.peek(1) != b":":
            return ""
        if self.peek(2) == b":" or self.peek(3) == b":" == self.peek(4):
            cause = f"special ordered sets (SOS) are not read: {NOT_LINEAR}"
            raise self.fault(self.line(), cause)
        if (section := SECTIONS.get((self.peek().lower(),))) in LISTS:
            text = f"{shown(self.peek())} has a colon, so it is a label and opens no section"
            if self.begins_line(2):
                raise self.fault(self.line(), f"{text}: remove the colon, or choose another label")
            if section == "bounds" and self.peek()[:1].isupper():
                self.warn("label", self.line(), text)
        self.place += 2
        return name_of(self.peek(-2))

    def read_sum(self) -> tuple[list[ExactTerm], Exact]:
        """Reads terms for as long as each one after the first has a sign. There may be none."""
        terms: list[ExactTerm] = []
        constant: Exact = 0
        start = self.place
        self.place = self.loops.read_terms(self.place, terms, True)
        while (is_signed := self.peek() in PLUS_OR_MINUS) or self.place == start:
            coefficient: Exact = self.take_sign()
            if has_number := is_number(self.peek()):
                coefficient *= self.take_number()
            if variable := self.columns.numbers.get(self.peek()) or self.new_variable():
                terms.append((coefficient, variable))
                self.place = self.loops.read_terms(self.place + 1, terms, False)
            elif has_number:
                constant += coefficient
                self.constants.append(self.place - 1)
            elif is_signed:
                raise self.unexpected("a number or a variable")
            else:
                break
        return terms, constant

    def new_variable(self) -> int | None:
        """Numbers the next word as a variable, if it can be one."""
        if not NAME.fullmatch(self.peek()) or self.peek(1) == b":" or self.section_ahead()[0]:
            return None
        return self.columns.add(self.peek(), self.line())

    def take_variable(self) -> int:
        variable = self.columns.numbers.get(self.peek()) or self.new_variable()
        if variable is None:
            raise self.unexpected("a variable")
        self.place += 1
        return variable

    def take_listed_variable(self) -> int:
        """Takes a name in a list of bounds or integers, where a new one is likely to be a slip."""
        word = self.peek()
        if word not in self.columns.numbers and NAME.fullmatch(word):
            # A keyword that is misspelt or misplaced would give later variables the wrong type.
            if word.lower() in SECTION_OPENINGS:
                raise self.fault(self.line(), f"{shown(word)} opens no section where it stands")
            text = f"{shown(word)} is read as a variable that nothing uses: is it misspelt?"
            self.warn("unused", self.line(), text)
        return self.take_variable()

    def take_relation(self) -> int:
        word = self.peek()
        if word not in RELATIONS:
            raise self.unexpected("`+`, `-`, `<=`, `>=` or `=`")
        if word in (b"<", b">"):
            self.warn("strict", self.line(), "in LP files, `<` means `<=` and `>` means `>=`")
        self.place += 1
        return RELATIONS[word]

    def take_value(self) -> tuple[Exact, bool]:
        """Reads a signed number, and tells whether it is written as infinite."""
        sign = self.take_sign()
        if self.peek().lower() in INFINITY_WORDS:
            self.place += 1
            return sign * INFINITY, True
        return sign * self.take_number(), False

    def value_ahead(self, ahead: int = 0) -> int:
        """The number of words in the signed number that begins there, or 0 if none does."""
        length = 1 + (self.peek(ahead) in PLUS_OR_MINUS)
        last = self.peek(ahead + length - 1)
        return length if is_number(last) or last.lower() in INFINITY_WORDS else 0

    def read_constraint(self) -> None:
        """`[NAME:] [VARIABLE = VALUE ->] [NUMBER RELATION] SUM RELATION NUMBER`."""
        self.source.pulse()
        line, label = self.line(), self.take_label()
        conditions: tuple[Literal, ...] = ()
        if self.peek(3) == b"->" and RELATIONS.get(self.peek(1)) == EQUAL:
            variable = self.take_variable()
            self.place += 1
            conditions = (self.columns.condition(variable, self.take_number(), line),)
            self.place += 1
        sides: list[tuple[int, Exact, bool]] = []
        if self.range_ahead():
            value, is_infinite = self.take_value()
            sides.append((-self.take_relation(), value, is_infinite))
        elif self.peek() in RELATIONS and not label:
            raise self.unexpected("a term or a label")
        terms, constant = self.read_sum()
        sides.append((self.take_relation(), *self.take_value()))
        if len(sides) == 2 and sides[0][0] * sides[1][0] != -1:
            raise self.fault(line, "a range needs `<=` on both sides, or `>=` on both")
        if len(sides) == 2 and not label and self.line(-1) != line:
            self.warn("range", line, "this line and the next are read as one range")
        # Without this, the rest of a right-hand side would pass for the next constraint.
        if self.peek(1) != b":" and not self.begins_line():
            raise self.unexpected("a new line, since a right-hand side is one number")
        if constant:
            text = "the constant on the left is moved to the right, but some programs drop it"
            self.warn("constant", line, text)
        low = high = None
        for relation, value, is_infinite in sides:
            if not is_infinite:
                self.columns.check_side(value, line)
                low = low if relation == AT_MOST else value - constant
                high = high if relation == AT_LEAST else value - constant
            elif relation * value >= 0:
                raise self.fault(line, "no sum reaches this infinite right-hand side")
        self.model.constraints.append(Constraint(terms, low, high, label, line, conditions))

    def range_ahead(self) -> bool:
        """Whether a number and a relation come next, and then more than a right-hand side."""
        length = self.value_ahead()
        if not length or self.peek(length) not in RELATIONS:
            return False
        right = self.value_ahead(length + 1)
        return not (right and self.begins_line(length + 1 + right))

    def read_bound(self) -> None:
        """`VARIABLE free`, or `[NUMBER RELATION] VARIABLE [RELATION NUMBER]`."""
        line = self.line()
        sides: list[tuple[int, Exact]] = []
        if self.value_ahead():
            value = self.take_value()[0]
            sides.append((-self.take_relation(), value))
        variable = self.take_listed_variable()
        if not sides and self.peek().lower() == b"free":
            self.place += 1
            sides = [(AT_LEAST, -INFINITY), (AT_MOST, INFINITY)]
        elif not sides and self.peek() not in RELATIONS:
            raise self.fault(line, f"{shown(self.peek(-1))} is neither a bound nor a section")
        elif self.peek() in RELATIONS:
            sides.append((self.take_relation(), self.take_value()[0]))
        if len(sides) == 2 and sides[0][0] * sides[1][0] != -1:
            raise self.fault(line, "two bounds need `<=` on both sides, or `>=` on both")
        if not self.begins_line():
            raise self.unexpected("a new line after the bound")
        for relation, value in sides:
            if relation != AT_MOST:
                self.columns.lows[variable] = self.columns.bound(value, False, line)
            if relation != AT_LEAST:
                self.columns.highs[variable] = self.columns.bound(value, True, line)
        self.bounded[variable] = line

    def read_integers(self) -> list[int]:
        """Reads one name of a list, and then all that are known and cannot be keywords."""
        variables = [self.take_listed_variable()]
        self.place = self.loops.read_names(self.place, variables)
        self.columns.integers.update(variables)
        return variables

    def settle_bounds(self) -> None:
        """A binary variable keeps only those stated bounds that lie within 0 and 1."""
        columns = self.columns
        for variable in self.binaries:
            if variable not in self.bounded:
                columns.highs[variable] = 1
                continue
            low, high = columns.bounds_of(variable)
            if low is None or low < 0 or (high or 0) > 1:
                text = f"the binary variable {columns.shown(variable)} is read as 0 or 1"
                self.warn("binary", self.bounded[variable], f"{text}, despite its wider bounds")
            columns.lows[variable] = max(low or 0, 0)
            columns.highs[variable] = 1 if high is None else min(high, 1)
        for variable, line in self.bounded.items():
            low, high = columns.bounds_of(variable)
            if low is not None and high is not None and low > high:
                text = f"the bounds leave {columns.shown(variable)} no value"
                self.warn("empty", line, f"{text} (a lower bound that is not stated is 0)")

    def hint(self, word: bytes) -> str:
        if word in (b"[", b"]", b"^", b"*"):
            return f": products and quadratic terms are not read, since {NOT_LINEAR}"
        if word in (b"<->", b"->"):
            return ": an indicator constraint is written `VARIABLE = 0 -> ...` or `= 1 -> ...`"
        if word.lower() in SECTION_OPENINGS and not self.begins_line():
            return ": a section's keyword must begin its line"
        if word == b";":
            return ": in CPLEX's LP format, no statement ends in a semicolon"
        return super().hint(word)
