"""The lines that rcnf has besides clauses and ranges: rows, objectives, the top and the unit."""

import re
from collections.abc import Sequence

from formats import limits
from formats.collector import CollectorPaused
from formats.errors import FormatError, excerpt
from formats.io.files import Source
from formats.values.formula import Formula, Objective
from formats.values.levels import ranked
from formats.values.literal import Literal, boolean
from formats.values.numerals import (
    SIGNS,
    Fixed,
    check_value,
    check_variable,
    described,
    parse_integer,
    parse_weight,
)
from formats.values.records import evolve
from formats.values.row import Row, Term, WeightedRow
from formats.values.weight import HARD, Weight

ROW_LINE = re.compile(rb"r\s+([^\s{]+)\s*\{([^{}]*)\}(?:\s+scale\s+(-?10*))?\s*")
TERM = re.compile(rb"([-+]?[0-9]+)(?:x([0-9]+)|\[(-?[0-9]+)\]|\[([0-9]+)([<>])=([-+]?[0-9]+)\])")
# Most rows have only terms of this form, and their numbers can be read all at once.
PLAIN_TERMS = re.compile(rb"(?:-?[0-9]{1,18}x[1-9][0-9]{0,8} )*")
COMMENT = re.compile(rb"\s[c#]")
OBJECTIVE_LINE = re.compile(rb"objective\s+(min|max)\s+\S+(\s+then\s+(min|max)\s+\S+)*\s*")
FORMS = {
    b"objective": "objective min|max OFFSET",
    b"level": "level N",
    b"top": "top COST",
    b"decimals": "decimals N",
}


class Statements:
    """Parses those lines, which the clause scanner has set aside with their numbers."""

    def __init__(self, source: Source, lines: Sequence[tuple[int, int, bytes]]) -> None:
        self.rows: list[tuple[Row, Fixed | None, int]] = []  # A hard row has no weight.
        self.largest_variable = 0
        self.objectives: list[tuple[bool, Fixed]] = [(False, (0, 0))]  # sense and offset, by level
        self.objective_line = 0
        self.level_changes: dict[int, int] = {}  # by the number of entries before the line
        self.amounts: dict[bytes, Fixed] = {}  # by their keywords
        with CollectorPaused():
            self.read_all(source, lines)

    def read_all(self, source: Source, lines: Sequence[tuple[int, int, bytes]]) -> None:
        for line, entries, text in lines:
            source.pulse()
            try:
                may_have_comment = b"#" in text or b"c" in text  # The pattern is slow.
                self.read(COMMENT.split(text, 1)[0] if may_have_comment else text, line, entries)
            except ValueError as error:
                raise FormatError(source.name, line, str(error)) from None

    def read(self, text: bytes, line: int, entries: int) -> None:
        keyword, *fields = text.split(None, 3)
        if keyword == b"r":
            return self.read_row(text)
        if keyword in self.amounts:
            raise ValueError(f"there can be only one `{keyword.decode()}` line")
        if keyword == b"objective" and OBJECTIVE_LINE.fullmatch(text):
            words = text.split()
            self.objectives = [
                (words[i] == b"max", _signed(words[i + 1])) for i in range(1, len(words), 3)
            ]
            self.amounts[keyword], self.objective_line = self.objectives[0][1], line
        elif keyword == b"level" and len(fields) == 1:
            level = parse_integer(fields[0], "a level")
            if not 1 <= level <= len(self.objectives):
                raise ValueError(f"no `objective` line above has a level {level}")
            self.level_changes[entries] = level - 1
        elif keyword == b"top" and len(fields) == 1:
            self.amounts[keyword] = parse_weight(fields[0], "top cost")
        elif keyword == b"decimals" and len(fields) == 1:
            places = parse_integer(fields[0], "the number of decimals")
            if not 0 <= places <= limits.WEIGHT_DIGITS:
                raise ValueError(f"the number of decimals runs from 0 to {limits.WEIGHT_DIGITS}")
            self.amounts[keyword] = 0, places
        else:
            raise ValueError(f"expected `{FORMS[keyword]}`, found {excerpt(text)}")

    def read_row(self, text: bytes) -> None:
        parts = ROW_LINE.fullmatch(text)
        words = parts[2].split() if parts else []
        if not parts or words[-2:-1] != [b">="]:
            form = "`r WEIGHT {3x1 -2x4 5[7>=2] >= 9}`, on one line"
            raise ValueError(f"a row is written {form}, and may end in a scale such as `scale -10`")
        row = Row(self.terms(words[:-2]), parse_integer(words[-1], "an integer bound"))
        weight = None if parts[1] == b"h" else parse_weight(parts[1])
        self.rows.append((row, weight, parse_integer(parts[3], "a scale") if parts[3] else 1))

    def terms(self, words: list[bytes]) -> tuple[Term, ...]:
        text = b" ".join(words) + b" "
        if PLAIN_TERMS.fullmatch(text):
            numbers = list(map(int, text.replace(b"x", b" ").split()))
            variables = numbers[1::2]
            if (largest := max(variables)) <= limits.VARIABLE_INDEX:
                self.largest_variable = max(self.largest_variable, largest)
                return tuple(zip(numbers[::2], variables, strict=True))
        return tuple(map(self.term, words))

    def term(self, word: bytes) -> Term:
        parts = TERM.fullmatch(word)
        if not parts:
            raise ValueError(
                f"expected a term such as `-2x4` or `5[7>=2]`, found {described(word)}"
            )
        coefficient = parse_integer(parts[1], "a coefficient")
        signed = parse_integer(parts[2] or parts[3] or parts[4], "a variable")
        check_variable(abs(signed))
        self.largest_variable = max(self.largest_variable, abs(signed))
        if parts[2] or parts[3]:
            return coefficient, signed if parts[2] else boolean(signed)
        bound = parse_integer(parts[6], "a bound")
        check_value(bound)
        return coefficient, Literal(signed, parts[5] == b">", bound)

    def added_to(self, formula: Formula) -> Formula:
        """Completes the formula of the file's clauses, with one unit for all costs."""
        amounts = [*self.amounts.values(), *(weight for _, weight, _ in self.rows if weight)]
        amounts += [offset for _, offset in self.objectives]
        decimals = max([formula.decimals, *(places for _, places in amounts)])
        factor: int = 10 ** (decimals - formula.decimals)

        def scaled(amount: Fixed) -> int:
            return int(amount[0] * 10 ** (decimals - amount[1]))

        def weight_of(amount: Fixed | None) -> Weight:
            return HARD if amount is None else scaled(amount)

        objectives = [Objective(maximised, scaled(offset)) for maximised, offset in self.objectives]
        whole = evolve(
            formula,
            weights=[weight if weight is HARD else weight * factor for weight in formula.weights],
            rows=tuple([WeightedRow(row, weight_of(w), scale) for row, w, scale in self.rows]),
            objective=objectives[0],
            top=weight_of(self.amounts.get(b"top")),
            decimals=decimals,
        )
        if len(objectives) == 1:
            return whole
        places = [0]
        for before in range(whole.entries):
            places.append(self.level_changes.get(before, places[-1]))
        try:
            return ranked(whole, objectives, places[1:])
        except ValueError as error:
            raise FormatError(formula.name, self.objective_line, str(error)) from None


def _signed(text: bytes) -> Fixed:
    digits, places = parse_weight(text[text[:1] in SIGNS :], "number")
    return -digits if text.startswith(b"-") else digits, places
