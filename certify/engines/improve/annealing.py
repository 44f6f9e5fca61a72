# cython: boundscheck=False, cdivision=True
"""Simulated annealing on the true weights, for formulas that are mostly soft clauses."""

import math
from array import array

from certify.engines.improve.chance import Chance
from certify.engines.improve.scores import MoveScores

PENALTY_BITS = 28  # Weights are scaled down to penalties of about this many bits at most.
LUCKS = 4096  # How many quantiles of the exponential distribution are tabulated.


class Annealing:
    """Makes random moves, and accepts them by the Metropolis rule.

    `lightest` and `heaviest` are the extreme penalties of soft clauses, from which the caller
    chooses the temperatures. A hard clause has twice the heaviest penalty.
    """

    def __init__(self, scores: MoveScores, chance: Chance) -> None:
        self.scores = scores
        self.chance = chance
        # A move is accepted if it costs less than the temperature times a random one of these
        # quantiles. That avoids computing an exponential for each move.
        self.luck = array("d", [math.log(LUCKS / (each + 0.5)) for each in range(LUCKS)])
        weights = {each for each in scores.weights() if each > 0} or {1}
        self.shift = max(0, max(weights).bit_length() - PENALTY_BITS)
        self.lightest = ((min(weights) - 1) >> self.shift) + 1
        self.heaviest = ((max(weights) - 1) >> self.shift) + 1

    def begin(self) -> int:
        scores = self.scores
        for clause in range(scores.clauses):
            hard = scores.weight[clause] < 0
            soft = ((scores.weight[clause] - 1) >> self.shift) + 1
            scores.penalty[clause] = 2 * self.heaviest if hard else soft
        return scores.recount()

    def advance(self, work: int, temperature: float) -> int:
        scores = self.scores
        end = scores.work + work
        while scores.work < end and scores.variables:
            variable = self.chance.below(scores.variables)
            first, here = scores.first_cell[variable], scores.cell[variable]
            target = first + self.chance.below(scores.first_cell[variable + 1] - first - 1)
            target += target >= here
            scores.work += 2
            allowed = temperature * self.luck[self.chance.below(LUCKS)]
            if scores.load[target] - scores.load[here] < allowed:
                scores.move(variable, target)
        return 0
