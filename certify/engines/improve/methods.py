"""The ways to a better model. Each works in slices, and takes up the run's best model."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import TypeAlias

from certify.engines.common.order import OrderEncoding
from certify.engines.common.run import Run
from certify.engines.improve.annealing import Annealing
from certify.engines.improve.chance import Chance
from certify.engines.improve.sat_improvement import SatImprovement
from certify.engines.improve.sat_instance import SatInstance
from certify.engines.improve.scores import MoveScores
from certify.engines.improve.weighting import Weighting
from certify.engines.improve.weights import IS_HARD, machine_weights

# Given the work that it may expect, a method yields each slice's work and any new best model.
Slices: TypeAlias = Iterator[tuple[int, Sequence[int] | None]]
Method: TypeAlias = Callable[[float], Slices]

SLICE_WORK = 100_000
SAT_WORK_FACTOR = 4  # a unit of the solver's work takes as long as so many of a walk's
# Costs on the work clock, for each literal of the formula, when a method is set up.
SCORES_WORK = 100
SAT_INSTANCE_WORK = 200
COLDEST = 0.15  # of the lightest weight


class LocalSearchState:
    def __init__(self, run: Run, order: OrderEncoding) -> None:
        self.run = run
        self.order = order
        self.weights = machine_weights(order)
        self.chance = Chance(run.seed)
        # Each better model costs a pass over the formula, so a slice is longer than that.
        self.slice_work = SLICE_WORK + len(run.formula.signed)
        self.exhausted = False  # no model is better than the best
        self.trapped = False  # `sat_improvement` has long found none
        self.given_to_sat: Sequence[int] | None = (
            None  # the run's model as `sat_improvement` last saw it
        )

    def walks(self) -> list[Method]:
        # The step of a hard clause, the start and ceiling of a soft one, and the sample's size.
        settings = (1, 0, 1000, 50), (3, 1, 100, 15), (1, 20, 50, 15)
        walks: list[Method] = [partial(self._weigh, each) for each in settings]
        mostly_soft = 2 * self.weights.count(IS_HARD) < len(self.weights)
        return [self._anneal, *walks] if mostly_soft else walks

    def sat_methods(self) -> list[Method]:
        # An attempt's conflicts, and how many false soft clauses it hopes to mend besides one.
        settings = [(20, 0), (100, 0), (100, 1 << 30)] if IS_HARD in self.weights else [(30, 0)]
        return [partial(self._improve_by_sat, *each) for each in settings]

    def start_afresh(self) -> None:
        """The next sat_improvement descends from nothing, until the run has a new model."""
        del self.sat_improvement
        self.trapped = False

    @cached_property
    def scores(self) -> MoveScores:
        self.run.spend(SCORES_WORK * len(self.run.formula.signed))
        return MoveScores(self.order, self.weights)

    @cached_property
    def weighting(self) -> Weighting:
        return Weighting(self.scores, self.chance)

    @cached_property
    def annealing(self) -> Annealing:
        return Annealing(self.scores, self.chance)

    @cached_property
    def sat_improvement(self) -> SatImprovement:
        self.run.spend(SAT_INSTANCE_WORK * len(self.run.formula.signed))
        return SatImprovement(SatInstance(self.order, self.weights), self.chance)

    def _weigh(self, settings: tuple[int, int, int, int], expected: float) -> Slices:
        begin = partial(self.weighting.begin, *settings)
        return self._walk(begin, lambda done, work: self.weighting.advance(work), expected)

    def _anneal(self, expected: float) -> Slices:
        annealing = self.annealing
        cooling = COLDEST * annealing.lightest / annealing.heaviest

        def advance(done: int, work: int) -> None:
            for part in range(8):
                stage = (done + part * work / 8) / expected % 1
                annealing.advance(work // 8, annealing.heaviest * cooling**stage)

        return self._walk(annealing.begin, advance, expected)

    def _walk(
        self, begin: Callable[[], object], advance: Callable[[int, int], object], expected: float
    ) -> Slices:
        scores, work = self.scores, min(self.slice_work, int(expected) + 8)
        best, done = scores.best_cost, 0
        if self.run.model is not None:
            scores.take_best(self.run.model)
        begin()
        best = best if self.run.model is None else scores.best_cost
        while True:
            advance(done, work)
            done += work
            yield work, scores.best_model() if scores.best_cost < best else None
            best = scores.best_cost
            self.exhausted |= best == 0
            if self.exhausted:
                return

    def _improve_by_sat(self, patience: int, hopeful: int, expected: float) -> Slices:
        sat_improvement, run = self.sat_improvement, self.run
        while not (self.exhausted or self.trapped):
            if run.model is not None and run.model is not self.given_to_sat:
                sat_improvement.take_best(run.model)
                self.given_to_sat = run.model
            best = sat_improvement.best_cost
            self.exhausted = not sat_improvement.advance(self.slice_work // 2, patience, hopeful)
            self.trapped = sat_improvement.is_trapped()
            model = sat_improvement.best_model() if sat_improvement.best_cost < best else None
            yield self.slice_work // 2 * SAT_WORK_FACTOR, model
