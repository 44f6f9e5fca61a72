# cython: boundscheck=False, cdivision=True
"""The clauses and the assignment at the current node, with what is needed to backtrack.

The store mirrors the checker's multiset: the same numbers, weights, `lower` and `top`.
"""

from collections.abc import Sequence

from certify.engines.common.arrays import grown, ints, longs
from certify.engines.common.run import EngineError
from certify.engines.common.vector import Vector
from certify.engines.search.constants import INFINITE, NONE
from certify.engines.search.encoding import Encoding

FRAME = 8  # the number of counters that `save` keeps for each open branch


class ClauseStore:
    """The weighted clauses and the partial assignment, with an undo log for backtracking.

    A clause is known by its index here, and `number` gives its number in the certificate. Literals
    are never removed from a clause: its *open part* is those that are unassigned.
    """

    def __init__(self, encoding: Encoding, lower: int) -> None:
        self.variables = len(encoding.thresholds)
        self.source = ints(self.variables + 1)  # the formula's variable behind each threshold
        for variable in range(self.variables):
            self.source[variable] = encoding.thresholds[variable][0]
        self.value = ints(2 * self.variables)  # by literal: 1, -1, or 0 while open
        # Each variable's place on the trail; not set for trials.
        self.position = ints(self.variables, NONE)
        self.trail = Vector()
        self.lower = lower
        self.top = INFINITE
        self.next_number = len(encoding.formula) + 1
        self.count = 0
        self.start = ints(65)
        self.literals = ints(64)
        self.number = ints(64)
        self.length = ints(64)  # the length of each clause's open part
        self.weight = longs(64)
        self.spare = longs(64)  # the weight that this node's cores have not claimed
        self.active = Vector()
        self.retired = Vector()  # clauses that left `active`, satisfied or used up
        self.reweighted = Vector()
        self.old_weights = Vector()
        # Clauses and assignments before these marks have been through neighbourhood resolution.
        self.settled_count = 0
        self.settled_trail = 0
        self.depth = 0
        self.frames = longs(64)
        clause = Vector()
        for number, weight, literals in encoding.clauses:
            clause.size = 0
            for literal in literals:
                clause.push(literal)
            self.add(clause, weight, number)

    def add(self, literals: Vector, weight: int, number: int) -> int:
        clause = self.count
        if clause == len(self.number):
            self._grow()
        begin = self.start[clause]
        if begin + literals.size > len(self.literals):
            self.literals = grown(self.literals, literals.size)
        for place in range(literals.size):
            self.literals[begin + place] = literals.items[place]
        self.start[clause + 1] = begin + literals.size
        self.number[clause] = number
        self.weight[clause] = weight
        self.count += 1
        self.active.push(clause)
        return clause

    def _grow(self) -> int:
        self.start = grown(self.start)
        self.number = grown(self.number)
        self.length = grown(self.length)
        self.weight = grown(self.weight)
        self.spare = grown(self.spare)
        return 0

    def open_part(self, clause: int, literals: Vector) -> int:
        """Fills `literals` with the clause's unassigned literals, sorted."""
        literals.size = 0
        for place in range(self.start[clause], self.start[clause + 1]):
            if self.position[self.literals[place] >> 1] == NONE:
                literals.insert_sorted(self.literals[place])
        return 0

    def change_weight(self, clause: int, change: int) -> int:
        """Adds to a soft clause's weight, or takes from it. A hard clause stays as it is."""
        if self.weight[clause] != INFINITE:
            self._remember_weight(clause)
            self.weight[clause] = self.plus(self.weight[clause], change)
            self.spare[clause] = self.plus(self.spare[clause], change)
        return 0

    def remove(self, clause: int) -> int:
        self._remember_weight(clause)
        self.weight[clause] = self.spare[clause] = 0
        return 0

    def _remember_weight(self, clause: int) -> int:
        self.old_weights.push(self.weight[clause])
        return self.reweighted.push(clause)

    def plus(self, one: int, other: int) -> int:
        if one == INFINITE or other == INFINITE:
            return INFINITE
        if one + other >= INFINITE:
            raise EngineError("a weight grew beyond the search engine's range; try cores")
        return one + other

    def assign(self, literal: int) -> int:
        """Makes a literal true, along with the thresholds of the same variable that it implies."""
        source = self.source[literal >> 1]
        while literal >= 0 and self.source[literal >> 1] == source and self.value[literal] == 0:
            self.value[literal] = 1
            self.value[literal ^ 1] = -1
            self.position[literal >> 1] = self.trail.size
            self.trail.push(literal)
            literal += 2 if literal & 1 else -2
        return 0

    def snapshot(self) -> list[int]:
        """This node's state, for `load`: the counters, the trail, then each active clause."""
        numbers = [self.lower, self.next_number, self.trail.size]
        for place in range(self.trail.size):
            numbers.append(self.trail.items[place])
        for index in range(self.active.size):
            clause = self.active.items[index]
            if self.weight[clause]:
                begin, end = self.start[clause], self.start[clause + 1]
                numbers += (self.number[clause], self.weight[clause], end - begin)
                for place in range(begin, end):
                    numbers.append(self.literals[place])
        return numbers

    def load(self, snapshot: Sequence[int]) -> None:
        self._unassign(0)
        self.count = self.depth = self.settled_count = self.settled_trail = 0
        self.active.size = self.retired.size = self.reweighted.size = self.old_weights.size = 0
        numbers, literals = iter(snapshot), Vector()
        self.lower, self.next_number = next(numbers), next(numbers)
        for _ in range(next(numbers)):
            self.assign(next(numbers))
        for number in numbers:
            weight, literals.size = next(numbers), 0
            for _ in range(next(numbers)):
                literals.push(next(numbers))
            self.add(literals, weight, number)

    def _unassign(self, kept: int) -> None:
        while self.trail.size > kept:
            literal = self.trail.pop()
            self.value[literal] = self.value[literal ^ 1] = 0
            self.position[literal >> 1] = NONE

    def save(self) -> int:
        """Marks the current state, to which the matching `restore` returns."""
        base = FRAME * self.depth
        if base + FRAME > len(self.frames):
            self.frames = grown(self.frames)
        self.frames[base] = self.trail.size
        self.frames[base + 1] = self.reweighted.size
        self.frames[base + 2] = self.retired.size
        self.frames[base + 3] = self.count
        self.frames[base + 4] = self.lower
        self.frames[base + 5] = self.next_number
        self.frames[base + 6] = self.settled_count
        self.frames[base + 7] = self.settled_trail
        self.depth += 1
        return 0

    def restore(self) -> int:
        self.depth -= 1
        base = FRAME * self.depth
        self._unassign(self.frames[base])
        while self.reweighted.size > self.frames[base + 1]:
            clause = self.reweighted.pop()
            self.weight[clause] = self.old_weights.pop()
        self.count = self.frames[base + 3]
        self.lower = self.frames[base + 4]
        self.next_number = self.frames[base + 5]
        self.settled_count = self.frames[base + 6]
        self.settled_trail = self.frames[base + 7]
        while self.retired.size > self.frames[base + 2]:
            self.active.push(self.retired.pop())
        kept = 0
        for place in range(self.active.size):
            clause = self.active.items[place]
            self.active.items[kept] = clause
            kept += clause < self.count
        self.active.size = kept
        return 0
