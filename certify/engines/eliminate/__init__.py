"""Engine `eliminate`: saturates variable by variable, for formulas of low width."""

from collections.abc import Sequence

from certify.engines import Traits
from certify.engines.common.run import Run
from certify.engines.common.suitability import Shape, Suitability

TRAITS = Traits(relies_on_models=False)

# Work counts clauses, and the assignments to each variable's scope.
TRIVIAL_WORK = 10_000
THIN_WORK_PER_CLAUSE = 40
FEASIBLE_WORK = 30_000_000
PREDICTABLE_WIDTH = 12
NARROW_WIDTH = 2  # here long ranges cost far less than the estimate


def suitability(shape: Shape) -> Suitability | None:
    from certify.engines.eliminate.driver import estimate

    formula = shape.formula
    thin = TRIVIAL_WORK + THIN_WORK_PER_CLAUSE * len(formula)
    plan = estimate(formula, max(thin, FEASIBLE_WORK), shape.should_stop)
    if plan is None:
        return None
    options = {"order": plan.order}
    if plan.work > thin and plan.width > NARROW_WIDTH:
        return Suitability(0.4, f"the width is {plan.width}", options)
    # Wide buckets and long ranges can cost a hundred times the estimate.
    predictable = formula.is_boolean and plan.width <= PREDICTABLE_WIDTH
    sure = predictable or plan.work <= TRIVIAL_WORK
    return Suitability(50 if sure else 2.5, f"the width is only {plan.width}", options)


def prove(run: Run, order: Sequence[int] | None = None) -> None:
    from certify.engines.eliminate import driver

    driver.prove(run, order)
