# cython: boundscheck=False, cdivision=True
"""Local search on rows with dynamic penalties, in the line of Feasibility Jump and NuPBO.

It moves as clause weighting does (see weighting.py). A row counts with its shortfall, measured in
its mean coefficient. A general integer jumps to a value at which one of its rows is just met.
"""

from certify.engines.common.arrays import longs
from certify.engines.improve.chance import Chance
from certify.engines.improve.jump_scores import JumpScores
from certify.engines.improve.row_table import floats

TINY = 1e-7  # A score below this is taken for an error of rounding.
TARGET_SAMPLES = 4  # How many of a general integer's rows may suggest its next target.
ESCAPE_SAMPLES = 200  # How many cells of a missed row are looked at, to leave a local minimum.


class Jumping:
    def __init__(self, scores: JumpScores, chance: Chance) -> None:
        self.scores = scores
        self.chance = chance
        self.moved_at = longs(self.scores.variables)
        self.moves = self.samples = self.tenure = 0
        self.hard_step = self.ceiling = 0.0
        # What a row's penalty is raised by at a time. For the soft rows it is 1 on average.
        self.step = floats([0] * self.scores.rows)
        total, count = 0.0, 0
        for row in range(self.scores.rows):
            if self.scores.price[row] > 0:
                total += self.scores.price[row] * self.scores.scale[row]
                count += 1
        for row in range(self.scores.rows):
            soft = self.scores.price[row] > 0
            step = self.scores.price[row] * count / total if soft else 1 / self.scores.scale[row]
            self.step[row] = step

    def begin(
        self, hard_step: float, start: float, ceiling: float, samples: int, tenure: int
    ) -> int:
        """Resets the penalties, and takes the settings for an episode.

        The first four are as for `Weighting.begin`. A variable that has moved rests for about
        `tenure` moves, unless a missed row needs it.
        """
        scores = self.scores
        self.hard_step, self.ceiling, self.samples = hard_step, ceiling, samples
        self.tenure = tenure
        for row in range(scores.rows):
            scores.penalty[row] = self.step[row] * (start if scores.price[row] > 0 else hard_step)
        scores.recount()
        for variable in range(scores.variables):
            self._aim(variable, -1)
        return 0

    def advance(self, work: int) -> bool:
        """Moves for about `work` steps. Returns False if no row is missed, so no move can help."""
        scores = self.scores
        end = scores.work + work
        while scores.work < end:
            if scores.missed_hard.size + scores.missed_soft.size == 0:
                return False
            self.moves += 1
            scores.work += 10
            variable = self._improving_variable()
            if variable < 0:
                self._raise_penalties()
                variable = self._escape()
            if variable >= 0:
                self.moved_at[variable] = self.moves + self.chance.below(self.tenure + 1)
                scores.move(variable)
                self._aim(variable, -1)
        return True

    def _improving_variable(self) -> int:
        """The best of a sample of the variables with a positive score, or -1 if there is none."""
        scores, pool = self.scores, self.scores.promising
        best, tried = -1, 0
        while tried < min(self.samples, pool.size):
            few = pool.size <= self.samples
            variable = pool.items[tried if few else self.chance.below(pool.size)]
            scores.work += 2
            if scores.score[variable] <= TINY:
                pool.remove(variable)
                continue
            tried += 1
            if not self._rests(variable) and self._beats(variable, best):
                best = variable
        return best

    def _raise_penalties(self) -> None:
        scores = self.scores
        for place in range(scores.missed_hard.size):
            row = scores.missed_hard.items[place]
            scores.raise_penalty(row, self.hard_step * self.step[row])
        if scores.missed_hard.size == 0:
            scores.work += scores.missed_soft.size
            for place in range(scores.missed_soft.size):
                row = scores.missed_soft.items[place]
                if scores.penalty[row] < self.ceiling * self.step[row]:
                    scores.raise_penalty(row, self.step[row])

    def _escape(self) -> int:
        """The best variable that can help a random missed row, which is hard if any is, or -1."""
        scores = self.scores
        pool = scores.missed_hard if scores.missed_hard.size else scores.missed_soft
        row = pool.items[self.chance.below(pool.size)]
        first, size = scores.first_cell[row], scores.first_cell[row + 1] - scores.first_cell[row]
        best = -1
        for place in range(min(size, ESCAPE_SAMPLES)):
            cell = first + (place if size <= ESCAPE_SAMPLES else self.chance.below(size))
            variable = scores.variable[cell]
            scores.work += 2
            if scores.high[variable] - scores.low[variable] > 1:
                self._aim(variable, cell)
            if scores.change[cell] > 0 and self._beats(variable, best):
                best = variable
        return best

    def _aim(self, variable: int, needy: int) -> None:
        """Chooses the variable's target. If `needy` is a cell, the target must raise its term."""
        scores, value = self.scores, self.scores.value[variable]
        low, high = scores.low[variable], scores.high[variable]
        if high - low <= 1:
            scores.aim(variable, high if value == low else low)
            return
        first = scores.first_use[variable]
        uses = scores.first_use[variable + 1] - first
        best, best_gain = value, 0.0
        for attempt in range(-3, min(uses, TARGET_SAMPLES)):
            if attempt >= 0:
                use = attempt if uses <= TARGET_SAMPLES else self.chance.below(uses)
                target = self._suggestion(scores.cells[first + use])
            elif attempt == -1:
                target = value if needy < 0 else self._suggestion(needy)
            else:
                target = min(value + 1, high) if attempt == -2 else max(value - 1, low)
            if target in (value, best):
                continue
            if needy < 0 or scores.term(needy, target) > scores.term(needy, value):
                gain = scores.gain(variable, target)
                if best == value or gain > best_gain:
                    best, best_gain = target, gain
        if best != value or needy < 0:
            scores.aim(variable, best)

    def _suggestion(self, cell: int) -> int:
        """A value just across one of the cell's jumps, or the one at which its row is just met."""
        scores, variable = self.scores, self.scores.variable[cell]
        value, slope = scores.value[variable], scores.slope[cell]
        jumps = scores.first_jump[cell + 1] - scores.first_jump[cell]
        if jumps and (slope == 0 or self.chance.below(2) == 0):
            threshold = scores.threshold[scores.first_jump[cell] + self.chance.below(jumps)]
            wanted = threshold - 1.0 if value >= threshold else threshold + 0.0
        elif slope == 0:
            wanted = value + 0.0
        else:
            spare = scores.slack[scores.row[cell]] // abs(slope)
            wanted = value - spare if slope > 0 else value + spare
        return int(min(max(wanted, scores.low[variable]), scores.high[variable]))

    def _rests(self, variable: int) -> bool:
        return self.moves <= self.moved_at[variable]

    def _beats(self, variable: int, best: int) -> bool:
        """Whether the variable scores more than the best so far, or as much and moved earlier."""
        if best < 0:
            return True
        if self._rests(variable) != self._rests(best):
            return self._rests(best)
        lead = self.scores.score[variable] - self.scores.score[best]
        return lead > TINY or (lead > -TINY and self.moved_at[variable] < self.moved_at[best])
