# cython: boundscheck=False
"""The columns' bounds at a node, with propagation through the rows.

A bound here is always exactly the checker's. A hinted row narrows every variable that it can, so
this code applies all of a row's consequences or none, and keeps a variable and its atoms in step.
"""

from collections.abc import Iterable, Sequence

from certify.engines.common.arrays import ints, longs
from certify.engines.common.vector import Vector
from certify.engines.common.writer import StepWriter
from certify.engines.linear.integer.constants import NONE, OPEN
from certify.engines.linear.integer.matrix import Matrix
from formats.quick_typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from certify.engines.linear.integer.program import Program

# Two rows can move wide bounds one step at a time for ever, so one propagation applies at most
# this many rows, and one more for each row and each column that there is.
SPARE_FIRINGS = 1000
EXACT_IN_FLOATS = 2.0**50


class Domain:
    """`limits` has the value of each end. Level 0 is the root.

    A row's greatest sum has one end of each of its columns in it. `slacks` holds that sum less the
    bound, leaving out the open ends, which `open_ends` counts.
    """

    def __init__(self, program: "Program", matrix: Matrix) -> None:
        self.matrix = matrix
        self.columns = len(program.ranges)
        self.limits = longs(2 * self.columns)
        for column, (low, high) in enumerate(program.ranges):
            self.limits[2 * column], self.limits[2 * column + 1] = high, -low
        self.trail = Vector()  # pairs of an end and its earlier limit
        self.levels = Vector()  # where each level starts on the trail
        self.queue, self.hints = Vector(), Vector()
        self.fired = Vector()  # for each hint, its row and the trail's size after it
        self.head = 0
        self.ticks = 0  # entries visited, for the work clock
        self._index_atoms(program.atoms)
        self.index_rows([])

    def _index_atoms(self, atoms: dict[int, dict[int, int]]) -> int:
        """A variable's atoms are `atom_list[first_atom[j]:first_atom[j + 1]]`, by threshold."""
        self.owner, self.threshold = ints(self.columns, NONE), longs(self.columns)
        self.first_atom, self.atom_list = ints(self.columns + 1), Vector()
        for column in range(self.columns):
            if column in atoms:
                for threshold, atom in sorted(atoms[column].items()):
                    self.owner[atom], self.threshold[atom] = column, threshold
                    self.atom_list.push(atom)
            self.first_atom[column + 1] = self.atom_list.size
        return 0

    def index_rows(self, propagating: list[int]) -> int:
        """At level 0, makes these the rows that propagate, and queues them."""
        matrix, count, rows, entries = self.matrix, self.matrix.bounds.size, [], 0
        for row in propagating:
            if self._can_fail(row):
                rows.append(row)
                entries += matrix.length(row)
        self.ticks += 3 * entries + 10 * self.columns + 4 * count
        self.queue.size = self.head = 0
        self.slacks, self.widest = longs(count), longs(count)
        self.open_ends, self.queued = ints(count), ints(count)
        self.first_use = longs(2 * self.columns + 2)
        for row in rows:
            for place in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
                self.first_use[self._end_of(place) + 2] += 1
        for end in range(2, len(self.first_use)):
            self.first_use[end] += self.first_use[end - 1]
        self.use_row, self.use_size = ints(entries), longs(entries)
        for row in rows:
            self.slacks[row] = -matrix.bounds.items[row]
            for place in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
                end, size = self._end_of(place), abs(matrix.coefficients.items[place])
                use = self.first_use[end + 1]
                self.use_row[use], self.use_size[use] = row, size
                self.first_use[end + 1] += 1
                if self.limits[end] == OPEN:
                    self.open_ends[row] += 1
                else:
                    self.slacks[row] += size * self.limits[end]
                # With this much slack or more, the row narrows nothing.
                width = size * (self.limits[end] + self.limits[end ^ 1])
                self.widest[row] = max(self.widest[row], width)
            self.queued[row] = True
            self.queue.push(row)
        return 0

    def _end_of(self, place: int) -> int:
        """The end of an entry's column at which the entry is greatest."""
        return 2 * self.matrix.columns.items[place] + (self.matrix.coefficients.items[place] < 0)

    def magnitude(self, column: int) -> float:
        """At least 1, and at least the magnitude of each of the column's bounds that is finite."""
        high, low = self.limits[2 * column], self.limits[2 * column + 1]
        return max(1, 0 if high == OPEN else abs(high), 0 if low == OPEN else abs(low))

    def row_size(self, row: int) -> float:
        """Bounds the magnitude of any sum of the row's bound and its terms at finite ends."""
        matrix = self.matrix
        size = abs(float(matrix.bounds.items[row]))
        for place in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
            coefficient = abs(float(matrix.coefficients.items[place]))
            size += coefficient * self.magnitude(matrix.columns.items[place])
        return size

    def width(self, column: int) -> int:
        return self.limits[2 * column] + self.limits[2 * column + 1]

    def is_open(self, column: int) -> bool:
        """Whether it can take more than one value. At an open end, one value stands for many."""
        return self.width(column) != 0 or abs(self.limits[2 * column]) == OPEN

    def count_open(self) -> int:
        count = 0
        for column in range(self.columns):
            count += self.is_open(column)
        return count

    def restrictive(self, rows: Iterable[int]) -> list[int]:
        """Those that a point within the bounds can violate. A first twin stands for both."""
        found = []
        for row in rows:
            twin = self.matrix.twins.items[row]
            is_first = twin == NONE or twin > row
            if is_first and (self._can_fail(row) or (twin != NONE and self._can_fail(twin))):
                found.append(row)
        return found

    def loose(self, rows: Iterable[int]) -> list[int]:
        """Those whose coefficients presolving can make smaller. Twins must stay as they are."""
        found = []
        for row in rows:
            if self.matrix.twins.items[row] == NONE and self._is_loose(row):
                found.append(row)
        return found

    def _is_loose(self, row: int) -> bool:
        matrix, largest, common, is_bounded = self.matrix, 0, 0, True
        degree = matrix.bounds.items[row]  # what the row lacks where its sum is least
        self.ticks += 2 * matrix.length(row)
        for place in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
            size, limit = (
                abs(matrix.coefficients.items[place]),
                self.limits[self._end_of(place) ^ 1],
            )
            is_bounded, largest = is_bounded and limit != OPEN, max(largest, size)
            degree += size * limit if is_bounded else 0
            while common != 1 and size:
                common, size = size, common % size
        is_capped = is_bounded and 0 < degree < largest
        return is_capped or (common > 1 and matrix.bounds.items[row] % common != 0)

    def _can_fail(self, row: int) -> bool:
        least = 0.0
        self.ticks += self.matrix.length(row)
        for place in range(self.matrix.starts.items[row], self.matrix.starts.items[row + 1]):
            limit = self.limits[self._end_of(place) ^ 1]
            if limit == OPEN:
                return True
            least -= abs(float(self.matrix.coefficients.items[place])) * limit
        return least < self.matrix.bounds.items[row] or abs(least) > EXACT_IN_FLOATS

    @property
    def trail_size(self) -> int:
        return self.trail.size

    @property
    def level(self) -> int:
        return self.levels.size

    def open_level(self) -> int:
        return self.levels.push(self.trail.size)

    def changes(self, level: int) -> list[tuple[int, int]]:
        """Each end that has changed at this level or a later one, with its present limit."""
        ends = {}
        for place in range(self.levels.items[level - 1] if level else 0, self.trail.size, 2):
            ends[self.trail.items[place]] = self.limits[self.trail.items[place]]
        return list(ends.items())

    def root_changes(self) -> list[tuple[int, int]]:
        """Each end that has changed at level 0, with its limit there."""
        ends, root_size = {}, self.levels.items[0] if self.levels.size else self.trail.size
        for place in range(0, root_size, 2):
            ends[self.trail.items[place]] = self.limits[self.trail.items[place]]
        for place in range(self.trail.size - 2, root_size - 2, -2):
            if self.trail.items[place] in ends:
                ends[self.trail.items[place]] = self.trail.items[place + 1]
        return list(ends.items())

    def backtrack(self, level: int) -> int:
        self._clear_queue()
        if level < self.levels.size:
            while self.trail.size > self.levels.items[level]:
                limit = self.trail.pop()
                self._move(self.trail.pop(), limit)
            self.levels.size = level
        return 0

    def tighten_all(self, changes: Iterable[Sequence[int]]) -> bool:
        """For changes that another step accounts for. False if they leave a variable no value."""
        consistent = True
        for end, limit in changes:
            consistent = consistent and self.tighten(end, limit)
        return consistent

    def tighten(self, end: int, limit: int) -> bool:
        if limit >= self.limits[end]:
            return True
        if limit + self.limits[end ^ 1] < 0:
            return False
        column, side = end >> 1, end & 1
        if self.owner[column] != NONE:  # an atom is decided by narrowing its variable
            limit = -self.threshold[column] if side else self.threshold[column] - 1
            column = self.owner[column]
        self._record(2 * column + side, limit)
        for place in range(self.first_atom[column], self.first_atom[column + 1]):
            atom = self.atom_list.items[place]
            decided = self.threshold[atom] <= -limit if side else self.threshold[atom] > limit
            if decided and self.limits[2 * atom] + self.limits[2 * atom + 1]:
                self._record(2 * atom + side, -side)
        return True

    def _record(self, end: int, limit: int) -> int:
        self.trail.push(end)
        self.trail.push(self.limits[end])
        self._move(end, limit)
        for use in range(self.first_use[end], self.first_use[end + 1]):
            row = self.use_row[use]
            tight = self.open_ends[row] == 1 or (
                self.open_ends[row] == 0 and self.slacks[row] < self.widest[row]
            )
            if tight and not self.queued[row]:
                self.queued[row] = True
                self.queue.push(row)
        return 0

    def _move(self, end: int, limit: int) -> None:
        old = self.limits[end]
        change = (0 if limit == OPEN else limit) - (0 if old == OPEN else old)
        opened = (limit == OPEN) - (old == OPEN)
        self.limits[end] = limit
        self.ticks += 2 + self.first_use[end + 1] - self.first_use[end]
        for use in range(self.first_use[end], self.first_use[end + 1]):
            self.slacks[self.use_row[use]] += self.use_size[use] * change
            self.open_ends[self.use_row[use]] += opened

    def propagate(self) -> bool:
        """False on a conflict."""
        self.hints.size, self.fired.size, consistent = 0, 0, True
        most = SPARE_FIRINGS + self.columns + len(self.slacks)
        while consistent and self.head < self.queue.size and self.hints.size < most:
            row = self.queue.items[self.head]
            self.head += 1
            self.queued[row] = False
            before = self.trail.size
            consistent = self.open_ends[row] > 0 or self.slacks[row] >= 0
            if consistent and self.open_ends[row] < 2:
                self._fire(row)
            if not consistent or self.trail.size > before:
                self.hints.push(self.matrix.numbers.items[row])
                self.fired.push(row)
                self.fired.push(self.trail.size)
        self._clear_queue()
        return consistent

    def write_hints(self, proof: StepWriter, cited: set[int]) -> int:
        """After `propagate`: the `fix` that takes the checker to the same bounds."""
        for place in range(self.hints.size if proof.enabled else 0):
            cited.add(self.hints.items[place])
        return proof.fix(self.hints)

    def fails(self, end: int) -> bool:
        """Whether lowering this end by 1 leads to a conflict."""
        self.open_level()
        consistent = self.tighten(end, self.limits[end] - 1) and self.propagate()
        self.backtrack(self.levels.size - 1)
        return not consistent

    def _fire(self, row: int) -> int:
        matrix, slack, has_open_end = self.matrix, self.slacks[row], self.open_ends[row]
        self.ticks += matrix.length(row)
        for place in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
            end, size = self._end_of(place), abs(matrix.coefficients.items[place])
            if has_open_end:
                if self.limits[end] == OPEN:
                    self.tighten(end ^ 1, max(slack // size, -OPEN))
            elif size * (self.limits[end] + self.limits[end ^ 1]) > slack:
                self.tighten(end ^ 1, slack // size - self.limits[end])
        return 0

    def _clear_queue(self) -> None:
        for place in range(self.head, self.queue.size):
            self.queued[self.queue.items[place]] = False
        self.queue.size = self.head = 0

    def complete(self, order: Vector, wishes: Any) -> list[int] | None:
        """Fixes the columns in this order, each as near to its wish as propagation allows.

        Gives every column's value, or None at a dead end. The bounds are restored afterwards.
        """
        level, consistent, values = self.levels.size, True, []
        for place in range(order.size):
            column = order.items[place]
            low, high = -self.limits[2 * column + 1], self.limits[2 * column]
            wish = min(max(wishes[column], low), high)
            if low < high and not self._try(column, wish):
                consistent = (wish < high and self._try(column, wish + 1)) or (
                    wish > low and self._try(column, wish - 1)
                )
                if not consistent:
                    break
        for column in range(self.columns if consistent else 0):
            values.append(self.limits[2 * column])
        self.backtrack(level)
        return values if consistent else None

    def fix_softly(self, values: Iterable[tuple[int, int]]) -> bool:
        """At level 0, gives columns these values, and passes over any that would be a conflict."""
        if not self.propagate():
            return False
        for column, value in values:
            is_inside = -self.limits[2 * column + 1] <= value <= self.limits[2 * column]
            if is_inside and self.width(column) and self._try(column, value):
                self.levels.size = 0
        return True

    def _try(self, column: int, value: int) -> bool:
        self.open_level()
        self.tighten(2 * column, value)
        self.tighten(2 * column + 1, -value)
        if self.propagate():
            return True
        self.backtrack(self.levels.size - 1)
        return False
