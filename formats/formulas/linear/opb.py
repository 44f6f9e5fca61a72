"""Reads OPB and WBO, the formats of the pseudo-Boolean competitions."""

import re

from formats import limits
from formats.formulas.linear.reader import Blocks, name_of, numbered_names, shown
from formats.formulas.linear.usual import PLUS_OR_MINUS, is_number, read_opb_terms
from formats.formulas.linear.words import END, WordReader
from formats.io.files import Source, suffix_of
from formats.values.formula import Formula
from formats.values.linear import Constraint, Exact, ExactTerm, Goal
from formats.values.literal import Literal, boolean
from formats.values.records import evolve
from formats.values.weight import HARD, Hard

# A hyphen is kept in a name, where it is refused. Otherwise `a-b` could be one variable or two.
NAME = rb"[A-Za-z_][-\w{}^]*(?:[\[(][\w,]*[\])][-\w{}^]*)*"
WORD = re.compile(rb"[-+]?[0-9][0-9.]*|[~@]?" + NAME + rb"|[<>=]+|[\x80-\xff]+|\S")
EXPONENT = rb"(?:^|[-+\s:=])([0-9][0-9.]*[eE][-+]?[0-9]+)"
LITERAL = re.compile(rb"~?[A-Za-z_]")
NUMBERED = re.compile(rb"x[1-9][0-9]{0,8}")
HEADER = re.compile(rb"\s*\*\s*#variable=\s*([0-9]{1,18})\s+#constraint=\s*([0-9]{1,18})\b")
# SCIP writes these comments, and applies them when it reads the file again.
SCIP_SCALING = rb"Obj\. (scale|offset)\s*:\s*(\S+)"
CLOSING_COMMENT = re.compile(rb";\s*\*")
RELATIONS = b">=", b"=", b"<="


def read_opb(source: Source, blocks: Blocks) -> Formula:
    return _OpbReader(source).read(blocks)


class _OpbReader(WordReader):
    MARKS = (ord("*"),)

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.header: tuple[int, int] | None = None  # the counts of variables and constraints
        self.subjects: dict[bytes, int | Literal] = {}
        self.is_wbo = False

    def trim(self, line: int, text: bytes) -> bytes:
        if text.lstrip().startswith(b"*"):
            self.note_comment(line, text)
            return b""
        comment = CLOSING_COMMENT.search(text)
        return text[: comment.start() + 1] if comment else text

    def split(self, line: int, text: bytes) -> list[bytes]:
        if (b"e" in text or b"E" in text) and (number := re.search(EXPONENT, text)):
            cause = f"{shown(number[1])} may be a number or a term"
            raise self.fault(line, f"{cause}: write it with a space, or in full")
        return WORD.findall(text)

    def note_comment(self, line: int, text: bytes) -> None:
        if not self.header and (counts := HEADER.match(text)):
            self.header = int(counts[1]), int(counts[2])
        found = re.search(SCIP_SCALING, text) if b"Obj." in text else None
        if found and found.groups() not in ((b"scale", b"1"), (b"offset", b"0")):
            doubt = "SCIP applies this comment to the objective, but here it is a comment"
            self.warn("scaling", line, doubt)

    def read(self, blocks: Blocks) -> Formula:
        self.load(blocks)
        if self.peek() == END and not self.header:
            raise self.fault(1, "there are only comments: is the file cut short?")
        opening = self.peek() if self.peek(1) == b":" else None
        if opening in (b"min", b"max", b"soft"):
            self.place += 2
        is_numbered = self.number_variables()
        if opening in (b"min", b"max"):
            self.read_objective(opening == b"max")
        elif opening == b"soft":
            self.read_top()
        while self.peek() != END:
            self.read_constraint()
        self.check_header()
        is_named = self.header or self.is_wbo or suffix_of(self.source.name) in ("opb", "wbo")
        is_unusual = opening == b"max" or not is_numbered
        if not is_named and (is_unusual or not {b"<=", b"+", b"-"}.isdisjoint(self.words)):
            text = "read as OPB, where every variable is 0 or 1, though lp_solve's format is alike"
            self.warn("format", 1, f"{text}: a file name in .opb confirms it")
        formula = self.formula("WBO" if self.is_wbo else "OPB")
        if self.is_wbo and formula.origin:
            return evolve(formula, origin=formula.origin._replace(has_objective=True))
        return formula

    def number_variables(self) -> bool:
        """Gives `xN` the number N if all names have that form, and returns whether they do."""
        literals = list(filter(LITERAL.match, dict.fromkeys(self.words[self.place :])))
        names = list(dict.fromkeys([word.removeprefix(b"~") for word in literals]))
        is_numbered = all(map(NUMBERED.fullmatch, names))
        highest = max([int(name[1:]) for name in names], default=0) if is_numbered else 0
        if is_numbered and highest <= len(names) + limits.UNUSED_VARIABLES:
            if self.header and self.header[0] <= len(names) + limits.UNUSED_VARIABLES:
                highest = max(highest, self.header[0])
            names = [b"x%d" % variable for variable in range(1, highest + 1)]
        variables = {name: variable for variable, name in enumerate(names, 1)}
        for word in literals:
            if b"-" not in word:
                is_negated = word.startswith(b"~")
                self.subjects[word] = (
                    boolean(-variables[word[1:]]) if is_negated else variables[word]
                )
        self.model.variables = len(names)
        self.model.names = numbered_names(names)
        return is_numbered

    def read_objective(self, maximised: bool) -> None:
        line = self.line(-1)
        terms, constant = self.read_sum(in_objective=True)
        self.close_statement()
        self.model.maximised = maximised
        self.model.goals.append(Goal(terms, constant, line=line))

    def read_top(self) -> None:
        self.is_wbo = True
        if self.peek() != b";":
            self.model.top = self.read_cost()
        self.close_statement()

    def read_constraint(self) -> None:
        self.source.pulse()
        line, label = self.line(), ""
        weight: Exact | Hard = HARD
        if self.peek(1) == b":":
            cause = "`min:`, `max:` or `soft:` must come first and once, and a label is `@NAME`"
            raise self.fault(line, f"found {shown(self.peek() + b':')}: in OPB, {cause}")
        if self.peek().startswith(b"@") and len(self.peek()) > 1:
            label = name_of(self.peek()[1:])
            self.place += 1
        if self.take(b"["):
            if self.model.goals:
                raise self.fault(line, "a file cannot have both an objective and soft constraints")
            self.is_wbo, weight = True, self.read_cost()
            if not self.take(b"]"):
                raise self.unexpected("`]` after the cost")
        terms, _ = self.read_sum(in_objective=False)
        relation = self.peek()
        if relation not in RELATIONS:
            raise self.unexpected("a term, or `>=`, `=` or `<=`")
        self.place += 1
        bound = self.read_number()
        self.close_statement()
        low, high = None if relation == b"<=" else bound, None if relation == b">=" else bound
        self.model.constraints.append(Constraint(terms, low, high, label, line, (), weight, True))

    def read_sum(self, in_objective: bool) -> tuple[list[ExactTerm], Exact]:
        """Reads the terms, and the constant that may end an objective."""
        words, numbers, subjects = self.words, self.numbers, self.subjects
        terms: list[ExactTerm] = []
        while True:
            self.place = read_opb_terms(words, self.place, numbers, subjects, terms)
            word = words[self.place]
            coefficient = numbers.get(word)
            if coefficient is not None:
                self.place += 1
            elif word in PLUS_OR_MINUS and words[self.place + 1] in subjects:
                coefficient = self.take_sign()
            elif word in PLUS_OR_MINUS or is_number(word.lstrip(b"+-")):
                coefficient = self.read_number()
            elif word in subjects and not terms:
                coefficient = 1
            elif word in subjects or word == b"*":
                cause = (
                    "a product of literals is not read: give it a variable and linear constraints"
                )
                raise self.fault(self.line(), f"found {shown(word)} with no coefficient: {cause}")
            else:
                return terms, 0
            if in_objective and words[self.place] == b";":
                return terms, coefficient
            if words[self.place] == b"*":
                self.place += 1
            subject = subjects.get(words[self.place])
            if subject is None:
                raise self.unexpected("a variable")
            terms.append((coefficient, subject))
            self.place += 1

    def read_number(self) -> Exact:
        sign, word = self.take_sign(), self.peek()
        if not is_number(word.lstrip(b"+-")):
            raise self.unexpected("a number")
        value = self.numbers[word] if word in self.numbers else self.number(word, self.line())
        self.place += 1
        return sign * value

    def read_cost(self) -> Exact:
        if (cost := self.read_number()) < 0:
            raise self.fault(self.line(-1), "a cost cannot be negative")
        return cost

    def close_statement(self) -> None:
        if not self.take(b";"):
            if self.peek() != END and self.begins_line():
                raise self.fault(self.line(-1), "this line has no closing `;`")
            raise self.unexpected("the closing `;`")

    def hint(self, word: bytes) -> str:
        if word in (b">", b"<", b"==", b"=>", b"=<"):
            return ": OPB has no such relation"
        if word in (b"==>", b"<==", b"<==>"):
            return ": implications are not read in OPB"
        if b"-" in word[1:]:
            return ": a name cannot hold a hyphen, and a minus sign needs a space before it"
        return super().hint(word)

    def check_header(self) -> None:
        if not self.header:
            return
        (variables, promised), constraints = self.header, self.model.constraints
        counts = f"the header says {promised} constraints, but there are {len(constraints)}"
        if len(constraints) < promised:
            cause = f"{counts}: the file is cut short, or else its header needs correcting"
            raise self.fault(self.line(), cause)
        if len(constraints) > promised:
            self.warn("constraints", 1, counts)
        if variables < self.model.variables:
            text = f"the header says {variables} variables, but there are {self.model.variables}"
            self.warn("variables", 1, text)
