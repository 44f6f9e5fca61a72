"""Alternates between the methods of finding better models, and favours those that succeed.

A method runs for one episode at a time. Its effort is counted in steps, which are about one visit
to a clause each. Its patience is the number of steps with no success that ends an episode.
"""

from collections.abc import Sequence

from certify.engines.common.order import OrderEncoding
from certify.engines.common.run import Run
from certify.engines.improve.methods import LocalSearchState, Method
from formats.quick_typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from certify.engines.improve.row_methods import RowSearchState

State: TypeAlias = "LocalSearchState | RowSearchState"

# A method's first patience, in steps: a fixed part, and a part for each literal of the formula.
FIRST_PATIENCE = 200_000
PATIENCE_PER_LITERAL = 10
GROWTH = 1.4  # Each failed episode multiplies the method's patience by this.
# A method's share of the work is in proportion to IDLE_WEIGHT * merit + success, where both merit
# and success are at most 1. So a method with no recent success still gets some.
IDLE_WEIGHT = 0.1
LEAST_MERIT = 0.1  # A method's merit never falls below this.
# A failed episode multiplies the method's success and merit by this.
FAILURE_DECAY = 0.7
# A successful episode multiplies every other method's merit by this.
MERIT_DECAY = 0.85
# Even an episode that keeps succeeding ends after this many times its method's patience.
LONGEST_EPISODE = 8


class MethodRecord:
    """How a method has fared, which decides when it runs next and for how long."""

    def __init__(self, method: Method, patience: float) -> None:
        self.method = method
        self.patience = patience
        self.success = 0.5  # A moving average of its recent successes.
        self.merit = 1.0  # Falls when it fails or another succeeds, and returns to 1 on a success.
        # Its steps so far, each divided by its share at the time. The method with the least runs
        # next.
        self.charged = 0.0


def improve(run: Run) -> None:
    """Returns when the run is finished, or no model can be better. A stop raises Stopped."""
    state = LocalSearchState(run, OrderEncoding(run.formula, run.poll))
    while not (run.finished or state.exhausted):
        if state.trapped:
            state.start_afresh()
        _alternate(state, [*state.walks(), *state.sat_methods()], float("inf"))


def improve_with_rows(run: Run) -> None:
    """As `improve`, for a formula whose rows are not all clauses."""
    from certify.engines.improve.row_methods import RowSearchState

    state = RowSearchState(run)
    _alternate(state, state.walks(), float("inf"))


def walk_briefly(run: Run, order: OrderEncoding, work: int) -> None:
    """Finds a first model for another engine, by about `work` steps of local search alone."""
    state = LocalSearchState(run, order)
    _alternate(state, state.walks(), work)


def _alternate(state: State, methods: Sequence[Method], budget: float) -> None:
    run = state.run
    patience = FIRST_PATIENCE + PATIENCE_PER_LITERAL * run.formula.size
    records = [MethodRecord(method, min(patience, budget / len(methods))) for method in methods]
    while budget > 0 and not (run.finished or state.exhausted or state.trapped):
        record = min(records, key=lambda each: each.charged)
        work, succeeded = _episode(state, record)
        budget -= work
        if succeeded:
            for each in records:
                each.success = each.success * 0.6 + 0.4 * (each is record)
                each.merit = 1.0 if each is record else max(LEAST_MERIT, each.merit * MERIT_DECAY)
        else:
            record.success *= FAILURE_DECAY
            record.merit = max(LEAST_MERIT, record.merit * FAILURE_DECAY)
            record.patience *= GROWTH
        record.charged += work / (IDLE_WEIGHT * record.merit + record.success)


def _episode(state: State, record: MethodRecord) -> tuple[int, bool]:
    """Runs one episode. Returns its steps, and whether the method bettered its own best model."""
    run = state.run
    work = last_success = 0
    for done, model in record.method(record.patience):
        work += done
        if model is not None:
            last_success = work
            run.statistics["models"] = run.statistics.get("models", 0) + run.offer(model)
        if (
            run.finished
            or work - last_success > record.patience
            or work > LONGEST_EPISODE * record.patience
        ):
            break
        run.poll()
    return work, last_success > 0
