"""Unit propagation with two watched literals, which prefers the clauses of the core.

The *core* is the clauses that the refutation is known to need. Every other lemma that a conflict
uses must be checked too, so preferring the core saves most of the work (Heule, Hunt and Wetzler's
core-first propagation).
"""

from array import array

from checker.foreign.drat.store import Store
from checker.foreign.drat.vector import Vector

# Each watch list has three cells in `lists`, which are places in `pool`.
BEGIN, END, LIMIT = 0, 1, 2


class Propagator:
    """A clause is watched on its first two literals, and a unit clause is not watched.

    Each code has two watch lists: 2 * code + 1 for the core, and 2 * code for the other clauses.
    A watch is two cells. The first is a *blocker*, a literal of the clause whose truth spares a
    look at it. The second is the clause, negated if it is binary.
    """

    def __init__(self, store: Store) -> None:
        self.store = store
        codes = 2 * self.store.variables.count + 2
        self.cells = self.store.cells.items
        self.values = array("b", [0]) * codes  # 1 if true, -1 if false, 0 if unassigned
        self.reasons = array("i", [0]) * (codes // 2)  # by variable; 0 for an assumption
        self.positions = array("i", [0]) * (codes // 2)  # by variable: its place in `trail`
        self.trail = array("i", [0]) * (codes // 2)
        self.size = 0
        self.lists = array("i", [0]) * (6 * codes)
        self.watches = Vector()
        self.pool = self.watches.items
        self.resume = 0  # How far the list that `visit` has left early was read.

    def assign(self, code: int, reason: int) -> int:
        self.values[code] = 1
        self.values[code ^ 1] = -1
        self.reasons[code >> 1] = reason
        self.positions[code >> 1] = self.size
        self.trail[self.size] = code
        self.size += 1
        return 0

    def backtrack(self, size: int) -> int:
        for place in range(size, self.size):
            code = self.trail[place]
            self.values[code] = self.values[code ^ 1] = 0
        self.size = size
        return 0

    def propagate(self, head: int) -> int:
        """Propagates the trail from `head` on. Returns a false clause, or 0."""
        core_head = head
        self.resume = 0
        while head < self.size:
            if core_head < self.size:
                conflict = self.visit(self.trail[core_head] ^ 1, True)
                core_head += 1
            else:
                conflict = self.visit(self.trail[head] ^ 1, False)
                head += self.resume == 0
            if conflict != 0:
                return conflict
        return 0

    def visit(self, false: int, core: bool) -> int:
        """Reads one watch list of a false literal. Outside the core it stops at the first unit."""
        row = 3 * (2 * false + core)
        begin, end = self.lists[row + BEGIN], self.lists[row + END]
        place, conflict = begin if core else begin + self.resume, 0
        while place < end:
            other = self.pool[place]
            place += 2
            if self.values[other] > 0:
                continue
            clause = self.pool[place - 1]
            if clause < 0:
                clause = -clause
            else:
                other = self.rewatch(clause, false, core)
                if other == 0:
                    place, end = place - 2, end - 2
                    self.pool[place], self.pool[place + 1] = self.pool[end], self.pool[end + 1]
                    continue
                self.pool[place - 2] = other
                if self.values[other] > 0:
                    continue
            if self.values[other] < 0:
                conflict = clause
                break
            self.assign(other, clause)
            if not core:
                break
        self.lists[row + END] = end
        if not core:
            self.resume = place - begin if place < end else 0
        return conflict

    def rewatch(self, clause: int, false: int, core: bool) -> int:
        """Looks for a literal to watch in place of the false one, and returns 0 if there is one.

        Otherwise it returns a true literal if it met one, or else the other watched literal. The
        search goes round the clause from where the last one ended.
        """
        other = self.cells[clause] ^ self.cells[clause + 1] ^ false
        if self.values[other] > 0:
            return other
        cursor = place = clause + 2 + self.cells[clause - 2]
        while self.values[(code := self.cells[place])] < 0:
            place += 1
        if code == 0:
            place = clause + 2
            while place < cursor and self.values[(code := self.cells[place])] < 0:
                place += 1
            if place == cursor:
                return other
        self.cells[clause - 2] = place - clause - 2
        if self.values[code] > 0:
            return code
        self.cells[clause], self.cells[clause + 1], self.cells[place] = other, code, false
        return self.watch(3 * (2 * code + core), other, clause)

    def watch(self, row: int, blocker: int, entry: int) -> int:
        if self.lists[row + END] == self.lists[row + LIMIT]:
            self.relocate(row)
        end = self.lists[row + END]
        self.pool[end], self.pool[end + 1] = blocker, entry
        self.lists[row + END] = end + 2
        return 0

    def relocate(self, row: int) -> int:
        """Moves a full list to the end of the pool, with twice the room."""
        begin, fresh = self.lists[row + BEGIN], self.watches.size
        length = self.lists[row + END] - begin
        room = max(2 * length, 4)
        if fresh + room > len(self.pool):
            self.pool = array("i")
            self.watches.reserve(room)
            self.pool = self.watches.items
        for place in range(length):
            self.pool[fresh + place] = self.pool[begin + place]
        self.watches.size += room
        self.lists[row + BEGIN] = fresh
        self.lists[row + END] = fresh + length
        self.lists[row + LIMIT] = fresh + room
        return 0

    def is_short(self, clause: int) -> bool:
        """Whether the clause has fewer than two literals."""
        return self.cells[clause] == 0 or self.cells[clause + 1] == 0

    def choose_watches(self, clause: int) -> int:
        """Puts literals that are not false first, or failing that the ones falsified last."""
        for first in range(clause, clause + 2):
            best = place = first
            while self.values[self.cells[best]] < 0 and (code := self.cells[place]) != 0:
                latest = self.positions[self.cells[best] >> 1]
                if self.values[code] >= 0 or self.positions[code >> 1] > latest:
                    best = place
                place += 1
            self.cells[first], self.cells[best] = self.cells[best], self.cells[first]
        return 0

    def attach(self, clause: int, core: bool) -> int:
        one, other = self.cells[clause], self.cells[clause + 1]
        entry = -clause if self.cells[clause + 2] == 0 else clause
        self.watch(3 * (2 * one + core), other, entry)
        return self.watch(3 * (2 * other + core), one, entry)

    def detach(self, clause: int, core: bool) -> int:
        entry = -clause if self.cells[clause + 2] == 0 else clause
        for watched in range(clause, clause + 2):
            row = 3 * (2 * self.cells[watched] + core)
            place = last = self.lists[row + END] - 2
            while self.pool[place + 1] != entry:
                place -= 2
            self.pool[place], self.pool[place + 1] = self.pool[last], self.pool[last + 1]
            self.lists[row + END] = last
        return 0

    def implied_by(self, clause: int) -> int:
        """The literal that has this clause as its reason, or 0. The clause must not be empty."""
        for place in range(clause, clause + 2):
            code = self.cells[place]
            if self.values[code] > 0 and self.reasons[code >> 1] == clause:
                return code
        return 0
