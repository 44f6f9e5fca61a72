# cython: boundscheck=False
"""Rounding cuts from sums of rows, for flows with fixed charges (Marchand and Wolsey, 2001).

A *wide* column has more than two values. Rows are added up so that the wide columns which are far
from their bounds cancel. A *variable bound* is a row such as `x <= 40y`. Adding it puts the choice
y in the place of the amount x, and the rounding then works on y.
"""

from math import gcd

from certify.engines.common.arrays import ints, longs
from certify.engines.linear.integer.constants import NONE, ROW_SCALE, TOLERANCE
from certify.engines.linear.integer.cut import Draft
from certify.engines.linear.integer.knapsack import complemented_mir
from certify.engines.linear.integer.rounding import Rounding
from certify.engines.linear.lp.constants import NO_LIMIT
from certify.engines.linear.lp.sparse import doubles

MOST_ROWS = 8  # in one sum, besides the variable bounds
LARGEST_MULTIPLIER = 1 << 24


class Aggregator:
    """For each wide column, `bounds` has its nearest variable bound, or NONE.

    `signs` has the column's coefficient in that row, `sizes` the magnitude of the other one, and
    `slacks` the row's slack at the point.
    """

    def __init__(self, rounding: Rounding, rows: list[int], bound_rows: list[int]) -> None:
        self.rounding = rounding
        self.domain, self.matrix = self.rounding.domain, self.rounding.matrix
        columns = self.domain.columns
        self.bounds, self.signs, self.sizes = ints(columns, NONE), ints(columns), longs(columns)
        self.slacks = doubles(columns, NO_LIMIT)
        self.uses: dict[int, list[tuple[int, int]]] = {}  # tight rows, with the coefficient there
        self.starts: list[int] = []
        for row in bound_rows:
            self._note_bound(row, 0)
            self._note_bound(row, 1)
        for row in rows:
            self._note_row(row)

    def _note_bound(self, row: int, place: int) -> None:
        matrix, start = self.matrix, self.matrix.starts.items[row]
        column, other = matrix.columns.items[start + place], matrix.columns.items[start + 1 - place]
        sign = matrix.coefficients.items[start + place]
        if abs(sign) == 1 and 0 < self.domain.width(other) < self.domain.width(column):
            # Of two that are as near, the upper bound is preferred.
            slack = matrix.slack(row, self.rounding.point) + (sign > 0) * TOLERANCE / 2
            if slack < self.slacks[column]:
                self.bounds[column], self.signs[column], self.slacks[column] = row, sign, slack
                self.sizes[column] = abs(matrix.coefficients.items[start + 1 - place])

    def _note_row(self, row: int) -> None:
        matrix, has_wide = self.matrix, False
        slack, twin = matrix.slack(row, self.rounding.point), matrix.twins.items[row]
        if twin != NONE:
            slack = min(slack, matrix.slack(twin, self.rounding.point))
        for entry in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
            column = matrix.columns.items[entry]
            if self.domain.width(column) > 1 and self.bounds[column] != row and slack < TOLERANCE:
                has_wide = True
                if self._gap(column) > TOLERANCE:
                    self.uses.setdefault(column, []).append((row, matrix.coefficients.items[entry]))
        if has_wide:
            self.starts.append(row)

    def _gap(self, column: int) -> float:
        """How far a column is from its nearest bound of either kind."""
        return min(self.slacks[column], self.rounding.distance(self.rounding.nearest_end(column)))

    def cuts(self, ticks: int, turn: int) -> list[Draft]:
        """Stops after so many ticks, so each turn begins at another row."""
        found: list[Draft] = []
        last, count = self.rounding.ticks + ticks, len(self.starts)
        for place in range(count):
            if self.rounding.ticks < last:
                self._aggregate(self.starts[(place + turn * (count * 5 // 13)) % count], found)
        return found

    def _aggregate(self, first: int, found: list[Draft]) -> None:
        rows, multipliers = [first], [ROW_SCALE]
        for _ in range(MOST_ROWS):
            best: Draft | None = None
            if not self.rounding.combine(rows, multipliers):
                return
            following = self._next_row(rows)
            choices = [self._substitutions(sign) for sign in (1, -1, 0)]
            for place, (bounds, amounts) in enumerate(choices):
                is_new = choices.index((bounds, amounts)) == place and (bounds or len(rows) > 1)
                if is_new and self.rounding.combine(rows + bounds, multipliers + amounts):
                    cut = complemented_mir(self.rounding)
                    if cut is not None and (best is None or cut.efficacy > best.efficacy):
                        best = cut
            if best is not None:
                found.append(best)
            if (
                following is None
                or following[1] * max(max(multipliers), -min(multipliers)) > LARGEST_MULTIPLIER
            ):
                return
            rows.append(following[0])
            multipliers = [each * following[1] for each in multipliers] + [following[2]]

    def _next_row(self, rows: list[int]) -> tuple[int, int, int] | None:
        """A row that cancels the column with the widest gap, the old sum's factor, and its own."""
        base, widest, chosen = self.rounding.base, TOLERANCE, None
        for place in range(base.columns.size):
            column = base.columns.items[place]
            if self.domain.width(column) > 1 and self._gap(column) > widest:
                shortest = self.domain.columns + 1
                for row, coefficient in self.uses.get(column, ()):
                    if self.matrix.length(row) < shortest and row not in rows:
                        shortest, widest = self.matrix.length(row), self._gap(column)
                        chosen = row, coefficient, base.values[column]
        if chosen is None:
            return None
        common = gcd(chosen[1], chosen[2] // ROW_SCALE) * (1 if chosen[1] > 0 else -1)
        return chosen[0], chosen[1] // common, -chosen[2] // common

    def _substitutions(self, sign: int) -> tuple[list[int], list[int]]:
        """The variable bounds to add to the sum, and their multipliers.

        With the sign 0, they are those nearer than the column's own bounds. Otherwise the sum times
        the sign is read as a demand that the columns must meet. A choice y then need supply no more
        than that demand, so it can stand for its amount even where the variable bound is slack.
        """
        rounding, base, rows, amounts = self.rounding, self.rounding.base, [], []
        demand = sign * self._demand()
        for place in range(base.columns.size if sign == 0 or demand > 0 else 0):
            column = base.columns.items[place]
            if self.bounds[column] == NONE:
                continue
            slack, supply = self.slacks[column], sign * base.values[column]
            if sign == 0:
                is_taken = slack < rounding.distance(rounding.nearest_end(column)) - TOLERANCE
            else:
                amount = rounding.distance(2 * column + 1)
                share = min(1.0, demand / abs(float(supply) * self.sizes[column]))
                is_below = share * (slack + amount) <= amount + TOLERANCE
                is_taken = self.signs[column] < 0 and supply > 0 and is_below
            if is_taken:
                rows.append(self.bounds[column])
                amounts.append(-base.values[column] * self.signs[column])
        return rows, amounts

    def _demand(self) -> float:
        """The sum's right side, with every column measured from its lower bound."""
        base = self.rounding.base
        demand = float(base.bound)
        for place in range(base.columns.size):
            column = base.columns.items[place]
            demand += float(base.values[column]) * self.domain.limits[2 * column + 1]
        return demand
