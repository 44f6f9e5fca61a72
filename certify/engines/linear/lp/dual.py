# cython: boundscheck=False, cdivision=True
"""The iterations of the dual simplex method, with the steepest edge rule.

Koberstein's thesis, "The dual simplex method" (2005), describes each of its parts.
"""

from certify.engines.common.arrays import ints
from certify.engines.linear.lp.basis import Basis
from certify.engines.linear.lp.constants import (
    BASIC,
    CUT_OFF,
    INFEASIBLE,
    NO_LIMIT,
    NO_VARIABLE,
    SOLVED,
    TINY,
    UNFINISHED,
)
from certify.engines.linear.lp.ratio import RatioTest
from certify.engines.linear.lp.sparse import doubles
from formats.quick_typing import Any

FEASIBLE = 1e-7  # a bound may be violated by this much
RELATIVE = 1e-12  # and by this share of the value
LEAST_ENTRY = 1e-8  # a smaller entry of the pivot row is never a pivot
DRIFT = 1e-7  # the relative difference between the pivot's two values that calls for new factors
LEAST_WEIGHT = 1e-4
NO_POSITION = -1
UNKNOWN = -1.0  # in place of a group's merit
GROUP = 64  # positions, whose most violated variable is remembered until one of them changes
# Solves are sparse while the program has this many rows for each entry of a recent solution.
SPARSE_ROWS = 30


class DualSimplex:
    """After INFEASIBLE, `inverse_row` times `sign` are row multipliers that show it."""

    def __init__(self, basis: Basis) -> None:
        self.basis = basis
        self.factor = self.basis.factor
        self.iterations = self.own_ticks = 0
        self.sign, self.mean_length, self.is_sparse = 1.0, 10.0, False
        self._allocate()

    def _allocate(self) -> int:
        variables, rows = len(self.basis.lows), len(self.basis.basics)
        self.ratio = RatioTest(variables, self.basis.tolerance)
        # The pivot row of the tableau, by variable, and the variables that have an entry in it.
        self.entries, self.touched, self.count = doubles(variables), ints(variables + 1), 0
        self.inverse_row, self.column, self.spare = doubles(rows), doubles(rows), doubles(rows)
        # The rows in which each of those three has an entry.
        self.inverse_rows, self.inverse_length = ints(rows + 1), 0
        self.rows, self.length = ints(rows + 1), 0
        self.spare_rows = ints(rows + 1)
        self.leaders, self.merits = ints(rows // GROUP + 1), doubles(rows // GROUP + 1)
        return 0

    def ticks(self) -> int:
        """The entries that have been visited so far."""
        return self.own_ticks + self.basis.ticks + self.factor.ticks

    def run(self, cutoff: float, last_iteration: int, last_tick: int) -> int:
        """It may end as soon as the objective passes `cutoff`."""
        basis = self.basis
        if len(self.entries) != len(basis.lows) or len(self.column) != len(basis.basics):
            self._allocate()
        self._refresh()
        while True:
            if basis.objective > cutoff and not basis.rests_on_far_bound():
                return CUT_OFF
            position = self._leaving()
            if position == NO_POSITION:
                return SOLVED
            if self.iterations >= last_iteration or self.ticks() >= last_tick:
                return UNFINISHED
            self.iterations += 1
            if not self._iterate(position):
                return INFEASIBLE
            if basis.is_stale or self.factor.is_worn():
                basis.is_stale = True
                self._refresh()

    def _refresh(self) -> int:
        for group in range(len(self.merits)):
            self.merits[group] = UNKNOWN
        return self.basis.refresh()

    def _leaving(self) -> int:
        """The position of the basic variable whose violation is greatest for its weight."""
        best, merit, groups = NO_POSITION, 0.0, self.basis.rows.lines // GROUP + 1
        for group in range(groups):
            if self.merits[group] == UNKNOWN:
                self._find_leader(group)
            if self.merits[group] > merit:
                best, merit = self.leaders[group], self.merits[group]
        self.own_ticks += 2 * groups
        return best

    def _find_leader(self, group: int) -> None:
        basis, best, merit = self.basis, NO_POSITION, 0.0
        for position in range(group * GROUP, min(basis.rows.lines, (group + 1) * GROUP)):
            variable = basis.basics[position]
            value = basis.values[variable]
            violation = max(basis.lows[variable] - value, value - basis.highs[variable])
            is_violated = violation > FEASIBLE and violation > RELATIVE * abs(value)
            if is_violated and violation * violation > merit * basis.weights[variable]:
                best, merit = position, violation * violation / basis.weights[variable]
        self.leaders[group], self.merits[group] = best, merit
        self.own_ticks += 2 * GROUP

    def _iterate(self, position: int) -> bool:
        """False if no variable can enter, which means that the program is infeasible."""
        basis, leaving = self.basis, self.basis.basics[position]
        is_above = basis.values[leaving] > basis.highs[leaving]
        bound = basis.highs[leaving] if is_above else basis.lows[leaving]
        self.sign = 1.0 if is_above else -1.0
        self.is_sparse = SPARSE_ROWS * self.mean_length < basis.rows.lines
        self.find_inverse_row(position)
        self._price()
        entering = self._entering(abs(basis.values[leaving] - bound) - FEASIBLE / 2)
        if entering != NO_VARIABLE and self._find_column(entering, position):
            self._flip()
            self._update_weights(entering, position)
            self._pivot(entering, position, bound)
        for place in range(self.count):
            self.entries[self.touched[place]] = 0.0
        self.own_ticks += 8 * (self.count + self.length) + 200
        return entering != NO_VARIABLE

    def find_inverse_row(self, position: int) -> None:
        _clear(self.inverse_row, self.inverse_rows, self.inverse_length)
        self.inverse_row[position] = 1.0
        self.factor.mark(position)
        self.factor.solve_transposed(self.inverse_row, self.is_sparse)
        self.inverse_length = self.factor.gather(
            self.inverse_row, self.inverse_rows, self.is_sparse
        )

    def _add_column(self, variable: int, factor: float, vector: Any) -> None:
        basis = self.basis
        basis.add_column(variable, factor, vector)
        if variable >= basis.width:
            self.factor.mark(variable - basis.width)
        elif self.is_sparse:
            self.factor.mark_line(basis.columns, variable)

    def _solve(self, vector: Any, rows: Any) -> int:
        """Lists the solution's rows, and gives their count."""
        self.factor.solve(vector, self.is_sparse)
        length = self.factor.gather(vector, rows, self.is_sparse)
        self.mean_length += (length - self.mean_length) / 20
        return length

    def _price(self) -> None:
        """Computes the pivot row. A sparse one lists its variables as they get an entry."""
        basis, entries, touched, count, size = self.basis, self.entries, self.touched, 0, 0
        starts, indexes, values = basis.rows.starts, basis.rows.indexes, basis.rows.values
        for place in range(self.inverse_length):
            row = self.inverse_rows[place]
            entries[basis.width + row], touched[count] = self.inverse_row[row], basis.width + row
            count, size = count + 1, size + starts[row + 1] - starts[row]
        is_sparse, slacks = 2 * size < basis.width, count
        for place in range(slacks):
            row, factor = touched[place] - basis.width, entries[touched[place]]
            if is_sparse:
                for entry in range(starts[row], starts[row + 1]):
                    touched[count] = indexes[entry]
                    count += entries[indexes[entry]] == 0
                    # A sum that cancels must stay off 0, or its variable would be listed again.
                    total = entries[indexes[entry]] + factor * values[entry]
                    entries[indexes[entry]] = total if total else TINY * TINY
            else:
                for entry in range(starts[row], starts[row + 1]):
                    entries[indexes[entry]] += factor * values[entry]
        for column in range(0 if is_sparse else basis.width):
            touched[count] = column
            count += entries[column] != 0
        self.count = count
        self.own_ticks += 2 * size if is_sparse else size + basis.width

    def _entering(self, violation: float) -> int:
        basis, ratio = self.basis, self.ratio
        ratio.start(violation)
        for place in range(self.count):
            variable = self.touched[place]
            direction = basis.directions[variable]
            size = self.sign * direction * self.entries[variable]
            cost = direction * basis.reduced[variable]
            if (size > LEAST_ENTRY) & (direction != BASIC) & (cost <= ratio.longest * size):
                ratio.offer(variable, size, cost, basis.highs[variable] - basis.lows[variable])
            elif (cost == 0) & (size < -LEAST_ENTRY) & (direction != BASIC):
                self._offer_if_inside(variable, -size)
        self.own_ticks += 10 * ratio.count
        return ratio.choose()

    def _offer_if_inside(self, variable: int, size: float) -> None:
        """A nonbasic variable that is at none of its bounds can move either way."""
        basis = self.basis
        if basis.lows[variable] < basis.values[variable] < basis.highs[variable]:
            basis.directions[variable] = -basis.directions[variable]
            self.ratio.offer(variable, size, 0.0, NO_LIMIT)

    def _find_column(self, entering: int, position: int) -> bool:
        """False if the factors have become too inexact to pivot with, and must be renewed."""
        _clear(self.column, self.rows, self.length)
        self._add_column(entering, 1.0, self.column)
        self.length, pivot = self._solve(self.column, self.rows), self.entries[entering]
        if abs(self.column[position] - pivot) > DRIFT * abs(pivot):
            self.basis.is_stale = True
            return self.factor.updates.lines == 0 and self.column[position] * pivot > 0
        return True

    def _flip(self) -> None:
        basis = self.basis
        if not self.ratio.flips:
            return
        for place in range(self.ratio.flips):
            variable = self.ratio.passed[place]
            direction = basis.directions[variable]
            value = basis.highs[variable] if direction > 0 else basis.lows[variable]
            self._add_column(variable, value - basis.values[variable], self.spare)
            basis.objective += (value - basis.values[variable]) * basis.reduced[variable]
            basis.directions[variable], basis.values[variable] = -direction, value
        for place in range(self._solve(self.spare, self.spare_rows)):
            position = self.spare_rows[place]
            basis.values[basis.basics[position]] -= self.spare[position]
            self.spare[position], self.merits[position // GROUP] = 0.0, UNKNOWN

    def _update_weights(self, entering: int, position: int) -> None:
        """A weight is the squared norm of the variable's row of the inverse."""
        basis, spare, weight = self.basis, self.spare, 0.0
        for place in range(self.inverse_length):
            row = self.inverse_rows[place]
            spare[row] = self.inverse_row[row]
            weight += spare[row] * spare[row]
            self.factor.mark(row)
        length = self._solve(spare, self.spare_rows)
        inverse = 1 / self.column[position]
        for place in range(self.length):
            row = self.rows[place]
            share, variable = self.column[row] * inverse, basis.basics[row]
            changed = basis.weights[variable] + share * (share * weight - 2 * spare[row])
            basis.weights[variable] = max(changed, LEAST_WEIGHT)
        basis.weights[entering] = max(weight * inverse * inverse, LEAST_WEIGHT)
        _clear(spare, self.spare_rows, length)

    def _pivot(self, entering: int, position: int, bound: float) -> None:
        basis, leaving = self.basis, self.basis.basics[position]
        if basis.reduced[entering] * basis.directions[entering] < 0:
            basis.objective -= basis.reduced[entering] * basis.values[entering]
            basis.shift(entering)
        step = (basis.values[leaving] - bound) / self.column[position]
        for place in range(self.length):
            basis.values[basis.basics[self.rows[place]]] -= step * self.column[self.rows[place]]
            self.merits[self.rows[place] // GROUP] = UNKNOWN
        basis.values[entering] += step
        basis.objective += step * basis.reduced[entering]
        dual_step = basis.reduced[entering] / self.entries[entering]
        for place in range(self.count):
            variable = self.touched[place]
            is_nonbasic = basis.directions[variable] != BASIC  # Others have entries by rounding.
            basis.reduced[variable] -= is_nonbasic * dual_step * self.entries[variable]
        basis.reduced[entering], basis.reduced[leaving] = 0.0, -dual_step
        basis.basics[position], basis.directions[entering] = entering, BASIC
        is_fixed = basis.lows[leaving] == basis.highs[leaving]
        basis.directions[leaving] = 0 if is_fixed else -1 if self.sign > 0 else 1
        basis.values[leaving] = bound
        self.factor.update(position, self.column, self.rows, self.length)


def _clear(vector: Any, rows: Any, length: int) -> None:
    for place in range(length):
        vector[rows[place]] = 0.0
