# cython: boundscheck=False, cdivision=True
"""The partial assignment, and unit propagation on it."""

from array import array

from certify.engines.common.arrays import grown, ints
from certify.engines.common.sat.arena import Arena
from certify.engines.common.sat.constants import CURSOR, HEADER, NONE, SIZE
from certify.engines.common.vector import Vector


class Trail:
    """The assigned literals in order, with each one's decision level and reason."""

    def __init__(self, arena: Arena) -> None:
        self.arena = arena
        # For each literal: 1 if true, -1 if false, 0 if unassigned.
        self.value = array("b", [0, 0])
        self.level, self.reason = ints(1), ints(1)  # by atom
        self.literals = ints(1)
        self.size = 0
        self.head = 0  # the first literal not yet propagated
        self.decisions = Vector()  # where each level starts
        self.work = 0  # The ticks that the whole solver has spent.

    def reserve(self, atoms: int) -> int:
        if atoms >= len(self.level):
            self.level, self.reason = grown(self.level, atoms), grown(self.reason, atoms)
            self.literals = grown(self.literals, atoms)
            self.value = grown(self.value, 2 * atoms)
        return self.arena.reserve(2 * atoms + 2)

    def assign(self, literal: int, reason: int) -> None:
        self.value[literal] = 1
        self.value[literal ^ 1] = -1
        self.level[literal >> 1] = self.decisions.size
        self.reason[literal >> 1] = reason
        self.literals[self.size] = literal
        self.size += 1

    def propagate(self) -> int:
        """Propagates with two watched literals. Returns a falsified clause, or NONE."""
        arena, conflict = self.arena, NONE
        while self.head < self.size and conflict < 0:
            false = self.literals[self.head] ^ 1
            self.head += 1
            kept = place = arena.begin[false]
            end = arena.end[false]
            self.work += 2 + ((end - place) >> 3)
            while place < end:
                entry, blocker = arena.watches[place], arena.watches[place + 1]
                place += 2
                if self.value[blocker] <= 0 and conflict < 0:
                    if entry >= 0:
                        blocker = self._find_watch(entry, false)
                        if blocker < 0:
                            continue
                    if self.value[blocker] == 0:
                        self.assign(blocker, entry if entry >= 0 else ~entry)
                    elif self.value[blocker] < 0:
                        conflict = entry if entry >= 0 else ~entry
                arena.watches[kept] = entry
                arena.watches[kept + 1] = blocker
                kept += 2
            arena.end[false] = kept
        return conflict

    def _find_watch(self, clause: int, false: int) -> int:
        """Looks for a literal to watch in place of the false one.

        Returns NONE if it moved the watch. Otherwise it returns a true literal of the clause if it
        met one, or else the other watched literal.
        """
        arena, first = self.arena, clause + HEADER
        other = arena.cells[first] ^ arena.cells[first + 1] ^ false
        self.work += 1
        if self.value[other] > 0:
            return other
        size, cursor = arena.cells[clause + SIZE], arena.cells[clause + CURSOR]
        place = cursor
        while place < size and self.value[arena.cells[first + place]] < 0:
            place += 1
        if place == size:
            place = 2
            while place < cursor and self.value[arena.cells[first + place]] < 0:
                place += 1
            if place == cursor:
                return other
        literal = arena.cells[first + place]
        arena.cells[clause + CURSOR] = place
        if self.value[literal] > 0:
            return literal
        arena.cells[first], arena.cells[first + 1] = other, literal
        arena.cells[first + place] = false
        arena.watch(literal, clause, other)
        return NONE
