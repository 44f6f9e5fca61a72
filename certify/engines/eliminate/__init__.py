"""Engine `eliminate`: saturates variable by variable, for formulas of low width."""

from collections.abc import Callable, Sequence

from certify.engines import Traits
from certify.engines.common.run import EngineError, Run
from certify.engines.common.suitability import Shape, Suitability
from certify.engines.common.work import MILLISECOND
from formats.values.formula import Formula

TRAITS = Traits(relies_on_models=False)

# An estimate counts the clauses, and the assignments to each variable's scope.
TRIVIAL_SIZE = 10_000  # up to this, elimination is sure to be quick
THIN_SIZE_PER_CLAUSE = 40  # up to this, its time grows in step with the formula
FEASIBLE_SIZE = 30_000_000  # past this, and past the line above, it is not tried
PREDICTABLE_WIDTH = 12  # up to this, the estimate holds for a Boolean formula
NARROW_WIDTH = 2  # up to this, long ranges cost far less than the estimate says

# Finding an order can take longer than another engine needs to finish. So before any engine has
# started it gets only this much of the work clock, and is not begun on a formula that is too long.
PLANNING_WORK = 60 * MILLISECOND
PLANNING_LITERALS = 200_000
UNPLANNED_SCORE = 0.3  # then the engine finds its order in its own turns


def suitability(shape: Shape) -> Suitability | None:
    left = PLANNING_WORK

    def should_stop(work: int) -> bool:
        nonlocal left
        left -= work
        return left < 0 or shape.should_stop()

    if len(shape.formula.signed) <= PLANNING_LITERALS:
        planned = _planned(shape.formula, should_stop)
        if left >= 0:
            return planned
    return Suitability(UNPLANNED_SCORE, "the width is low", {"trial": True})


def prove(run: Run, order: Sequence[int] | None = None, trial: bool = False) -> None:
    """With `trial`, it gives up unless it finds an order that looks feasible."""
    from certify.engines.eliminate import driver

    if trial:
        planned = _planned(run.formula, driver.spending(run))
        run.poll()
        if planned is None:
            raise EngineError("the formula is too wide")
        order, run.favour = planned.options["order"], planned.score / UNPLANNED_SCORE
    driver.prove(run, order)


def _planned(formula: Formula, should_stop: Callable[[int], bool]) -> Suitability | None:
    from certify.engines.eliminate.driver import estimate

    thin = TRIVIAL_SIZE + THIN_SIZE_PER_CLAUSE * len(formula)
    plan = estimate(formula, max(thin, FEASIBLE_SIZE), should_stop)
    if plan is None:
        return None
    options = {"order": plan.order}
    if plan.size > thin and plan.width > NARROW_WIDTH:
        return Suitability(0.4, f"the width is {plan.width}", options)
    # Wide buckets and long ranges can cost a hundred times the estimate.
    predictable = formula.is_boolean and plan.width <= PREDICTABLE_WIDTH
    sure = predictable or plan.size <= TRIVIAL_SIZE
    return Suitability(50 if sure else 2.5, f"the width is only {plan.width}", options)
