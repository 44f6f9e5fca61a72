"""The methods of finding a better model of a formula with rows. methods.py explains methods."""

import math
from functools import partial

from certify.engines.common.run import Run
from certify.engines.improve.chance import Chance
from certify.engines.improve.jump_scores import JumpScores
from certify.engines.improve.jumping import Jumping
from certify.engines.improve.methods import SLICE_WORK, Method, Slices
from certify.engines.improve.row_table import RowTable

# Costs on the work clock.
TABLE_WORK = 600  # for each literal and term, when the search is set up
STEP_WORK = 6  # for each step of the search
# Each setting holds the arguments of `Jumping.begin`, which explains them. The first ignores the
# objective until it has a model, and the last stays near cheap assignments that miss a few rows.
SETTINGS = (1, 0, 1000, 50, 3), (1, 20, 50, 15, 10), (0.1, 5, 1e9, 50, 3)


class RowSearchState:
    """What the methods share and keep between episodes."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.scores = JumpScores(RowTable(run.formula, run.poll))
        self.jumping = Jumping(self.scores, Chance(run.seed))
        run.spend(TABLE_WORK * run.formula.size)
        # Each better model costs an exact pass over the formula, so a slice is longer than that.
        self.slice_work = SLICE_WORK + 20 * run.formula.size
        self.exhausted = False  # Whether no move can lead to a better model.
        self.trapped = False

    def walks(self) -> list[Method]:
        return [partial(self._jump, each) for each in SETTINGS]

    def _jump(self, settings: tuple[float, float, float, int, int], expected: float) -> Slices:
        run, scores = self.run, self.scores
        done = scores.work
        if run.model is not None:
            scores.take(run.model)
        self.jumping.begin(*settings)
        best = math.inf if run.model is None else scores.best_cost
        while not self.exhausted:
            self.exhausted = not self.jumping.advance(self.slice_work)
            work, done = scores.work - done, scores.work
            run.spend(STEP_WORK * work)
            yield work, scores.best_model() if scores.best_cost < best else None
            best = scores.best_cost
