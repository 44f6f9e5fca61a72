"""The step `weigh`, which `checker.kernel.linear` explains."""

from checker.fast.containers import Stack
from checker.fast.definitions import Definitions
from checker.fast.layout import (
    COUNTED,
    END,
    FACETS,
    INFINITE,
    NEGATE,
    NUMBER,
    ROW,
    WEIGHT,
    Declined,
    TooLarge,
)
from checker.fast.rows import Rows
from checker.fast.totals import Total, Wides
from checker.fast.wide import LARGEST_SUM, SAFE_FACTOR


class Linear:
    """Checks `weigh` steps. The caller must ensure that a scope is open."""

    def __init__(self, rows: Rows, definitions: Definitions) -> None:
        self.rows = rows
        self.lexer = self.rows.lexer
        self.multiset = self.rows.multiset
        self.domains = self.rows.domains
        self.definitions = definitions
        self.residuals = self.definitions.propagation.residuals
        self.total = Total(self.domains)
        self.denominator = 1
        self.heaviest = 0  # the greatest weight that can be multiplied by the denominator
        # For each soft entry named so far in this step, how much more it may get. An entry's
        # COUNTED field is `first_mark` plus its index here.
        self.allowed = Wides()
        self.first_mark = 0
        # The soft clauses with these numbers were added as one row, and may get no more.
        self.first_unit, self.last_unit = 1, 0
        self.literals = Stack()

    def weigh(self) -> int:
        start = self.lexer.at
        try:
            return self.weigh_in_words()
        except TooLarge:  # Nothing has been changed yet.
            from checker.fast.exact import weigh

            if not weigh(b"weigh " + self.lexer.line_from(start), self.rows, self.definitions):
                raise Declined from None
            self.rows.exact_uses += 1
            return 0

    def weigh_in_words(self) -> int:
        self.denominator = self.lexer.wide_digits()
        self.lexer.end_token()
        if self.denominator == 0:
            raise Declined
        self.heaviest = INFINITE
        if self.denominator >= SAFE_FACTOR:
            self.heaviest = (LARGEST_SUM - 1) // self.denominator
        self.allowed.size, self.first_mark = 0, self.multiset.counting + 1
        self.first_unit, self.last_unit = 1, 0
        self.total.clear()
        while self.term():
            self.lexer.end_token()
        minimum = self.total.minimum()
        if self.lexer.takes(b"=>"):
            return self.cut()
        self.lexer.end_line()
        self.require_enough(minimum)
        self.multiset.lower = INFINITE
        return 0

    def term(self) -> bool:
        if self.lexer.at_digit():
            first = self.lexer.digits()
            if self.lexer.takes_symbol(ord("*")):
                self.add_entry(self.multiset.cite(first), self.lexer.wide_digits())
            else:
                self.add_span(first, self.lexer.span_end(first))
        elif self.lexer.takes_symbol(ord("x")):
            variable = self.lexer.digits()
            self.lexer.expect_symbol(ord("*"))
            sign = -1 if self.lexer.takes_symbol(ord("-")) else 1
            self.add_count(variable, sign * self.lexer.wide_digits())
        else:
            return False
        return True

    def add_span(self, first: int, last: int) -> int:
        if not self.names_soft_entry():
            self.first_unit, self.last_unit = first, self.residuals.select_units(first, last)
            self.add_selected(self.denominator)
            first = self.last_unit + 1
        for number in range(first, last + 1):
            record = self.multiset.cite(number)
            weight = self.multiset.arena.items[record + WEIGHT]
            if weight < INFINITE:
                self.add_entry(record, self.scaled(weight))
        return 0

    def names_soft_entry(self) -> bool:
        return self.allowed.size > 0 or self.first_unit <= self.last_unit

    def scaled(self, weight: int) -> int:
        if not -self.heaviest <= weight <= self.heaviest:
            raise TooLarge
        return self.denominator * weight

    def add_entry(self, record: int, multiplier: int) -> int:
        weight = self.multiset.arena.items[record + WEIGHT]
        if weight < INFINITE:
            place = self.multiset.arena.items[record + COUNTED] - self.first_mark
            if self.first_unit <= self.multiset.arena.items[record + NUMBER] <= self.last_unit:
                left = -multiplier
            elif place < 0:
                self.multiset.counting += 1
                self.multiset.arena.items[record + COUNTED] = self.multiset.counting
                left = self.scaled(weight) - multiplier
                self.allowed.push(left)
            else:
                left = self.allowed.get(place) - multiplier
                self.allowed.put(place, left)
            if left < 0:
                raise Declined
        start, end = record + FACETS, self.multiset.arena.items[record + END]
        if self.multiset.arena.items[start] == ROW:
            self.residuals.select_row(record)
            return self.add_selected(multiplier)
        return self.total.add_clause(multiplier, self.multiset.arena, start, end)

    def add_selected(self, multiplier: int) -> int:
        start, end = self.residuals.start, self.residuals.end
        return self.total.add_row(multiplier, self.residuals.words, start, end)

    def add_count(self, variable: int, multiplier: int) -> int:
        if not self.definitions.is_count(variable):
            raise Declined
        start = self.definitions.starts.items[variable]
        return self.total.add_count(multiplier, variable, self.definitions.members, start)

    def cut(self) -> int:
        self.literals.size = 0
        while self.literals.size == 0 or not self.lexer.at_line_end():
            literal = self.lexer.literal()
            self.domains.require_variable(literal)
            if not self.domains.holds(literal):
                self.require_enough(self.total.least_where_false(literal))
            self.literals.push(literal)
        for index in range(self.literals.size):
            if self.domains.holds(self.literals.items[index] ^ NEGATE):
                raise Declined
            self.domains.impose(self.literals.items[index])
        return 0

    def require_enough(self, value: int) -> int:
        lower, top = self.multiset.lower, self.multiset.top
        if value <= -LARGEST_SUM:  # There is no least value.
            raise Declined
        if lower >= INFINITE or (value > 0 and not self.names_soft_entry()):
            return 0
        # Rounded up, the quotient by the denominator must reach `top - lower`.
        if top >= INFINITE or value <= self.scaled(top - lower - 1):
            raise Declined
        return 0
