"""The semantic check's own copy of the proof state, which takes only changes that it verified."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from checker.kernel.boxes import Refused
from checker.semantic.search import EVERYWHERE, Box, Region, Side
from formats.limits import UNBOUNDED
from formats.values.formula import Formula
from formats.values.literal import Literal
from formats.values.row import Row
from formats.values.weight import HARD, Weight


class Held(NamedTuple):
    """A weighted clause in the semantic check's copy of the state.

    A row is held as the clause that is false where the row is missed. A soft row costs more than
    that clause where it is missed by more than 1.
    """

    box: Box
    weight: Weight
    spare: bool  # Whether it is learned, and so implied by the hard clauses that are not.


class Saved(NamedTuple):
    """What a scope assumed, and what it has overwritten."""

    assumed: Box
    lower: Weight
    clauses: dict[int, Held | None]
    domains: Region


class Shadow:
    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.clauses: dict[int, Held] = {}
        self.lower: Weight = 0
        self.top = formula.top
        self.best_cost: Weight = HARD
        self.sums: dict[int, list[Box]] = {}
        self.shortfalls: set[int] = set()  # The variables that stand for a row's shortfall.
        # Each row has a Boolean variable with a negative number, its *indicator*, which it shares
        # with its negation. These two map between a row and the box on which it is missed.
        self.rows: dict[Box, Row] = {}
        self._missed: dict[Row, Box] = {}
        self.narrowed: Region = {}
        self.scopes: list[Saved] = []
        for number, weight in enumerate(formula.weights, 1):
            box = self.where(literal.negated() for literal in formula.literals(number))
            if box == EVERYWHERE:
                self.lower += weight
            elif weight != 0:
                self.clauses[number] = Held(box, weight, False)
        for number, (row, weight, _) in enumerate(formula.rows, len(formula) + 1):
            if weight != 0:
                self.clauses[number] = Held(self.where_missed(row), weight, False)

    def where_missed(self, row: Row) -> Box:
        if row not in self._missed:
            indicator = -1 - len(self.rows)
            for each, value in (row, 1), (_negation(row), 0):
                self._missed[each] = frozenset([(indicator, value, value)])
                self.rows[self._missed[each]] = each
        return self._missed[row]

    def where_met(self, row: Row) -> Box:
        return self.where_missed(_negation(row))

    def row_of(self, box: Box) -> Row | None:
        """The row that is missed on the box, or None for an ordinary clause."""
        return self.rows.get(box)

    def range_of(self, variable: int) -> tuple[int, int]:
        if variable in self.sums:
            return 0, len(self.sums[variable])
        if variable in self.shortfalls:
            return 0, UNBOUNDED
        if variable < 0:
            return 0, 1
        if 1 <= variable <= self.formula.variables:
            return self.formula.range_of(variable)
        raise Refused(f"variable {variable} does not exist")

    def domain_of(self, variable: int) -> tuple[int, int]:
        return self.narrowed.get(variable) or self.range_of(variable)

    def box(self, intervals: Region) -> Box:
        """Leaves out the variables that the intervals do not restrict."""
        sides: list[Side] = []
        for variable, (low, high) in intervals.items():
            first, last = self.range_of(variable)
            if low > first or high < last:
                sides.append((variable, max(low, first), min(high, last)))
        return frozenset(sides)

    def where(self, literals: Iterable[Literal]) -> Box:
        """Where all the literals are true."""
        intervals: Region = {}
        for variable, at_least, bound in literals:
            low, high = intervals.get(variable) or self.range_of(variable)
            intervals[variable] = (max(low, bound), high) if at_least else (low, min(high, bound))
        return self.box(intervals)

    def cost_of(self, values: Sequence[int]) -> Weight:
        """The assignment's cost on the input, or HARD if the values are no valid assignment."""
        if len(values) != self.formula.variables:
            return HARD
        for variable, value in enumerate(values, 1):
            low, high = self.range_of(variable)
            if not low <= value <= high:
                return HARD
        cost: Weight = 0
        for number, weight in enumerate(self.formula.weights, 1):
            if not any(
                each.holds(values[each.variable - 1]) for each in self.formula.literals(number)
            ):
                cost += weight
        for (terms, missing), weight, _ in self.formula.rows:
            for coefficient, x in terms:
                value = x.holds(values[x.variable - 1]) if isinstance(x, Literal) else values[x - 1]
                missing -= coefficient * value
            if missing > 0:
                cost += weight if weight is HARD else weight * missing
        return cost

    def hold(self, number: int, clause: Held | None) -> None:
        if self.scopes:
            self.scopes[-1].clauses.setdefault(number, self.clauses.get(number))
        self._put(number, clause)

    def narrow(self, variable: int, low: int, high: int) -> None:
        first, last = self.domain_of(variable)
        if self.scopes:
            self.scopes[-1].domains.setdefault(variable, (first, last))
        if max(low, first) > min(high, last):
            raise Refused(f"variable {variable} has no value left")
        self.narrowed[variable] = max(low, first), min(high, last)

    def open_scope(self, assumed: Box) -> None:
        self.scopes.append(Saved(assumed, self.lower, {}, {}))
        if assumed not in self.rows:  # An assumed row narrows nothing, and is held as a hard one.
            for side in assumed:
                self.narrow(*side)

    def undo_scope(self) -> Saved:
        if not self.scopes:
            raise Refused("there is no scope to end")
        saved = self.scopes.pop()
        for number, clause in saved.clauses.items():
            self._put(number, clause)
        self.narrowed.update(saved.domains)
        self.lower = saved.lower
        return saved

    def _put(self, number: int, clause: Held | None) -> None:
        if clause is None:
            self.clauses.pop(number, None)
        else:
            self.clauses[number] = clause


def _negation(row: Row) -> Row:
    """Whole numbers are below the bound exactly when they are at most the bound less 1."""
    return Row(tuple((-coefficient, subject) for coefficient, subject in row.terms), 1 - row.bound)
