# cython: boundscheck=False, cdivision=True
"""Chooses the next literal, after the dominance rules have assigned what needs no branch."""

from array import array

from certify.engines.common.arrays import longs
from certify.engines.common.vector import Vector
from certify.engines.search.chains import Chains
from certify.engines.search.constants import AGAIN, INFINITE, NONE
from certify.engines.search.encoding import UNNUMBERED
from certify.engines.search.inference import Inference
from certify.engines.search.residual import Occurrences, Residual
from certify.engines.search.store import ClauseStore

# Weights are scaled down to this many bits, so that the product of two scores fits in 64 bits.
SCORE_BITS = 24
# The most literals of a clause that a dominating unit is resolved with. The conclusions grow with
# the square of its length, and those of a longer one could use up the checker's room.
DOMINATED_LENGTH = 32


class Brancher:
    """The branching heuristic, with the pure literal and dominating unit clause rules."""

    def __init__(self, chains: Chains, inference: Inference, total_weight: int) -> None:
        self.store: ClauseStore = chains.store
        self.residual: Residual = chains.residual
        self.chains = chains
        self.dominance = inference.dominance
        self.factors = array("q", inference.branching_factors)
        self.shift = max(0, total_weight.bit_length() - SCORE_BITS)
        self.load = longs(2 * self.store.variables)  # each literal's weight in all its clauses
        self.score = longs(2 * self.store.variables)
        self.opposing = Vector()

    def choose(self) -> int:
        """Gives the literal to try first, or NONE if no clause is left.

        It gives AGAIN if the dominance rules have changed the node and left nothing to branch on.
        """
        store = self.store
        self._weigh()
        assigned = store.trail.size
        best, best_score = NONE, 0
        for variable in range(store.variables):
            literal = 2 * variable
            if store.value[literal] or not (self.load[literal] or self.load[literal + 1]):
                continue
            if self.dominance and (self._dominates(literal) or self._dominates(literal + 1)):
                continue
            positive, negative = self.score[literal], self.score[literal + 1]
            score = positive * negative * 8 + positive + negative + 1
            if score > best_score:
                best, best_score = literal + (positive <= negative), score
        if store.lower >= store.top or (best == NONE and store.trail.size > assigned):
            return AGAIN
        return best

    def _weigh(self) -> None:
        """Scores each literal as MaxSatz does: by its clauses' weights, times a length factor."""
        store = self.store
        for literal in range(2 * store.variables):
            self.load[literal] = self.score[literal] = 0
        # No clause can cost more than the gap, which also gives hard clauses a fair share.
        cap = min(((store.top - store.lower) >> self.shift) + 1, 1 << SCORE_BITS)
        for index in range(store.active.size):
            clause = store.active.items[index]
            weight = store.weight[clause]
            if weight == 0:
                continue
            factor = self.factors[min(store.length[clause], 3) - 1]
            share = min(((weight - 1) >> self.shift) + 1, cap) * factor
            if store.number[clause] == UNNUMBERED:
                share = 0
            for place in range(store.start[clause], store.start[clause + 1]):
                literal = store.literals[place]
                self.load[literal] = min(self.load[literal] + weight, INFINITE)
                self.score[literal] = min(self.score[literal] + share, 1 << 29)

    def _dominates(self, literal: int) -> bool:
        """Assigns a literal that is pure, or whose unit outweighs every opposing clause.

        The unit is resolved with those clauses, which leaves the literal pure. A pure literal
        needs no step: its clauses are never cited again.
        """
        against = self.load[literal ^ 1]
        if against == INFINITE or against > self.residual.unit_weight(literal):
            return False
        self.opposing.size = 0
        if self.residual.unit_weight(literal ^ 1):
            self.opposing.push(self.residual.unit_of[literal ^ 1])
        self._collect(self.residual.binary, literal ^ 1)
        self._collect(self.residual.longer, literal ^ 1)
        unit = self.residual.unit_of[literal]
        for place in range(self.opposing.size):
            self.chains.of_pair(unit, self.opposing.items[place])
            too_long = self.store.length[self.opposing.items[place]] > DOMINATED_LENGTH
            if too_long or not self.chains.is_valid():
                return False
        for place in range(self.opposing.size):
            clause = self.opposing.items[place]
            self.store.spare[clause] = self.store.weight[clause]
            self.store.spare[unit] = self.store.weight[unit]
            self.chains.of_pair(unit, clause)
            self.chains.apply()
        self.store.assign(literal)
        return True

    def _collect(self, lists: Occurrences, literal: int) -> int:
        place = lists.begin[literal]
        while place < lists.end[literal]:
            clause = lists.pool[place]
            if self.store.weight[clause] and not self._is_satisfied(clause):
                self.opposing.push(clause)
            place += lists.stride
        return 0

    def _is_satisfied(self, clause: int) -> bool:
        place, end = self.store.start[clause], self.store.start[clause + 1]
        while place < end and self.store.value[self.store.literals[place]] <= 0:
            place += 1
        return place < end
