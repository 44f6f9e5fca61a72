# cython: boundscheck=False, cdivision=True
"""MaxSAT resolution along a list of clauses. Every rule of the search is such a chain."""

from certify.engines.common.vector import Vector
from certify.engines.search.constants import INFINITE, NONE
from certify.engines.search.encoding import UNNUMBERED
from certify.engines.search.log import StepLog
from certify.engines.search.residual import Residual
from certify.engines.search.store import ClauseStore


class Chains:
    """Applies MaxSAT resolution to the clauses in `premises`, in the store and in the proof."""

    def __init__(
        self, store: ClauseStore, residual: Residual, log: StepLog, many_valued: bool
    ) -> None:
        self.store = store
        self.residual = residual
        self.log = log
        self.many_valued = many_valued
        self.premises = Vector()
        self.resolvent = Vector()
        self.premise = Vector()
        self.conclusion = Vector()
        self.narrowed = Vector()

    def of_pair(self, one: int, other: int) -> int:
        """Makes these two clauses the premises."""
        self.premises.size = 0
        self.premises.push(one)
        return self.premises.push(other)

    def is_valid(self) -> bool:
        """Whether the checker, which resolves intervals, accepts the premises as a chain.

        At each step the intervals of exactly one variable must be disjoint, and these must touch.
        """
        if not self.many_valued:
            return True
        for place in range(self.premises.size):
            if self.store.number[self.premises.items[place]] == UNNUMBERED:
                return False
        self.store.open_part(self.premises.items[0], self.resolvent)
        for place in range(1, self.premises.size):
            self.store.open_part(self.premises.items[place], self.premise)
            pivot = self._pivot()
            if pivot == NONE:
                return False
            for index in range(self.premise.size):
                literal = self.premise.items[index]
                if literal >> 1 != pivot and self._covers(self.resolvent, literal ^ 1):
                    return False
            self._cut(pivot)
        return True

    def apply(self) -> int:
        """Resolves `premises` in order, with as much weight as they all can spare."""
        store = self.store
        weight = INFINITE
        for place in range(self.premises.size):
            weight = min(weight, store.spare[self.premises.items[place]])
        self.log.chain(weight, self.premises)
        for place in range(self.premises.size):
            store.change_weight(self.premises.items[place], -weight)
        resolvent_hard = store.weight[self.premises.items[0]] == INFINITE
        store.open_part(self.premises.items[0], self.resolvent)
        for place in range(1, self.premises.size):
            premise_hard = store.weight[self.premises.items[place]] == INFINITE
            store.open_part(self.premises.items[place], self.premise)
            pivot = self._pivot()
            if not resolvent_hard:
                self._extend(self.resolvent, self.premise, pivot, weight)
            if not premise_hard:
                self._extend(self.premise, self.resolvent, pivot, weight)
            self._cut(pivot)
            resolvent_hard = resolvent_hard and premise_hard
        return self.residual.derive(self.resolvent, weight)

    def _pivot(self) -> int:
        for place in range(self.premise.size):
            for index in range(self.resolvent.size):
                if self.premise.items[place] == self.resolvent.items[index] ^ 1:
                    return self.premise.items[place] >> 1
        return NONE

    def _extend(self, base: Vector, other: Vector, pivot: int, weight: int) -> int:
        """Derives the compensation clauses base or b1 or ... or not bi, for each bi of other."""
        conclusion = self.conclusion
        conclusion.size = 0
        for place in range(other.size):
            literal = other.items[place]
            if literal >> 1 == pivot or self._covers(base, literal):
                continue
            if conclusion.size == 0:
                for index in range(base.size):
                    conclusion.push(base.items[index])
            if self.many_valued:
                self.narrowed.size = 0
                for index in range(conclusion.size):
                    self.narrowed.push(conclusion.items[index])
                self._add(self.narrowed, literal ^ 1)
                self.residual.derive(self.narrowed, weight)
                self._add(conclusion, literal)
            else:
                conclusion.push(literal ^ 1)
                self.residual.derive(conclusion, weight)
                conclusion.items[conclusion.size - 1] = literal
        return 0

    def _cut(self, pivot: int) -> int:
        """Replaces `resolvent` by its resolvent with `premise`."""
        kept = 0
        for place in range(self.resolvent.size):
            if self.resolvent.items[place] >> 1 != pivot:
                self.resolvent.items[kept] = self.resolvent.items[place]
                kept += 1
        self.resolvent.size = kept
        for place in range(self.premise.size):
            literal = self.premise.items[place]
            if literal >> 1 != pivot and not self._covers(self.resolvent, literal):
                self._add(self.resolvent, literal)
        return 0

    def _add(self, clause: Vector, literal: int) -> int:
        """Adds an uncovered literal to a sorted clause, in place of any that implies it."""
        for place in range(clause.size):
            if self._implies(clause.items[place], literal):
                clause.items[place] = literal
                return 0
        return clause.insert_sorted(literal)

    def _covers(self, clause: Vector, literal: int) -> bool:
        """Whether the literal implies one of the clause's."""
        place = 0
        while place < clause.size and not self._implies(literal, clause.items[place]):
            place += 1
        return place < clause.size

    def _implies(self, one: int, other: int) -> bool:
        """Whether two literals bound one variable from the same side, the first as tightly."""
        if (one ^ other) & 1 or self.store.source[one >> 1] != self.store.source[other >> 1]:
            return False
        return one <= other if one & 1 else one >= other
