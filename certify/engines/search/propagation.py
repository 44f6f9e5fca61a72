# cython: boundscheck=False, cdivision=True
"""Trial unit propagation on the residual formula, which builds the implication graph."""

from certify.engines.common.arrays import ints
from certify.engines.search.constants import NONE
from certify.engines.search.residual import Residual
from certify.engines.search.store import ClauseStore

# How many integers of an occurrence list are filtered at a time. It must be a multiple of 2 and 3,
# the lengths of the entries for binary and for longer clauses.
BATCH = 600


class Propagator:
    """Unit propagation that treats soft clauses as hard, on a trail of its own.

    It sets trial values in the store's `value`, and `undo(0)` takes them all back.
    """

    def __init__(self, store: ClauseStore, residual: Residual, eager_units: bool) -> None:
        self.store = store
        self.residual = residual
        self.eager_units = eager_units
        self.binary = self.residual.binary
        self.longer = self.residual.longer
        self.value = self.store.value
        self.trail = ints(store.variables)
        self.size = 0
        self.reason = ints(store.variables)
        self.position = ints(store.variables)
        self.least_weight = 1  # lighter clauses are ignored
        self.sifted = ints(BATCH)
        self.work = 0  # the ticks of the whole search

    def assign(self, literal: int, reason: int) -> None:
        self.value[literal] = 1
        self.value[literal ^ 1] = -1
        self.reason[literal >> 1] = reason
        self.position[literal >> 1] = self.size
        self.trail[self.size] = literal
        self.size += 1

    def undo(self, size: int) -> None:
        for place in range(size, self.size):
            literal = self.trail[place]
            self.value[literal] = self.value[literal ^ 1] = 0
        self.size = size

    def propagate_unit(self, literal: int) -> int:
        """Propagates the literal's unit clause if it has weight to spare."""
        clause = self.residual.unit_of[literal]
        if self.value[literal] > 0 or self.store.spare[clause] < self.least_weight:
            return NONE
        return clause if self.value[literal] < 0 else self.propagate(literal, clause)

    def propagate(self, literal: int, reason: int) -> int:
        """Assigns an open literal and all that follows. Returns a falsified clause, or NONE.

        Binary clauses go first, since their conflicts are the ones that the rules can keep.
        """
        binary_head = longer_head = self.size
        self.assign(literal, reason)
        conflict = NONE
        while conflict == NONE and longer_head < self.size:
            if binary_head < self.size:
                conflict = self._visit_binary(self.trail[binary_head] ^ 1)
                binary_head += 1
            else:
                conflict = self._visit_longer(self.trail[longer_head] ^ 1)
                longer_head += 1
        return conflict

    def _visit_binary(self, false: int) -> int:
        """Visits the binary clauses of a literal that became false. Gives a conflict, or NONE.

        Each batch is first filtered without branching, which avoids branch mispredictions.
        """
        place, end = self.binary.begin[false], self.binary.end[false]
        self.work += end - place + 8
        least_weight = self.least_weight
        while place < end:
            batch_end, found = min(end, place + BATCH), 0
            while place < batch_end:
                self.sifted[found] = place
                usable = self.store.spare[self.binary.pool[place]] >= least_weight
                found += usable & (self.value[self.binary.pool[place + 1]] <= 0)
                place += 2
            for index in range(found):
                entry = self.sifted[index]
                clause, other = self.binary.pool[entry], self.binary.pool[entry + 1]
                if self.value[other] == 0:
                    self.assign(other, clause)
                    if self.eager_units and self._usable_unit(other ^ 1) != NONE:
                        return self.residual.unit_of[other ^ 1]
                elif (
                    self.value[other] < 0 and self.position[other >> 1] < self.position[false >> 1]
                ):
                    # A conflict is reported from its later literal, so short cycles come first.
                    return clause
        # A unit clause on the false literal is a conflict, although its turn has not yet come.
        return self._usable_unit(false)

    def _usable_unit(self, literal: int) -> int:
        """The literal's unit clause if it has enough weight to spare, or NONE."""
        unit = self.residual.unit_of[literal]
        return unit if unit != NONE and self.store.spare[unit] >= self.least_weight else NONE

    def _visit_longer(self, false: int) -> int:
        place, end = self.longer.begin[false], self.longer.end[false]
        self.work += end - place
        least_weight = self.least_weight
        while place < end:
            batch_end, found = min(end, place + BATCH), 0
            while place < batch_end:
                self.sifted[found] = place
                usable = self.store.spare[self.longer.pool[place]] >= least_weight
                one, other = self.longer.pool[place + 1], self.longer.pool[place + 2]
                # The sum is negative just when one of the two is false and neither is true.
                found += usable & (self.value[one] + self.value[other] < 0)
                place += 3
            for index in range(found):
                if self._is_conflict(self.sifted[index]):
                    return self.longer.pool[self.sifted[index]]
        return NONE

    def _is_conflict(self, entry: int) -> bool:
        """Looks at a longer clause, and assigns its last literal if it is unit."""
        clause = self.longer.pool[entry]
        one, other = self.longer.pool[entry + 1], self.longer.pool[entry + 2]
        last = other if self.value[one] < 0 else one
        if self.store.length[clause] > 3:
            last = self._only_candidate(clause)
        if last != NONE and self.value[last] == 0:
            self.assign(last, clause)
        return last != NONE and self.value[last] < 0

    def _only_candidate(self, clause: int) -> int:
        """The one open literal of a unit clause, a false one of a falsified clause, or NONE."""
        found = self.store.literals[self.store.start[clause]]
        open_literals = 0
        for place in range(self.store.start[clause], self.store.start[clause + 1]):
            literal = self.store.literals[place]
            self.work += 1
            if self.value[literal] >= 0:
                open_literals += 1
                found = literal
                if open_literals > 1 or self.value[literal] > 0:
                    return NONE
        return found
