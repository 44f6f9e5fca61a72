"""Tries the ways to a better model in turn, and gives most work to those that succeed."""

from collections.abc import Sequence

from certify.engines.common.order import OrderEncoding
from certify.engines.common.run import Run
from certify.engines.improve.methods import LocalSearchState, Method

# An episode ends after so much work with no success, which grows as a method keeps failing.
FIRST_PATIENCE = 200_000
PATIENCE_PER_LITERAL = 10
GROWTH = 1.4
IDLE_WEIGHT = 0.1  # beside at most 1 for success
LEAST_MERIT = 0.1
STEP_WORK = 5  # on the work clock, for each unit that a method counts


class MethodRecord:
    def __init__(self, method: Method, patience: float) -> None:
        self.method = method
        self.patience = patience
        self.success = 0.5
        self.merit = 1.0  # falls as others succeed and as it fails, but never to nothing
        self.charged = 0.0


def improve(run: Run) -> None:
    """Returns when the run is finished, or no model can be better. A stop raises Stopped."""
    state = LocalSearchState(run, OrderEncoding(run.formula, run.poll))
    while not (run.finished or state.exhausted):
        if state.trapped:
            state.start_afresh()
        _alternate(state, [*state.walks(), *state.sat_methods()], float("inf"))


def walk_briefly(run: Run, order: OrderEncoding, work: int) -> None:
    """A first model for another engine, by local search alone."""
    state = LocalSearchState(run, order)
    _alternate(state, state.walks(), work)


def _alternate(state: LocalSearchState, methods: Sequence[Method], budget: float) -> None:
    run = state.run
    patience = FIRST_PATIENCE + PATIENCE_PER_LITERAL * len(run.formula.signed)
    records = [MethodRecord(method, min(patience, budget / len(methods))) for method in methods]
    while budget > 0 and not (run.finished or state.exhausted or state.trapped):
        record = min(records, key=lambda each: each.charged)
        work, succeeded = _episode(state, record)
        budget -= work
        if succeeded:
            for each in records:
                each.success = each.success * 0.6 + 0.4 * (each is record)
                each.merit = 1.0 if each is record else max(LEAST_MERIT, each.merit * 0.85)
        else:
            record.success *= 0.7
            record.merit = max(LEAST_MERIT, record.merit * 0.7)
            record.patience *= GROWTH
        record.charged += work / (IDLE_WEIGHT * record.merit + record.success)


def _episode(state: LocalSearchState, record: MethodRecord) -> tuple[int, bool]:
    """The work done, and whether the method bettered its own best model."""
    run = state.run
    work = last_success = 0
    for done, model in record.method(record.patience):
        work += done
        run.spend(STEP_WORK * done)
        if model is not None:
            last_success = work
            run.statistics["models"] = run.statistics.get("models", 0) + run.offer(model)
        if run.finished or work - last_success > record.patience or work > 8 * record.patience:
            break
        run.poll()
    return work, last_success > 0
