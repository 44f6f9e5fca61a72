"""Scans the clauses of CNF, WCNF and rcnf files: the part of reading that has to be fast.

A ValueError from here is a fault of the file, at the line of the current token.
"""

from collections.abc import Callable

from formats import limits
from formats.errors import excerpt
from formats.formulas.comments import is_remark
from formats.formulas.tokens import Tokens
from formats.values.clause_store import ClauseStore
from formats.values.formula import Remark
from formats.values.numerals import (
    NOT_SMALL,
    Fixed,
    check_range,
    check_value,
    check_variable,
    described,
    parse_integer,
    reaches,
)
from formats.values.weight import HARD, Weight

LARGEST_VARIABLE = limits.VARIABLE_INDEX
LARGEST_VALUE = limits.VALUE_MAGNITUDE
END_OF_FILE_MARK = 0x1A  # written by DOS editors
STATEMENT_KEYWORDS = b"r", b"objective", b"top", b"decimals", b"level"


class ClauseScanner:
    """Reads the clauses that follow the header, and notes where one may have lost its 0."""

    def __init__(
        self, weighted: bool, regular: bool, top: Fixed | None, pulse: Callable[[], None]
    ) -> None:
        self.weighted = weighted
        self.regular = regular
        self.top = top
        self.whole_top = NOT_SMALL  # the least integer that is hard
        # The top weight if it is a short integer, and otherwise a value that no token can have.
        self.exact_top = -NOT_SMALL
        if top is not None:
            self.whole_top = min(NOT_SMALL, -(-top[0] // 10 ** top[1]))
            if top[0] < NOT_SMALL and not top[1]:
                self.exact_top = top[0]
        self.store = ClauseStore(pulse)
        self.ranges: dict[int, tuple[int, int]] = {}
        self.remarks: list[Remark] = []
        # The lines of rcnf that are not clauses or ranges, to be parsed later. Each comes with its
        # number, and with that of the clauses and rows up to it.
        self.statements: list[tuple[int, int, bytes]] = []
        self.rows = 0
        self.wide_range: tuple[int, str] | None = None  # The first that needs rows: line and fault.
        self.tokens = Tokens(1, b"")
        self.weight: Weight = 1
        self.places = 0
        self.open_line = 0  # where the unfinished clause began; 0 between clauses
        self.open_literals = 0
        self.last_line = 0  # where that clause was last added to
        # The number of line ends inside a clause after which a new clause could also begin.
        self.doubtful_breaks = 0
        self.first_break = 0
        self.lone_zero_line = 0  # a line that ends in a weight of 0, which may be a stray 0
        self.above_top_line = 0  # The first line with a weight above the top.
        self.closing_line = 0  # The line of the `%` that ends a SATLIB file, or of a DOS end mark.

    def scan(self, line: int, block: bytes) -> int:
        tokens = self.tokens = Tokens(line, block)
        while tokens.advance():
            value = tokens.integer(tokens.start, tokens.end)
            if value == NOT_SMALL and self.take_word():
                continue
            if self.closing_line:
                if value:
                    raise self.after_the_end()
            elif self.open_line:
                if tokens.line != self.last_line:
                    self.note_break(value)
                self.take_literal(value)
            elif self.rows:
                raise ValueError("clauses are numbered before rows, so none may follow a row")
            else:
                self.open_line = self.last_line = tokens.line
                self.open_literals = 0
                if self.weighted:
                    self.take_weight(value)
                else:
                    self.take_literal(value)
        return 0

    def end_clause(self) -> int:
        self.open_line = 0
        return self.store.end_clause(self.weight, self.places)

    def take_word(self) -> bool:
        """Handles what is no part of a clause, and returns whether the token began such a thing."""
        tokens = self.tokens
        initial = tokens.data[tokens.start]
        if initial in b"c#":
            # In the middle of a clause's line, `c2` is more likely a slip than a comment.
            inside = self.open_line and tokens.line == tokens.previous_line
            if inside and not tokens.is_letter(initial):
                return False
            tokens.extend_to_line_end()
            self.note_comment()
        elif tokens.is_letter(ord("%")) or tokens.is_letter(END_OF_FILE_MARK):
            self.closing_line = self.closing_line or tokens.line
        elif tokens.is_letter(ord("p")):
            raise ValueError("a header must come before all clauses, and there can be only one")
        elif tokens.is_letter(ord("d")) and self.regular and not self.closing_line:
            self.refuse_open_clause()
            tokens.extend_to_line_end()
            self.take_range(fields_of(tokens.text()))
        elif self.regular and initial in b"rotdl" and tokens.text() in STATEMENT_KEYWORDS:
            self.take_statement()
        else:
            return False
        return True

    def take_statement(self) -> int:
        tokens = self.tokens
        if self.closing_line:
            raise self.after_the_end()
        self.refuse_open_clause()
        self.rows += tokens.is_letter(ord("r"))
        tokens.extend_to_line_end()
        self.statements.append((tokens.line, self.store.clauses + self.rows, tokens.text()))
        return 0

    def note_comment(self) -> int:
        """Keeps a whole line that may hold a name. The third byte rules out most others."""
        tokens = self.tokens
        if tokens.line == tokens.previous_line or tokens.start + 2 >= tokens.end:
            return 0
        third = tokens.data[tokens.start + 2]
        if (third > 127 or third in b"vlr \t") and is_remark(tokens.text()):
            before = self.store.clauses + self.rows + (self.open_line != 0)
            self.remarks.append((before, tokens.text()))
        return 0

    def take_range(self, fields: list[bytes]) -> int:
        if len(fields) < 4 or fields[4:] not in ([], [b"0"]):
            raise ValueError("a range is written `d VARIABLE LOW HIGH`, on a line of its own")
        variable = parse_integer(fields[1], "a variable")
        low = range_end(fields[2], b"-inf", "a lowest value")
        span = low, range_end(fields[3], b"inf", "a highest one")
        check_variable(variable)
        try:
            check_range(*span)
        except ValueError as error:
            if span[0] > span[1]:
                raise
            self.wide_range = self.wide_range or (self.tokens.line, str(error))
        if self.ranges.setdefault(variable, span) != span:
            raise ValueError(f"variable {variable} already has another range")
        return 0

    def take_weight(self, value: int) -> int:
        self.places = 0
        if 0 <= value < self.whole_top:
            self.weight = value
        elif self.tokens.is_letter(ord("h")) or value == self.exact_top:
            self.weight = HARD
        else:
            weight = (value, 0) if 0 <= value < NOT_SMALL else self.tokens.decimal()
            if self.top is not None and reaches(weight, self.top):
                self.weight = HARD
                if weight != self.top and not self.above_top_line:
                    self.above_top_line = self.tokens.line
            else:
                self.weight, self.places = weight
        return 0

    def take_literal(self, value: int) -> int:
        if value == 0 and self.tokens.data[self.tokens.start] != ord("-"):
            return self.end_clause()
        self.open_literals += 1
        if self.regular and value == NOT_SMALL:
            return self.take_regular_literal()
        if not 0 < abs(value) <= LARGEST_VARIABLE:
            return self.refuse_literal()
        if self.regular and self.ranges.get(abs(value)) != (0, 1):
            raise ValueError(
                f"expected a literal such as `{abs(value)}>=2`, with no spaces, or a closing 0,"
                f" found {value}: a plain literal needs `d {abs(value)} 0 1` above it"
            )
        return self.store.add_literal(value, 1 if value > 0 else 0)

    def take_regular_literal(self) -> int:
        tokens = self.tokens
        middle = tokens.comparison()
        if middle < 0:
            return self.refuse_literal()
        variable = tokens.integer(tokens.start, middle)
        bound = tokens.integer(middle + 2, tokens.end)
        if not (0 < variable <= LARGEST_VARIABLE and abs(bound) <= LARGEST_VALUE):
            variable, bound = unusual_comparison(tokens.text(), middle - tokens.start)
        at_least = tokens.data[middle] == ord(">")
        return self.store.add_literal(variable if at_least else -variable, bound)

    def note_break(self, value: int) -> int:
        if not self.regular and value != 0 and (value > 0 or not self.weighted):
            self.doubtful_breaks += 1
            self.first_break = self.first_break or self.last_line
        if value > 0 and not self.open_literals and self.weight == 0:
            self.lone_zero_line = self.lone_zero_line or self.last_line
        self.last_line = self.tokens.line
        return 0

    def refuse_open_clause(self) -> int:
        if self.open_line:
            raise ValueError(f"the clause that begins on line {self.open_line} has no closing 0")
        return 0

    def refuse_literal(self) -> int:
        text = self.tokens.text()
        if text == b"h" and not self.weighted:
            raise ValueError("`h` marks a hard clause, but under `p cnf` every clause is soft")
        if text == b"h":
            self.refuse_open_clause()
        if not self.regular and self.tokens.comparison() >= 0:
            raise ValueError(f"the regular literal {excerpt(text)} needs a `p rcnf` header")
        check_variable(abs(parse_integer(text, "a literal or a closing 0")))
        raise ValueError(f"the literal {described(text)} has too many leading zeros")

    def after_the_end(self) -> ValueError:
        found = described(self.tokens.text())
        return ValueError(
            f"the formula was closed on line {self.closing_line}, yet {found} follows"
        )


def range_end(text: bytes, open_end: bytes, what: str) -> int:
    if text == open_end:
        return -limits.UNBOUNDED if text.startswith(b"-") else limits.UNBOUNDED
    value = parse_integer(text, what)
    check_value(value)
    return value


def unusual_comparison(text: bytes, middle: int) -> tuple[int, int]:
    """Parses a regular literal's variable and bound the slow way, which names any fault."""
    variable = parse_integer(text[:middle], f"a variable in {excerpt(text)}")
    bound = parse_integer(text[middle + 2 :], f"an integer bound in {excerpt(text)}")
    check_variable(variable)
    check_value(bound)
    return variable, bound


def fields_of(line: bytes) -> list[bytes]:
    """The first few fields of a header or range line, up to any comment."""
    fields = line.split(None, 8)
    for place in range(2, len(fields)):
        if fields[place].startswith((b"c", b"#")):
            return fields[:place]
    return fields
