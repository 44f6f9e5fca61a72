# cython: boundscheck=False, cdivision=True
"""Clause-weighting local search, in the line of SATLike, NuWLS and SPB-MaxSAT.

Each move lowers the total penalty of the false clauses, while such a move exists. At a local
minimum, the penalties of the false hard clauses are raised. If none is false, the assignment is a
model that is no better than the best, so the penalties of the false soft clauses are raised.
"""

from certify.engines.common.arrays import longs
from certify.engines.improve.chance import Chance
from certify.engines.improve.scores import MoveScores

# The amount by which the penalty of a soft clause of average weight is raised at a time.
UNIT = 256


class Weighting:
    def __init__(self, scores: MoveScores, chance: Chance) -> None:
        self.scores = scores
        self.chance = chance
        self.moved_at = longs(self.scores.variables)
        self.moves = 0
        self.step = longs(self.scores.clauses)
        self.hard_step = self.samples = self.ceiling = 0
        total, count = 0.0, 0
        for clause in range(self.scores.clauses):
            if self.scores.weight[clause] > 0:
                total += self.scores.weight[clause]
                count += 1
        for clause in range(self.scores.clauses):
            if self.scores.weight[clause] > 0:
                self.step[clause] = 1 + int(UNIT * (self.scores.weight[clause] / total) * count)

    def begin(self, hard_step: int, start: int, ceiling: int, samples: int) -> int:
        """Resets the penalties, and takes the settings for an episode.

        A hard clause's penalty starts at `hard_step` times UNIT, and rises by as much each time. A
        soft clause's increment is in proportion to its weight, and its penalty goes from `start` to
        `ceiling` increments. Each move is the best of `samples` improving variables.
        """
        self.hard_step, self.ceiling, self.samples = hard_step * UNIT, ceiling, samples
        for clause in range(self.scores.clauses):
            hard = self.scores.weight[clause] < 0
            self.scores.penalty[clause] = self.hard_step if hard else start * self.step[clause]
        return self.scores.recount()

    def advance(self, work: int) -> int:
        scores = self.scores
        end = scores.work + work
        while scores.work < end and scores.false_hard.size + scores.false_soft.size:
            self.moves += 1
            variable = self._improving_variable()
            if variable < 0:
                self._raise_penalties()
                variable = self._escape()
            self.moved_at[variable] = self.moves
            scores.move(variable, scores.best_move(variable, self.moves))
        return 0

    def _improving_variable(self) -> int:
        """The best of a sample of the variables with an improving move, or -1 if there is none."""
        scores, pool = self.scores, self.scores.promising
        best, best_gain, tried = -1, 0, 0
        while tried < min(self.samples, pool.size):
            few = pool.size <= self.samples
            variable = pool.items[tried if few else self.chance.below(pool.size)]
            gain = self._gain(variable)
            scores.work += 1
            if gain <= 0:
                pool.remove(variable)
                continue
            tried += 1
            if self._beats(variable, gain, best, best_gain):
                best, best_gain = variable, gain
        return best

    def _raise_penalties(self) -> None:
        scores = self.scores
        for place in range(scores.false_hard.size):
            scores.raise_penalty(scores.false_hard.items[place], self.hard_step)
        if scores.false_hard.size == 0:
            scores.work += scores.false_soft.size
            for place in range(scores.false_soft.size):
                clause = scores.false_soft.items[place]
                if scores.penalty[clause] < self.ceiling * self.step[clause]:
                    scores.raise_penalty(clause, self.step[clause])

    def _escape(self) -> int:
        """The best variable of a random false clause, which is a hard one if there is any."""
        scores = self.scores
        pool = scores.false_hard if scores.false_hard.size else scores.false_soft
        clause = pool.items[self.chance.below(pool.size)]
        best, best_gain = -1, 0
        for part in range(scores.first_part[clause], scores.first_part[clause + 1]):
            variable = scores.variable[part]
            gain = self._gain(variable)
            scores.work += 1
            if self._beats(variable, gain, best, best_gain):
                best, best_gain = variable, gain
        return best

    def _gain(self, variable: int) -> int:
        scores = self.scores
        return scores.load[scores.cell[variable]] - scores.load[scores.best_move(variable, 0)]

    def _beats(self, variable: int, gain: int, best: int, best_gain: int) -> bool:
        """Whether the variable gains more than the best so far, or as much and moved longer ago."""
        if best < 0 or gain > best_gain:
            return True
        return gain == best_gain and self.moved_at[variable] < self.moved_at[best]
