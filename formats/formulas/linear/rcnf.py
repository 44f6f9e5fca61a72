"""The lines that rcnf has besides clauses and ranges: rows, the objective, the top and the unit."""

import re
from collections.abc import Sequence

import attrs

from formats import limits
from formats.errors import FormatError, excerpt
from formats.io.files import Source
from formats.values.formula import Formula, Objective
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
from formats.values.row import Row, Term, WeightedRow
from formats.values.weight import HARD, Weight

ROW_LINE = re.compile(rb"r\s+([^\s{]+)\s*\{([^{}]*)\}(?:\s+scale\s+(-?10*))?\s*")
TERM = re.compile(rb"([-+]?[0-9]+)(?:x([0-9]+)|\[(-?[0-9]+)\]|\[([0-9]+)([<>])=([-+]?[0-9]+)\])")
COMMENT = re.compile(rb"\s[c#]")
FORMS = {b"objective": "objective min|max OFFSET", b"top": "top COST", b"decimals": "decimals N"}


class Statements:
    """Parses those lines, which the clause scanner has set aside with their numbers."""

    def __init__(self, source: Source, lines: Sequence[tuple[int, bytes]]) -> None:
        self.rows: list[tuple[Row, Fixed | None, int]] = []  # A hard row has no weight.
        self.largest_variable = 0
        self.maximised = False
        self.amounts: dict[bytes, Fixed] = {}  # by their keywords
        for line, text in lines:
            source.pulse()
            try:
                self.read(COMMENT.split(text, 1)[0])
            except ValueError as error:
                raise FormatError(source.name, line, str(error)) from None

    def read(self, text: bytes) -> None:
        keyword, *fields = text.split(None, 3)
        if keyword == b"r":
            return self.read_row(text)
        if keyword in self.amounts:
            raise ValueError(f"there can be only one `{keyword.decode()}` line")
        if keyword == b"objective" and len(fields) == 2 and fields[0] in (b"min", b"max"):
            self.maximised, offset = fields[0] == b"max", fields[1]
            digits, places = parse_weight(offset[offset[:1] in SIGNS :], "number")
            self.amounts[keyword] = -digits if offset.startswith(b"-") else digits, places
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
        row = Row(tuple(map(self.term, words[:-2])), parse_integer(words[-1], "an integer bound"))
        weight = None if parts[1] == b"h" else parse_weight(parts[1])
        self.rows.append((row, weight, parse_integer(parts[3] or b"1", "a scale")))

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
        decimals = max([formula.decimals, *(places for _, places in amounts)])
        factor: int = 10 ** (decimals - formula.decimals)

        def scaled(amount: Fixed) -> int:
            return int(amount[0] * 10 ** (decimals - amount[1]))

        def weight_of(amount: Fixed | None) -> Weight:
            return HARD if amount is None else scaled(amount)

        return attrs.evolve(
            formula,
            weights=[weight if weight is HARD else weight * factor for weight in formula.weights],
            rows=tuple([WeightedRow(row, weight_of(w), scale) for row, w, scale in self.rows]),
            objective=Objective(self.maximised, scaled(self.amounts.get(b"objective", (0, 0)))),
            top=weight_of(self.amounts.get(b"top")),
            decimals=decimals,
        )
