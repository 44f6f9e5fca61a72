# cython: boundscheck=False, cdivision=True
"""What is left of the formula at the current node, indexed by literal.

The index is rebuilt at every node. That costs one pass, and in return propagation never meets a
satisfied clause, keeps no counters and has nothing to undo.
"""

from certify.engines.common.arrays import grown, ints
from certify.engines.common.vector import Vector
from certify.engines.search.constants import NONE
from certify.engines.search.log import StepLog
from certify.engines.search.store import ClauseStore


class Occurrences:
    """Occurrence lists for all literals, stored in one pool.

    An entry has `stride` integers: a clause, and one or two of its other literals.
    """

    def __init__(self, literals: int, stride: int) -> None:
        self.stride = stride
        self.pool = ints(64)
        self.used = 0
        self.begin = ints(literals)
        self.end = ints(literals)
        self.limit = ints(literals)

    def clear(self) -> None:
        for literal in range(len(self.begin)):
            self.end[literal] = self.begin[literal]

    def append(self, literal: int, clause: int, other: int) -> int:
        """Returns the entry's place in the pool."""
        if self.end[literal] == self.limit[literal]:
            self._move(literal)
        place = self.end[literal]
        self.end[literal] = place + self.stride
        self.pool[place] = clause
        self.pool[place + 1] = other
        return place

    def _move(self, literal: int) -> int:
        """Moves a full list to the end of the pool, with room to grow."""
        size = self.end[literal] - self.begin[literal]
        room = 2 * size + 2 * self.stride
        if self.used + room > len(self.pool):
            self.pool = grown(self.pool, room)
        for offset in range(size):
            self.pool[self.used + offset] = self.pool[self.begin[literal] + offset]
        self.begin[literal] = self.used
        self.end[literal] = self.used + size
        self.used += room
        self.limit[literal] = self.used
        return 0


class Residual:
    """The index of the node's clauses, with unit, binary and longer ones kept apart."""

    def __init__(self, store: ClauseStore, log: StepLog) -> None:
        self.store = store
        self.log = log
        self.binary = Occurrences(2 * store.variables, 2)
        self.longer = Occurrences(2 * store.variables, 3)  # each entry has two other literals
        self.unit_of = ints(2 * store.variables, NONE)
        self.units = Vector()  # the literals that have a unit clause
        self.fresh = Vector()  # clauses of two literals or more that are new or newly shortened
        self.binaries = 0  # the number of clauses in `binary`, with those that are used up
        self.open = ints(store.variables + 1)

    def rebuild(self) -> int:
        """Charges falsified clauses to `lower`, merges equal units and indexes the rest."""
        store = self.store
        self.binary.clear()
        self.longer.clear()
        while self.units.size:
            self.unit_of[self.units.pop()] = NONE
        self.fresh.size = self.binaries = 0
        kept = 0
        for place in range(store.active.size):
            clause = store.active.items[place]
            if store.weight[clause] and self.enter(clause):
                store.active.items[kept] = clause
                kept += 1
            else:
                store.retired.push(clause)
        store.active.size = kept
        return 0

    def enter(self, clause: int) -> bool:
        """Indexes a clause. False if it is satisfied, falsified, or merged into an equal unit.

        No trial value may be set during the call.
        """
        length = 0
        newest = NONE
        for place in range(self.store.start[clause], self.store.start[clause + 1]):
            literal = self.store.literals[place]
            value = self.store.value[literal]
            if value > 0:
                return False
            self.open[length] = literal
            length += value + 1
            newest = max(newest, self.store.position[literal >> 1])
        if length > 1 and (
            newest >= self.store.settled_trail or clause >= self.store.settled_count
        ):
            self.fresh.push(clause)
        return self._index(clause, length)

    def derive(self, literals: Vector, weight: int) -> int:
        """Adds a chain's conclusion under the next number."""
        if literals.size == 0:
            self.store.lower = self.store.plus(self.store.lower, weight)
            return 0
        clause = self.store.add(literals, weight, self.store.next_number)
        self.store.next_number += 1
        for place in range(literals.size):
            self.open[place] = literals.items[place]
        if literals.size > 1:
            self.fresh.push(clause)
        self._index(clause, literals.size)
        return 0

    def merge(self, clause: int, target: int) -> int:
        """Adds a clause's weight to an equal clause, and removes it (Max-DPLL's rule BR2).

        No core may have claimed weight from `clause`.
        """
        self.log.merge(clause, target)
        self.store.change_weight(target, self.store.weight[clause])
        return self.store.remove(clause)

    def _index(self, clause: int, length: int) -> bool:
        self.store.length[clause] = length
        self.store.spare[clause] = self.store.weight[clause]
        if length == 2:
            self.binaries += 1
            self.binary.append(self.open[0], clause, self.open[1])
            self.binary.append(self.open[1], clause, self.open[0])
        elif length > 2:
            other, another = self.open[length - 1], self.open[length - 2]
            for place in range(length):
                literal = self.open[place]
                entry = self.longer.append(literal, clause, other)
                self.longer.pool[entry + 2] = another
                other, another = literal, other
        elif length == 1:
            return self._index_unit(clause, self.open[0])
        else:
            if self.store.lower < self.store.top:
                self.log.falsified(clause)
                self.store.lower = self.store.plus(self.store.lower, self.store.weight[clause])
            return False
        return True

    def _index_unit(self, clause: int, literal: int) -> bool:
        held = self.unit_of[literal]
        if held == NONE:
            self.units.push(literal)
        elif self.store.weight[held]:
            self.merge(clause, held)
            return False
        self.unit_of[literal] = clause
        return True

    def unit_weight(self, literal: int) -> int:
        clause = self.unit_of[literal]
        return 0 if clause == NONE else self.store.weight[clause]
