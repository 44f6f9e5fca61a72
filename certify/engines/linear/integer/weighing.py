# cython: boundscheck=False
"""Rounds a dual solution to integer multipliers, and finds the bound that they prove exactly."""

from array import array
from collections.abc import Iterable

from certify.engines.common.arrays import ints, longs
from certify.engines.common.vector import Vector
from certify.engines.linear.integer.constants import LARGEST_SUM, NO_BOUND, NONE, OPEN
from certify.engines.linear.integer.domain import Domain
from certify.engines.linear.lp.sparse import doubles
from formats.quick_typing import Any

PRECISION = 64.0  # rounding the multipliers loses at most about the inverse of this from the bound
RAY_PRECISION = 2.0**20  # the same for a proof of infeasibility, whose margin may be thin
LEAST_DUAL = 1e-13  # a smaller one is taken for 0
REPAIRS = 6  # passes over the rows, to give the columns with an open end a harmless slope


class Weighing:
    """The weighed sum is a constant plus `slopes[j]` times each column j.

    `least` is its minimum over the domain, and proves the bound `least / denominator`. If there is
    no minimum because of an open end, `blocker` is that end.
    """

    def __init__(self, domain: Domain, prices: "array[int]", kept: Iterable[int]) -> None:
        """It holds while the columns that are now fixed stay so. The `kept` count as open."""
        self.domain = domain
        self.matrix = self.domain.matrix
        self.prices = prices
        self.magnitudes, self.slopes = doubles(self.domain.columns), longs(self.domain.columns)
        self.columns, self.is_open = Vector(), ints(self.domain.columns)
        self.fixed_cost, self.fixed_load = 0, 1.0
        for column in kept:
            self.is_open[column] = True
        self._list_columns()
        self.ticks = 0  # entries visited, for the work clock
        self.rows, self.multipliers = Vector(), Vector()
        self.denominator, self.constant = 1, 0
        self.least = NO_BOUND
        self.blocker = NONE

    def _list_columns(self) -> int:
        for column in range(self.domain.columns):
            self.magnitudes[column] = self.domain.magnitude(column)
            if self.is_open[column] or self.domain.is_open(column):
                self.is_open[column] = True
                self.columns.push(column)
            else:
                self.fixed_cost += self.prices[column] * self.domain.limits[2 * column]
                self.fixed_load += abs(float(self.prices[column])) * self.magnitudes[column]
        return 0

    def weigh(self, indexes: Vector, duals: Any, priced: bool) -> int:
        """Gives `least`. A negative dual belongs to the row's twin."""
        self.least, self.blocker = NO_BOUND, NONE
        self.rows.size = self.multipliers.size = 0
        if self._choose_denominator(indexes, duals, priced):
            self._round(indexes, duals)
            self._sum_slopes(priced)
            repairs = 0
            while self._find_blocker() != NONE and repairs < REPAIRS:
                self._repair()
                repairs += 1
            if self.blocker == NONE:
                self._minimise()
        return self.least

    def _side(self, index: int, dual: float) -> int:
        return (
            index
            if dual > LEAST_DUAL
            else self.matrix.twins.items[index]
            if dual < -LEAST_DUAL
            else NONE
        )

    def _choose_denominator(self, indexes: Vector, duals: Any, priced: bool) -> bool:
        """The least power of two that is precise enough, or the greatest that cannot overflow."""
        load, spread = self.fixed_load, 1.0
        for place in range(self.columns.size):
            column = self.columns.items[place]
            self.magnitudes[column] = self.domain.magnitude(column)
            load += priced * abs(float(self.prices[column])) * self.magnitudes[column]
        self.ticks += 8 * self.columns.size + 3 * indexes.size
        for place in range(indexes.size):
            if self._side(indexes.items[place], duals[place]) != NONE:
                size = self._size(self._side(indexes.items[place], duals[place]))
                load, spread = load + abs(duals[place]) * size, spread + size
        wanted, self.denominator = spread * (PRECISION if priced else RAY_PRECISION), 1
        while self.denominator < wanted and 2 * load * self.denominator + spread < LARGEST_SUM:
            self.denominator *= 2
        return load * self.denominator + spread < 2 * LARGEST_SUM

    def _size(self, row: int) -> float:
        matrix = self.matrix
        size = abs(float(matrix.bounds.items[row]))
        for entry in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
            coefficient = abs(float(matrix.coefficients.items[entry]))
            size += coefficient * self.magnitudes[matrix.columns.items[entry]]
        self.ticks += 30 + 2 * (matrix.starts.items[row + 1] - matrix.starts.items[row])
        return size

    def _round(self, indexes: Vector, duals: Any) -> int:
        bits = self.denominator
        for place in range(indexes.size):
            row = self._side(indexes.items[place], duals[place])
            if row != NONE and abs(duals[place]) * self.denominator >= 0.5:
                multiplier = int(abs(duals[place]) * self.denominator + 0.5)
                self.rows.push(row)
                self.multipliers.push(multiplier)
                bits |= multiplier
        common = bits & -bits  # Many dual solutions are whole, and then the step is far shorter.
        self.denominator //= common
        for place in range(self.rows.size):
            self.multipliers.items[place] = self.multipliers.items[place] // common
        return 0

    def _sum_slopes(self, priced: bool) -> None:
        self.constant = self.denominator * self.fixed_cost if priced else 0
        for place in range(self.columns.size):
            column = self.columns.items[place]
            self.slopes[column] = self.denominator * self.prices[column] if priced else 0
        for place in range(self.rows.size):
            self._subtract(self.rows.items[place], self.multipliers.items[place])

    def _subtract(self, row: int, multiplier: int) -> None:
        matrix = self.matrix
        for entry in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
            column, amount = (
                matrix.columns.items[entry],
                multiplier * matrix.coefficients.items[entry],
            )
            if self.is_open[column]:
                self.slopes[column] -= amount
            else:
                self.constant -= amount * self.domain.limits[2 * column]
        self.constant += multiplier * matrix.bounds.items[row]

    def _falls_for_ever(self, column: int) -> bool:
        slope = self.slopes[column]
        return slope != 0 and self.domain.limits[2 * column + (slope > 0)] == OPEN

    def _find_blocker(self) -> int:
        self.blocker = NONE
        for place in range(self.columns.size):
            column = self.columns.items[place]
            if self._falls_for_ever(column):
                self.blocker = 2 * column + (self.slopes[column] > 0)
                break
        return self.blocker

    def _repair(self) -> int:
        """A basic column's slope is 0 only before rounding. Lowers the multipliers that tilt it."""
        matrix = self.matrix
        for place in range(self.rows.size):
            row, excess = self.rows.items[place], 0
            for entry in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
                column, coefficient = matrix.columns.items[entry], matrix.coefficients.items[entry]
                if self._falls_for_ever(column) and (coefficient > 0) == (self.slopes[column] < 0):
                    excess = max(excess, -(self.slopes[column] // coefficient))
            excess = min(excess, self.multipliers.items[place])
            self.multipliers.items[place] -= excess
            self._subtract(row, -excess)
        return 0

    def _minimise(self) -> None:
        least = self.constant
        for place in range(self.columns.size):
            column = self.columns.items[place]
            slope = self.slopes[column]
            least -= abs(slope) * self.domain.limits[2 * column + (slope > 0)]
        self.least = least

    def terms(self) -> list[int]:
        """The number and the multiplier of each row that the step must cite, in turn."""
        terms = []
        for place in range(self.rows.size):
            number = self.matrix.numbers.items[self.rows.items[place]]
            if number and self.multipliers.items[place]:
                terms.append(number)
                terms.append(self.multipliers.items[place])
        return terms

    def slope(self, column: int) -> int:
        return self.slopes[column]

    def fixings(self, room: int, columns: int) -> list[tuple[int, int]]:
        """Reduced-cost fixing: the new limits beyond which the sum passes `least + room`.

        It looks only at the first so many columns.
        """
        changes = []
        for place in range(self.columns.size):
            column = self.columns.items[place]
            slope = self.slopes[column] if column < columns else 0
            if abs(slope) * float(self.domain.width(column)) >= room and slope:
                cheap = 2 * column + (slope > 0)
                limit = room // abs(slope) - self.domain.limits[cheap]
                if limit < self.domain.limits[cheap ^ 1]:
                    changes.append((cheap ^ 1, limit))
        return changes
