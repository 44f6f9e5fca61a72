"""The methods of finding a better model: clause weighting, annealing and SAT-based improvement.

Each works in slices, and starts from the run's best model. A walk is either of the first two.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial

from certify.engines.common.order import OrderEncoding
from certify.engines.common.run import Run
from certify.engines.improve.annealing import Annealing
from certify.engines.improve.chance import Chance
from certify.engines.improve.scores import MoveScores
from certify.engines.improve.weighting import Weighting
from certify.engines.improve.weights import IS_HARD, machine_weights
from formats.quick_typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from certify.engines.improve.sat_improvement import SatImprovement

# A method is given the number of steps that it may expect to run for. After each slice it yields
# the steps taken, and its best model if that has improved.
Slices: TypeAlias = Iterator[tuple[int, Sequence[int] | None]]
Method: TypeAlias = Callable[[float], Slices]

# The length of a slice of local search, in steps, before one is added for each literal.
SLICE_WORK = 100_000
# One tick of the SAT solver takes as long as this many steps of local search.
SAT_WORK_FACTOR = 4
# Costs on the work clock, for each literal of the formula, when a method is set up.
SCORES_WORK = 400
SAT_INSTANCE_WORK = 200
# Costs on the work clock, for each step of a walk and each tick of the SAT solver.
WEIGHTING_STEP_WORK = 5
ANNEALING_STEP_WORK = 12
SAT_TICK_WORK = 45
# A walk on more than CACHED_LITERALS literals waits for memory. Its steps cost one unit more for
# every LITERALS_PER_MISS beyond that, up to MISS_WORK.
CACHED_LITERALS = 400_000
LITERALS_PER_MISS = 65_000
MISS_WORK = 40
# The final temperature of annealing, as a fraction of the lightest weight.
COLDEST = 0.15


class LocalSearchState:
    """What the methods share and keep between episodes. Each part is built on first use."""

    def __init__(self, run: Run, order: OrderEncoding) -> None:
        self.run = run
        self.order = order
        self.weights = machine_weights(order)
        self.chance = Chance(run.seed)
        # Each better model costs a pass over the formula, so a slice is longer than that.
        self.slice_work = SLICE_WORK + len(run.formula.signed)
        uncached = max(0, len(run.formula.signed) - CACHED_LITERALS)
        self.miss_work = min(MISS_WORK, uncached // LITERALS_PER_MISS)
        self.exhausted = False  # Whether it is known that no better model can be found.
        self.trapped = False  # Whether SAT-based improvement has stalled and should start afresh.
        # The run's model as `sat_improvement` last saw it.
        self.given_to_sat: Sequence[int] | None = None

    def walks(self) -> list[Method]:
        # Each setting holds the arguments of `Weighting.begin`, which explains them.
        settings = (1, 0, 1000, 50), (3, 1, 100, 15), (1, 20, 50, 15)
        walks: list[Method] = [partial(self._weigh, each) for each in settings]
        mostly_soft = 2 * self.weights.count(IS_HARD) < len(self.weights)
        return [self._anneal, *walks] if mostly_soft else walks

    def sat_methods(self) -> list[Method]:
        # Each setting holds `patience` and `hopeful`, which `SatImprovement.advance` explains.
        settings = [(20, 0), (100, 0), (100, 1 << 30)] if IS_HARD in self.weights else [(30, 0)]
        return [partial(self._improve_by_sat, *each) for each in settings]

    def start_afresh(self) -> None:
        """Discards the SAT solver, with its cost limit and learned clauses.

        The next one starts from no model, and takes up the run's model only when that changes.
        """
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
    def sat_improvement(self) -> "SatImprovement":
        from certify.engines.improve.sat_improvement import SatImprovement
        from certify.engines.improve.sat_instance import SatInstance

        self.run.spend(SAT_INSTANCE_WORK * len(self.run.formula.signed))
        return SatImprovement(SatInstance(self.order, self.weights), self.chance)

    def _weigh(self, settings: tuple[int, int, int, int], expected: float) -> Slices:
        def advance(done: int, work: int) -> None:
            self.weighting.advance(work)
            self.run.spend((WEIGHTING_STEP_WORK + self.miss_work) * work)

        return self._walk(partial(self.weighting.begin, *settings), advance, expected)

    def _anneal(self, expected: float) -> Slices:
        """Cools geometrically over `expected` steps, then reheats and cools again."""
        annealing = self.annealing
        cooling = COLDEST * annealing.lightest / annealing.heaviest

        def advance(done: int, work: int) -> None:
            for part in range(8):
                stage = (done + part * work / 8) / expected % 1
                annealing.advance(work // 8, annealing.heaviest * cooling**stage)
            self.run.spend((ANNEALING_STEP_WORK + self.miss_work) * work)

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
            run.spend(SAT_TICK_WORK * self.slice_work // 2)
            self.trapped = sat_improvement.is_trapped()
            model = sat_improvement.best_model() if sat_improvement.best_cost < best else None
            yield self.slice_work // 2 * SAT_WORK_FACTOR, model
