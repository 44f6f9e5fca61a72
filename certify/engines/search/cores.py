# cython: boundscheck=False, cdivision=True
"""The inconsistent subsets found at one node. They are written only if they prune it."""

from certify.engines.common.arrays import grown, longs
from certify.engines.common.constants import END_LEMMA, LEMMA
from certify.engines.common.vector import Vector
from certify.engines.search.constants import INFINITE, NONE
from certify.engines.search.log import StepLog
from certify.engines.search.propagation import Propagator
from certify.engines.search.store import ClauseStore


class Cores:
    """The disjoint inconsistent subsets (cores) of one node, as hints for `core` steps.

    A *lemma* is a literal that holds because its negation failed. Its reason is the negative number
    `NONE - 1 - place`, where `place` is the start of its proof in `lemmas`. That proof lists
    clauses from the conflict backwards, and ends with NONE.
    """

    def __init__(self, store: ClauseStore, propagator: Propagator, log: StepLog) -> None:
        self.store = store
        self.propagator = propagator
        self.log = log
        self.hints = Vector()  # the hints of all the cores, each from its conflict backwards
        self.ends = Vector()
        self.weights = Vector()
        self.total = 0
        self.lemmas = Vector()
        self.failed = NONE  # the literal that the latest lemma refutes
        self.stamp = 0
        self.needed = longs(store.variables)
        self.charged = longs(64)

    def clear(self) -> None:
        self.hints.size = self.ends.size = self.weights.size = self.lemmas.size = 0
        self.total = 0

    def record_lemma(self, conflict: int, trial_start: int) -> int:
        """Stores the proof that a literal fails, and returns it as a reason.

        That literal, which is left in `failed`, is the first unique implication point (UIP) of the
        trial that began at `trial_start`. The clauses that lead up to it stay free for other cores.
        """
        reason = NONE - 1 - self.lemmas.size
        self.stamp += 1
        pending = self._use_in_lemma(conflict, trial_start)
        place = self.propagator.size
        while pending:
            place -= 1
            variable = self.propagator.trail[place] >> 1
            if self.needed[variable] == self.stamp:
                pending -= 1
                if pending:
                    pending += self._use_in_lemma(self.propagator.reason[variable], trial_start)
        self.failed = self.propagator.trail[place]
        self.lemmas.push(NONE)
        return reason

    def _use_in_lemma(self, clause: int, trial_start: int) -> int:
        """Adds a clause to a lemma's proof. Returns how many more trial literals that needs."""
        self.lemmas.push(clause)
        count = 0
        for place in range(self.store.start[clause], self.store.start[clause + 1]):
            variable = self.store.literals[place] >> 1
            if self.needed[variable] != self.stamp and self.store.position[variable] == NONE:
                self.needed[variable] = self.stamp
                count += self.propagator.position[variable] >= trial_start
        return count

    def claim(self, conflict: int) -> int:
        """Records the core behind a conflict, and takes its weight from its clauses' spare weight.

        Returns the first place on the trail that the core uses. The trail must be undone from
        there.
        """
        begin = self.hints.size
        self.stamp += 1
        self._use(conflict)
        first = self.propagator.size
        for place in range(self.propagator.size - 1, -1, -1):
            literal = self.propagator.trail[place]
            if self.needed[literal >> 1] == self.stamp:
                first = place
                self._use_reason(literal)
        self._charge(begin)
        return first

    def first_spent_lemma(self, end: int) -> int:
        """The first place before `end` with a lemma one of whose clauses is used up, or `end`."""
        for place in range(end if self.lemmas.size else 0):
            index = NONE - 1 - self.propagator.reason[self.propagator.trail[place] >> 1]
            while index >= 0 and self.lemmas.items[index] != NONE:
                if self.store.spare[self.lemmas.items[index]] == 0:
                    return place
                index += 1
        return end

    def write(self) -> int:
        if self.log.proof.enabled:
            self.hints.reverse()
            begin = 0
            for core in range(self.ends.size):
                end = self.ends.items[core]
                size = self.hints.size
                self.log.core(self.weights.items[core], self.hints, size - end, size - begin)
                begin = end
        return 0

    def _use_reason(self, literal: int) -> int:
        reason = self.propagator.reason[literal >> 1]
        if reason >= 0:
            return self._use(reason)
        self.hints.push(END_LEMMA)
        place = NONE - 1 - reason
        while self.lemmas.items[place] != NONE:
            self._use(self.lemmas.items[place])
            place += 1
        self.hints.push(literal)
        return self.hints.push(LEMMA)

    def _use(self, clause: int) -> int:
        for place in range(self.store.start[clause], self.store.start[clause + 1]):
            self.needed[self.store.literals[place] >> 1] = self.stamp
        return self.hints.push(clause)

    def _charge(self, begin: int) -> int:
        """Takes the least spare weight among the new core's clauses once from each of them."""
        weight = INFINITE
        for place in range(begin, self.hints.size):
            if self._is_clause(place):
                weight = min(weight, self.store.spare[self.hints.items[place]])
        if len(self.charged) < self.store.count:
            self.charged = grown(self.charged, self.store.count)
        for place in range(begin, self.hints.size):
            clause = self.hints.items[place]
            if self._is_clause(place) and self.charged[clause] != self.stamp:
                self.charged[clause] = self.stamp
                if self.store.spare[clause] != INFINITE:
                    self.store.spare[clause] -= weight
        self.weights.push(weight)
        self.total = self.store.plus(self.total, weight)
        return self.ends.push(self.hints.size)

    def _is_clause(self, place: int) -> bool:
        """Whether this hint is a clause, rather than a lemma's marker or literal."""
        last = place + 1 == self.hints.size
        return self.hints.items[place] >= 0 and (last or self.hints.items[place + 1] != LEMMA)
