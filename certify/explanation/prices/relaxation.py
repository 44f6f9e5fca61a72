"""A formula as a linear program in exact integers, and the bound that multipliers prove on it."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import pairwise
from math import lcm
from typing import NamedTuple

from certify.explanation.problem.objective import linear_costs
from formats.limits import UNBOUNDED
from formats.values.formula import BOOLEAN_RANGE, Formula
from formats.values.literal import Literal
from formats.values.row import Term
from formats.values.weight import HARD, Weight

LINK = 0  # In place of an entry's number, for a row that ties a threshold to its variable.


class LinearRow(NamedTuple):
    """The sum of `factors[column]` times each column is at least `bound`."""

    number: int
    factors: dict[int, int]
    bound: int
    weight: Weight


class Lagrangian(NamedTuple):
    """The least value of the cost less each row's slack times its multiplier.

    It is `base` with every column at the value nearest to 0. `moves` has, for each column that is
    better elsewhere, its best value and the (negative) change that this makes.
    """

    least: Fraction
    base: Fraction
    moves: dict[int, tuple[int, Fraction]]


class Relaxation:
    """Column v - 1 is variable v. Each later one is a threshold `x >= k`, with the values 0 and 1.

    The cost is `constant`, plus `costs` times the columns, plus that of the soft `rows`.
    """

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self.ranges = [formula.range_of(variable) for variable in range(1, formula.variables + 1)]
        self._thresholds: dict[int, dict[int, int]] = {}  # columns, by variable and then by k
        weights = [formula.weight(number) for number in range(1, formula.entries + 1)]
        soft = [number for number, weight in enumerate(weights, 1) if weight is not HARD]
        factors, constant, linear = linear_costs(formula, soft)
        self.costs, shift = self._columns((factor, x) for x, factor in factors.items())
        self.constant = constant + shift
        self.rows: list[LinearRow] = []
        in_costs = set(linear)
        for number, weight in enumerate(weights, 1):
            if weight != 0 and number not in in_costs:
                self._add(number, weight)
        self._link_thresholds()

    def lagrangian(self, multipliers: Mapping[int, Fraction]) -> Lagrangian | None:
        """None if there is no least value, because some range is open.

        `multipliers` is by index in `rows`. None may be negative, or above its row's weight.
        """
        denominator = lcm(*(each.denominator for each in multipliers.values()))
        base = denominator * self.constant
        reduced = {column: denominator * cost for column, cost in self.costs.items()}
        for index, multiplier in multipliers.items():
            row, whole = self.rows[index], int(multiplier * denominator)
            base += whole * row.bound
            for column, factor in row.factors.items():
                reduced[column] = reduced.get(column, 0) - whole * factor
        moves, moved = {}, 0
        for column, cost in reduced.items():
            if cost:
                low, high = self.ranges[column]
                start, best = low if low > 0 else high if high < 0 else 0, low if cost > 0 else high
                if abs(best) == UNBOUNDED:
                    return None
                base += cost * start
                if best != start:
                    moved += cost * (best - start)
                    moves[column] = best, Fraction(cost * (best - start), denominator)
        return Lagrangian(Fraction(base + moved, denominator), Fraction(base, denominator), moves)

    def _add(self, number: int, weight: Weight) -> None:
        formula = self._formula
        if number <= len(formula):
            terms, bound = tuple[Term, ...]((1, each) for each in formula.literals(number)), 1
        else:
            terms, bound = formula.rows[number - len(formula) - 1].row
        factors, constant = self._columns(terms)
        self.rows.append(LinearRow(number, factors, bound - constant, weight))

    def _columns(self, terms: Iterable[Term]) -> tuple[dict[int, int], int]:
        """Writes a sum of terms as a factor for each column, and a constant."""
        factors: dict[int, int] = {}
        constant = 0
        for factor, subject in terms:
            if isinstance(subject, Literal):
                variable, at_least, threshold = subject
                if not at_least:  # x <= k is 1 less x >= k + 1
                    constant, factor, threshold = constant + factor, -factor, threshold + 1
                low, high = self.ranges[variable - 1]
                if not low < threshold <= high:
                    constant += factor * (threshold <= low)
                    continue
                column = self._threshold(variable, threshold)
            else:
                column = subject - 1
            factors[column] = factors.get(column, 0) + factor
        return factors, constant

    def _threshold(self, variable: int, threshold: int) -> int:
        if self.ranges[variable - 1] == BOOLEAN_RANGE:
            return variable - 1
        columns = self._thresholds.setdefault(variable, {})
        if threshold not in columns:
            columns[threshold] = len(self.ranges)
            self.ranges.append(BOOLEAN_RANGE)
        return columns[threshold]

    def _link_thresholds(self) -> None:
        """Adds rows that hold wherever each threshold's column has its true value."""
        for variable, columns in self._thresholds.items():
            (low, high), own, ks = self.ranges[variable - 1], variable - 1, sorted(columns)
            links = [({columns[a]: 1, columns[b]: -1}, 0) for a, b in pairwise(ks)]
            if low != -UNBOUNDED:
                links.append(({own: 1} | {columns[b]: a - b for a, b in pairwise([low, *ks])}, low))
            if high != UNBOUNDED:
                steps = {columns[a]: b - a for a, b in pairwise([*ks, high + 1])}
                links.append(({own: -1} | steps, 1 - ks[0]))
            self.rows += [LinearRow(LINK, factors, bound, HARD) for factors, bound in links]
