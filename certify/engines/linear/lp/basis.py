# cython: boundscheck=False, cdivision=True
"""A linear program with a basis, and the primal and dual solutions that belong to that basis.

The program minimises costs times x, where `lows <= x <= highs` and `A x + s = 0`. The slack s of
row i is the variable `width + i`, and its bounds are those of the row, negated.
"""

from certify.engines.common.arrays import grown, ints
from certify.engines.linear.lp.constants import BASIC, NO_LIMIT
from certify.engines.linear.lp.factor import Factor
from certify.engines.linear.lp.sparse import Sparse, doubles
from formats.quick_typing import Any

FAR = 1e7  # stands in for a missing bound at which a variable's reduced cost wants it
SHIFTED = 100  # a reduced cost with the wrong sign, up to this many tolerances, is shifted to 0


class Snapshot:
    """Enough to return to a basis."""

    def __init__(self, basis: "Basis") -> None:
        self._copy(basis)

    def _copy(self, basis: "Basis") -> int:
        self.rows, self.numbering = basis.rows.lines, basis.numbering
        self.build = -1 if basis.is_stale else basis.factor.builds
        self.updates = basis.factor.updates.lines
        self.basics, self.weights = ints(self.rows), doubles(self.rows)
        for position in range(self.rows):
            self.basics[position] = basis.basics[position]
            self.weights[position] = basis.weights[basis.basics[position]]
        return 0


class Basis:
    """A nonbasic variable's direction is the way that it can move: 1, -1, or 0 if it is fixed.

    `costs` are the `true_costs` with the shifts that keep the basis dual feasible. `weights` are
    those of the dual steepest edge rule, by variable.
    """

    def __init__(self, costs: Any, tolerance: float) -> None:
        self.width, self.tolerance = len(costs), tolerance
        self.rows, self.columns, self.factor = Sparse(), Sparse(), Factor()
        self.true_costs, self.costs = doubles(self.width), doubles(self.width)
        self.lows, self.highs = doubles(self.width), doubles(self.width)
        self.values, self.reduced = doubles(self.width), doubles(self.width)
        self.weights, self.directions = doubles(self.width, 1.0), ints(self.width, 1)
        self.basics, self.vector = ints(1), doubles(1)
        for column in range(self.width):
            self.true_costs[column] = costs[column]
        self.objective = 0.0
        self.numbering = self.ticks = 0  # the numbering changes when rows are dropped
        self.is_stale = self.has_new_rows = self.has_old_duals = True
        self.has_far_bounds = False

    def end_row(self, low: float, high: float) -> int:
        """Ends the row whose entries were pushed on `rows`. Its slack becomes basic."""
        slack = self.width + self.rows.lines
        if slack >= len(self.lows):
            self._grow()
        if self.rows.lines >= len(self.basics):
            self.basics, self.vector = grown(self.basics), doubles(2 * len(self.basics))
        self.basics[self.rows.lines], self.directions[slack] = slack, BASIC
        self.lows[slack], self.highs[slack], self.weights[slack] = -high, -low, 1.0
        self.true_costs[slack] = self.reduced[slack] = 0.0
        self.rows.end_line()
        self.is_stale = self.has_new_rows = True
        return 0

    def _grow(self) -> int:
        self.true_costs, self.costs = grown(self.true_costs), grown(self.costs)
        self.lows, self.highs = grown(self.lows), grown(self.highs)
        self.values, self.reduced = grown(self.values), grown(self.reduced)
        self.weights, self.directions = grown(self.weights), grown(self.directions)
        return 0

    def drop_rows(self, dropped: Any) -> int:
        """Removes the rows that are marked, whose slacks must be basic."""
        old, self.rows, count = self.rows, Sparse(), 0
        self.rows.reserve(old.size, old.lines)
        for row in range(old.lines):
            if not dropped[row]:
                for entry in range(old.starts[row], old.starts[row + 1]):
                    self.rows.push(old.indexes[entry], old.values[entry])
                source, target = self.width + row, self.width + self.rows.lines
                self.lows[target], self.highs[target] = self.lows[source], self.highs[source]
                self.weights[target] = self.weights[source]
                self.directions[target] = self.directions[source]
                self.rows.end_line()
        for variable in range(self.width + self.rows.lines):
            if self.directions[variable] == BASIC:
                self.basics[count] = variable
                count += 1
        self.numbering += 1
        self.is_stale = self.has_new_rows = True
        return 0

    def restore(self, snapshot: Snapshot) -> bool:
        """Snapshots are restored in the order of a stack. False if rows were dropped since."""
        if snapshot.numbering != self.numbering:
            return False
        for position in range(self.rows.lines):
            self.directions[self.basics[position]] = 1
        for position in range(self.rows.lines):
            is_old = position < snapshot.rows
            variable = snapshot.basics[position] if is_old else self.width + position
            self.basics[position], self.directions[variable] = variable, BASIC
            self.weights[variable] = snapshot.weights[position] if is_old else 1.0
        if snapshot.build == self.factor.builds and not self.is_stale:
            self.factor.updates.truncate(snapshot.updates)
        else:
            self.is_stale = True
        self.has_old_duals = True
        return True

    def start_from(self, variables: list[int]) -> int:
        """Makes these basic, with as many slacks as it takes. With none, it is dual feasible."""
        for position in range(self.rows.lines):
            self.directions[self.basics[position]] = 1
        count = 0
        for variable in [*variables, *range(self.width, self.width + self.rows.lines)]:
            if count < self.rows.lines and self.directions[variable] != BASIC:
                self.basics[count], self.directions[variable] = variable, BASIC
                count += 1
        self.numbering += 1
        self.is_stale = True
        return 0

    def refresh(self) -> int:
        """Brings the factors and both solutions up to date with the basis and the bounds."""
        if self.has_new_rows:
            self.columns.transpose(self.rows, self.width)
            self.ticks += 6 * self.rows.size
        if self.is_stale:
            for position in range(self.rows.lines):
                self.directions[self.basics[position]] = 1
            self.factor.build(self.columns, self.basics, self.rows.lines)
            for position in range(self.rows.lines):
                self.directions[self.basics[position]] = BASIC
        if self.is_stale or self.has_old_duals:
            self._compute_duals()
        self.is_stale = self.has_new_rows = self.has_old_duals = False
        self._place_nonbasics()
        self._compute_values()
        return 0

    def _compute_duals(self) -> None:
        rows, duals, reduced = self.rows, self.vector, self.reduced
        for variable in range(self.width + rows.lines):
            reduced[variable] = self.costs[variable] = self.true_costs[variable]
        for position in range(rows.lines):
            duals[position] = self.costs[self.basics[position]]
        self.factor.solve_transposed(duals, False)
        for row in range(rows.lines):
            dual = duals[row]
            if dual and self.directions[self.width + row] != BASIC:
                reduced[self.width + row] = -dual
                for entry in range(rows.starts[row], rows.starts[row + 1]):
                    reduced[rows.indexes[entry]] -= dual * rows.values[entry]
                self.ticks += rows.starts[row + 1] - rows.starts[row]
        for position in range(rows.lines):
            reduced[self.basics[position]] = 0.0
        self.ticks += self.width + 4 * rows.lines

    def _place_nonbasics(self) -> None:
        """Puts each at the bound that its reduced cost asks for."""
        directions, lows, highs, values = self.directions, self.lows, self.highs, self.values
        self.has_far_bounds = False
        for variable in range(self.width + self.rows.lines):
            if directions[variable] == BASIC:
                continue
            if lows[variable] == highs[variable]:
                directions[variable], values[variable] = 0, lows[variable]
            elif self.reduced[variable] >= 0 and lows[variable] > -NO_LIMIT:
                directions[variable], values[variable] = 1, lows[variable]
            else:
                self._place(variable)
        self.ticks += 2 * (self.width + self.rows.lines)

    def _place(self, variable: int) -> None:
        low, high, cost = self.lows[variable], self.highs[variable], self.reduced[variable]
        direction = 1 if cost > 0 else -1
        wanted, other = (low, high) if cost > 0 else (high, low)
        is_slight = abs(cost) < SHIFTED * self.tolerance
        # Noise in a reduced cost must not move a variable, least of all to a missing bound.
        if is_slight and abs(other) < NO_LIMIT:
            if abs(wanted) == NO_LIMIT or self.values[variable] == other:
                direction, wanted = -direction, other
                self.shift(variable)
        elif is_slight and abs(wanted) == NO_LIMIT:
            wanted = 0.0
            self.shift(variable)
        elif abs(wanted) == NO_LIMIT:
            wanted = (other if abs(other) < NO_LIMIT else 0.0) - direction * FAR
            self.has_far_bounds = True
        self.directions[variable], self.values[variable] = direction, wanted

    def shift(self, variable: int) -> None:
        """Changes a cost so that the variable's reduced cost is 0."""
        self.costs[variable] -= self.reduced[variable]
        self.reduced[variable] = 0.0

    def _compute_values(self) -> None:
        vector, values, rows = self.vector, self.values, self.rows.lines
        for position in range(rows):
            values[self.basics[position]] = vector[position] = 0.0
        objective = 0.0
        for variable in range(self.width + rows):
            if values[variable]:
                self.add_column(variable, -values[variable], vector)
                objective += values[variable] * self.reduced[variable]
        self.factor.solve(vector, False)
        for position in range(rows):
            values[self.basics[position]] = vector[position]
        self.objective = objective
        self.ticks += self.width + 4 * rows

    def add_column(self, variable: int, factor: float, vector: Any) -> None:
        if variable >= self.width:
            vector[variable - self.width] += factor
            return
        start, end = self.columns.starts[variable], self.columns.starts[variable + 1]
        for entry in range(start, end):
            vector[self.columns.indexes[entry]] += factor * self.columns.values[entry]
        self.ticks += 5 + end - start

    def rests_on_far_bound(self) -> bool:
        """If so, the dual solution proves nothing about the true program."""
        for variable in range(self.width + self.rows.lines if self.has_far_bounds else 0):
            at_bound = self.values[variable] in (self.lows[variable], self.highs[variable])
            if not at_bound and abs(self.reduced[variable]) > SHIFTED * self.tolerance:
                return True
        return False
