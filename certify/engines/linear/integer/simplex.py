# cython: boundscheck=False, cdivision=True
"""The linear relaxation of the active rows, on the columns that were open when it was made."""

from array import array
from collections.abc import Callable, Iterable
from heapq import nlargest

from certify.engines.common.arrays import grown, ints, longs
from certify.engines.common.vector import Vector
from certify.engines.linear.integer.constants import NONE, OPEN, TOLERANCE
from certify.engines.linear.integer.domain import Domain
from certify.engines.linear.integer.weighing import Weighing
from certify.engines.linear.lp.basis import Basis, Snapshot
from certify.engines.linear.lp.constants import BASIC, CUT_OFF, NO_LIMIT, SOLVED, UNFINISHED
from certify.engines.linear.lp.dual import DualSimplex
from certify.engines.linear.lp.sparse import doubles
from formats.quick_typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from certify.engines.linear.integer.program import Program

# Prices are perturbed against ties. This is about the most that the bound may lose by it.
PERTURBATION = 0.02
SLICE_TICKS = 10_000_000  # between two polls
ITERATIONS_PER_LINE = 30  # a solve with more, for each row and column, is taken to be cycling


class Simplex:
    """Objectives are in the units of the program's prices.

    `active` lists the matrix's rows that are in the linear program, in its order. Those in
    `waiting` enter when a solution violates them. `point` and `fractional` speak of the program's
    columns.
    """

    def __init__(self, program: "Program", domain: Domain, seed: int) -> None:
        self.domain = domain
        self.matrix = self.domain.matrix
        self.places, self.columns = ints(self.domain.columns, NONE), Vector()
        self.point, self.fixed = doubles(self.domain.columns), longs(self.domain.columns)
        self.offset = float(self._choose_columns(program.prices, set(program.unlinked)))
        self.prices = array("d", [program.prices[each] for each in self.columns_in_use()] or [0])
        largest = max(max(self.prices), -min(self.prices))
        costs = self._perturbed(program.own_rows, seed)
        self.basis = Basis(costs, max(1e-9, 1e-14 * largest))
        self.method = DualSimplex(self.basis)
        self.weighing = Weighing(domain, array("q", [*program.prices, 0]), program.tiers)
        self.active, self.waiting, self.fractional = Vector(), Vector(), Vector()
        self.scales, self.duals = doubles(1), doubles(1)  # the duals are for the unscaled rows
        self.idle_for = ints(1)  # solutions since each row last had a multiplier
        self.objective, self.ending = -NO_LIMIT, UNFINISHED
        self.own_ticks, self.reported = 20_000 + 100 * self.columns.size + self.domain.columns, 0

    def _choose_columns(self, prices: list[int], unlinked: set[int]) -> int:
        """Gives the total price of the columns that are left out."""
        total: Any = 0
        for column in range(self.domain.columns):
            if unlinked and column in unlinked:
                continue
            if self.domain.is_open(column):
                self.places[column] = self.columns.size
                self.columns.push(column)
            elif self.domain.limits[2 * column]:
                self.point[column] = self.fixed[column] = self.domain.limits[2 * column]
                total += prices[column] * self.fixed[column]
        return int(total)

    def _perturbed(self, rows: int, seed: int) -> "array[float]":
        """A price moves towards 0 if its column has an open end, so that its slope is harmless."""
        costs, limits, salt = doubles(self.columns.size), self.domain.limits, 1 + seed % 65521
        size = PERTURBATION / (20 + min(rows, self.domain.columns))
        for place in range(self.columns.size):
            # It depends on the column alone, so that a smaller program has the same optimum.
            column, price = self.columns.items[place], self.prices[place]
            state = (column + salt) * 48271 % 2147483647
            state = state * state % 2147483647 * 48271 % 2147483647
            change = size * (0.5 + state / 2147483647.0)
            if limits[2 * column] == OPEN or limits[2 * column + 1] == OPEN:
                change *= -0.01 if price > 0 else 0.01 if price < 0 else 0
            else:
                change /= limits[2 * column] + limits[2 * column + 1]
            costs[place] = price + change
        return array("d", costs)[: self.columns.size]

    def columns_in_use(self) -> list[int]:
        return list(self.columns.items[: self.columns.size])

    def rows_in_use(self) -> list[int]:
        return list(self.active.items[: self.active.size])

    def rows_waiting(self) -> list[int]:
        return list(self.waiting.items[: self.waiting.size])

    def fractional_columns(self) -> list[int]:
        return list(self.fractional.items[: self.fractional.size])

    def count_open(self) -> int:
        count = 0
        for place in range(self.columns.size):
            count += self.domain.is_open(self.columns.items[place])
        return count

    @property
    def width(self) -> int:
        return self.columns.size

    @property
    def fractions(self) -> int:
        """How many columns have a value in `point` that is not whole."""
        return self.fractional.size

    @property
    def iterations(self) -> int:
        return self.method.iterations

    def ticks(self) -> int:
        return self.own_ticks + self.method.ticks() + self.weighing.ticks

    def new_ticks(self) -> int:
        """Those since this was last asked."""
        before, self.reported = self.reported, self.ticks()
        return self.reported - before

    def add(self, indexes: Iterable[int]) -> None:
        for index in indexes:
            if self.active.size == len(self.scales):
                self.scales, self.duals = grown(self.scales), grown(self.duals)
                self.idle_for = grown(self.idle_for)
            self.idle_for[self.active.size], self.duals[self.active.size] = 0, 0.0
            self.scales[self.active.size] = self._add_row(index)
            self.active.push(index)

    def _add_row(self, index: int) -> float:
        """Scales it by a power of two, so that its largest coefficient is about 1."""
        matrix, rows, fixed, largest = self.matrix, self.basis.rows, 0, 1
        start = rows.size
        rows.reserve(matrix.length(index), 1)
        for entry in range(matrix.starts.items[index], matrix.starts.items[index + 1]):
            column, coefficient = matrix.columns.items[entry], matrix.coefficients.items[entry]
            if self.places[column] == NONE:
                fixed += coefficient * self.fixed[column]
            else:
                rows.push(self.places[column], coefficient)
                largest = max(largest, abs(coefficient))
        scale = 1.0
        while scale * largest >= 2:
            scale /= 2
        for entry in range(start, rows.size):
            rows.values[entry] *= scale
        twin = matrix.twins.items[index]
        high = NO_LIMIT if twin == NONE else scale * (-matrix.bounds.items[twin] - fixed)
        self.basis.end_row(scale * (matrix.bounds.items[index] - fixed), high)
        self.own_ticks += 50 + 5 * matrix.length(index)
        return scale

    def keep_waiting(self, indexes: Iterable[int]) -> None:
        for index in indexes:
            self.waiting.push(index)

    def add_violated(self, most: int) -> bool:
        """Activates the waiting rows that cut `point` off furthest. False if none does."""
        matrix, found = self.matrix, []
        for place in range(self.waiting.size):
            index = self.waiting.items[place]
            slack, twin = matrix.slack(index, self.point), matrix.twins.items[index]
            if twin != NONE:
                slack = min(slack, -slack - matrix.bounds.items[index] - matrix.bounds.items[twin])
            self.own_ticks += 4 + matrix.length(index)
            if slack < -TOLERANCE and slack < -10 * TOLERANCE * matrix.norm(index):
                found.append((-slack / matrix.norm(index), place))
        for place in sorted([each[1] for each in nlargest(most, found)], reverse=True):
            self.add([self.waiting.items[place]])
            self.waiting.items[place] = self.waiting.items[self.waiting.size - 1]
            self.waiting.size -= 1
        return bool(found)

    def drop_idle(self, age: int, first: int) -> bool:
        """Lets the rows from index `first` on wait, if enough of them have long been of no use."""
        rows, count = self.active.size, 0
        for row in range(rows):
            count += self._is_idle(row, age, first) * (
                5 + self.matrix.length(self.active.items[row])
            )
        if 8 * count <= self.basis.rows.size + 5 * rows:
            return False
        dropped, self.active.size = ints(rows), 0
        for row in range(rows):
            dropped[row] = self._is_idle(row, age, first)
            if dropped[row]:
                self.waiting.push(self.active.items[row])
            else:
                kept = self.active.size
                self.scales[kept], self.duals[kept] = self.scales[row], self.duals[row]
                self.idle_for[kept] = self.idle_for[row]
                self.active.push(self.active.items[row])
        self.basis.drop_rows(dropped)
        return True

    def _is_idle(self, row: int, age: int, first: int) -> bool:
        is_slack = self.basis.directions[self.basis.width + row] == BASIC
        return is_slack and self.idle_for[row] >= age and self.active.items[row] >= first

    def take_basis(self, other: "Simplex") -> None:
        """Starts from as much of another's basis as this program has. It has no other rows."""
        basics, rows = [], {}
        for row in range(other.active.size):
            rows[other.active.items[row]] = other.basis.width + row
            variable = other.basis.basics[row]
            if variable < other.basis.width and self.places[other.columns.items[variable]] != NONE:
                basics.append(self.places[other.columns.items[variable]])
                self.basis.weights[basics[len(basics) - 1]] = other.basis.weights[variable]
        for row in range(self.active.size):
            variable = rows[self.active.items[row]]
            if other.basis.directions[variable] == BASIC:
                basics.append(self.basis.width + row)
                self.basis.weights[self.basis.width + row] = other.basis.weights[variable]
        self.basis.start_from(basics)

    def save(self) -> Snapshot:
        return Snapshot(self.basis)

    def restore(self, snapshot: Snapshot) -> None:
        self.basis.restore(snapshot)

    def solve(self, cutoff: float, iterations: float, poll: Callable[[], object]) -> int:
        """Under the present bounds. It may end as soon as the objective passes `cutoff`."""
        self._follow_limits()
        most = ITERATIONS_PER_LINE * (self.active.size + self.columns.size + 10)
        self._run(cutoff, int(min(iterations, most)), poll)
        if iterations > most and self.basis.rests_on_far_bound():
            self.basis.start_from([])
            self._run(cutoff, most, poll)
        return self.ending

    def _run(self, cutoff: float, iterations: int, poll: Callable[[], object]) -> int:
        method, last, level = self.method, self.method.iterations + iterations, cutoff - self.offset
        while True:
            self.ending = method.run(level, last, method.ticks() + SLICE_TICKS)
            self.objective = self._true_objective()
            if self.ending == CUT_OFF and self.objective <= cutoff:  # by the perturbation alone
                level = self.basis.objective + cutoff - self.objective + PERTURBATION
                level += 1e-12 * abs(level)
            elif self.ending != UNFINISHED or method.iterations >= last:
                return 0
            poll()

    def _true_objective(self) -> float:
        total, prices, values = self.offset, self.prices, self.basis.values
        for place in range(self.columns.size):
            total += prices[place] * values[place]
        return total

    def _follow_limits(self) -> None:
        limits, lows, highs = self.domain.limits, self.basis.lows, self.basis.highs
        for place in range(self.columns.size):
            high, low = (
                limits[2 * self.columns.items[place]],
                limits[2 * self.columns.items[place] + 1],
            )
            highs[place] = NO_LIMIT if high == OPEN else high
            lows[place] = -NO_LIMIT if low == OPEN else -low
        self.own_ticks += 3 * self.columns.size + 300

    def fetch(self) -> None:
        """Reads `duals`, `point` and `fractional` from the last solve."""
        basis = self.basis
        for row in range(self.active.size):
            slack = basis.width + row
            dual = basis.costs[slack] - basis.reduced[slack]
            is_used = basis.directions[slack] != BASIC and 0 < abs(dual) < NO_LIMIT
            self.duals[row] = dual * self.scales[row] if is_used else 0.0
            self.idle_for[row] = 0 if is_used else self.idle_for[row] + 1
        self.fractional.size = 0
        for place in range(self.columns.size):
            value = basis.values[place]
            if basis.directions[place] == BASIC:
                value = max(basis.lows[place], min(value, basis.highs[place]))
                value = max(-OPEN, min(value, OPEN)) if value == value else 0.0
                if abs(value - nearest(value)) > TOLERANCE:
                    self.fractional.push(self.columns.items[place])
            self.point[self.columns.items[place]] = value
        self.own_ticks += 2 * self.columns.size + 3 * self.active.size

    def unperturbed_duals(self) -> Any:
        """Those of the same basis under the true prices. They need not be dual feasible."""
        basis, duals = self.basis, doubles(self.active.size)
        for position in range(self.active.size):
            if basis.basics[position] < basis.width:
                duals[position] = self.prices[basis.basics[position]]
        basis.factor.solve_transposed(duals, False)
        for row in range(self.active.size):
            duals[row] *= self.scales[row] if basis.directions[basis.width + row] != BASIC else 0.0
        return duals

    def is_cut_off(self) -> bool:
        """Whether the bounds have changed since `fetch`, so that they leave `point` out."""
        limits = self.domain.limits
        for place in range(self.columns.size):
            column = self.columns.items[place]
            if not -limits[2 * column + 1] <= self.point[column] <= limits[2 * column]:
                return True
        return False

    def ray(self) -> Any:
        """After INFEASIBLE: multipliers, at most 1 in magnitude, that should show it."""
        ray, largest = doubles(self.active.size), 1e-12
        for row in range(self.active.size):
            largest = max(largest, abs(self.method.inverse_row[row]))
        for row in range(self.active.size):
            ray[row] = self.method.sign * self.method.inverse_row[row] * self.scales[row] / largest
        return ray

    def fractional_basics(self, least: float) -> list[int]:
        """Their positions in the basis, with the most fractional first."""
        found = []
        for position in range(self.active.size if self.is_optimal() else 0):
            if self.basis.basics[position] < self.basis.width:
                value = self.basis.values[self.basis.basics[position]]
                if abs(value - nearest(value)) > least:
                    wide = self.domain.width(self.columns.items[self.basis.basics[position]]) > 1
                    found.append((wide - abs(value - nearest(value)), position))
        return [each[1] for each in sorted(found)]

    def is_optimal(self) -> bool:
        return self.ending == SOLVED and not self.basis.is_stale and not self.basis.has_old_duals

    def inverse_row(self, position: int) -> Any:
        """The multipliers of the active rows that give this row of the tableau."""
        self.method.find_inverse_row(position)
        multipliers = self.method.inverse_row
        for row in range(self.active.size):
            multipliers[row] *= self.scales[row]
        return multipliers


def nearest(value: float) -> int:
    """The nearest integer to a value of at most 2**62 in magnitude."""
    shifted = int(abs(value) + 0.5)
    return shifted if value > 0 else -shifted
