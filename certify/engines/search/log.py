# cython: boundscheck=False, cdivision=True
"""Turns the search's clauses and literals into those that the step writer takes."""

from certify.engines.common.arrays import longs
from certify.engines.common.constants import END_LEMMA, LEMMA
from certify.engines.common.vector import Vector
from certify.engines.common.writer import StepWriter
from certify.engines.search.constants import NONE
from certify.engines.search.encoding import UNNUMBERED, Encoding
from certify.engines.search.store import ClauseStore


class StepLog:
    """Writes the search's proof steps. Clauses are given by their index in the store."""

    def __init__(self, store: ClauseStore, encoding: Encoding, proof: StepWriter) -> None:
        self.store = store
        self.proof = proof
        self.written = Vector()  # the literals or hints of the step that is being written
        self.literals = longs(2 * store.variables)  # the writer's literal for each of ours
        for index in range(self.store.variables):
            variable, bound = encoding.thresholds[index]
            self.literals[2 * index] = self.proof.at_least(variable, bound)
            self.literals[2 * index + 1] = -self.literals[2 * index]

    def assume(self, literal: int) -> int:
        if literal == NONE:
            return self.proof.assume()
        return self.proof.assume(self._only(self.literals[literal]))

    def close(self, number: int) -> int:
        return self.proof.close(number)

    def fix_number(self, number: int) -> int:
        return self.proof.fix(self._only(number))

    def fix(self, clauses: Vector) -> int:
        if self.proof.enabled:
            self.proof.fix(self._hints(clauses, 0, clauses.size))
        return 0

    def harden(self, clause: int) -> int:
        return self.proof.harden(self.store.number[clause])

    def absorb(self, clause: int, subclause: int) -> int:
        return self.proof.absorb(self.store.number[clause], self.store.number[subclause])

    def merge(self, clause: int, target: int) -> int:
        return self.proof.merge(self.store.number[clause], self.store.number[target])

    def chain(self, weight: int, premises: Vector) -> int:
        if self.proof.enabled:
            numbers = self._hints(premises, 0, premises.size)
            self.proof.chain(weight, numbers, self.store.next_number)
        return 0

    def falsified(self, clause: int) -> int:
        return self.proof.core(self.store.weight[clause], self._only(self.store.number[clause]))

    def core(self, weight: int, hints: Vector, begin: int, end: int) -> int:
        if self.proof.enabled:
            self.proof.core(weight, self._hints(hints, begin, end))
        return 0

    def _only(self, item: int) -> Vector:
        self.written.size = 0
        self.written.push(item)
        return self.written

    def _hints(self, hints: Vector, place: int, end: int) -> Vector:
        """Translates hints[place:end] for the writer, leaving out the unnumbered clauses."""
        self.written.size = 0
        while place < end:
            hint = hints.items[place]
            if hint == LEMMA:
                place += 1
                self.written.push(LEMMA)
                self.written.push(self.literals[hints.items[place]])
            elif hint == END_LEMMA:
                self.written.push(END_LEMMA)
            elif self.store.number[hint] != UNNUMBERED:
                self.written.push(self.store.number[hint])
            place += 1
        return self.written
