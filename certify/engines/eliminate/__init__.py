"""Engine `eliminate`: bucket elimination by MaxSAT resolution, for formulas of low width.

The variables are taken in a fixed order. The clauses on each one are resolved until no further step
on it is needed, and the clauses that no longer contain it are passed on to later variables. The
cost is exponential in the induced width of the order.

A clause is handled as a *box*: the assignments that falsify it, which form one interval of values
for each variable. `inputs` explains the *levels* in which intervals are given, and `ordering`
explains a variable's *scope* and its *cells*.
"""

from collections.abc import Callable, Sequence
from functools import partial

from certify.engines import Traits
from certify.engines.common.run import EngineError, Run
from certify.engines.common.suitability import SURE, Shape, Suitability
from certify.engines.common.work import MICROSECOND, MILLISECOND
from formats.values.formula import Formula

TRAITS = Traits(relies_on_models=False)

# The next three limits are on `Estimate.size`: the number of clauses plus the number of assignments
# to each variable's scope. Up to this size, elimination is sure to be quick.
TRIVIAL_SIZE = 10_000
# A formula is *thin* if its size is at most TRIVIAL_SIZE plus this much for each clause. Its time
# then grows linearly with its length.
THIN_SIZE_PER_CLAUSE = 40
# `auto` does not try elimination above this size, unless the formula is thin.
FEASIBLE_SIZE = 30_000_000
# Up to this induced width, the size predicts the time for a Boolean formula.
PREDICTABLE_WIDTH = 12
# Up to this induced width, variables with many values cost far less than the size suggests.
NARROW_WIDTH = 2

# Finding an order can take longer than another engine needs to finish. So `suitability`, which runs
# before any engine has started, may spend only this many work units on it.
PLANNING_WORK = 60 * MILLISECOND
# That is seldom enough for more variables than this, if each has more than so many occurrences.
# Such a formula gets only GLANCE_WORK, in which most that are far too wide show it.
PLANNED_VARIABLES = 30_000
SPARSE_OCCURRENCES = 6
GLANCE_WORK = 8 * MILLISECOND
# `suitability` does not look for an order in a formula with more literal occurrences than this.
PLANNING_LITERALS = 2_000_000
# The suitability when either limit is passed. The engine then finds its order in its own turns.
UNPLANNED_SCORE = 0.3
# A long formula of the shape of a strip is likely to be thin, so its order is worth more: this much
# for each literal, with no limit on their number.
STRIP_WORK = 3 * MICROSECOND
STRIP_LITERALS = 100_000  # A shorter strip is planned within PLANNING_WORK anyway.
STRIP_WIDTH = 48  # The widest strip, in variables.
SAMPLED_CLAUSES = 20_000  # Most formulas show within this many clauses that they are no strip.


def suitability(shape: Shape) -> Suitability | None:
    literals, is_strip = len(shape.formula.signed), _is_long_strip(shape)
    is_hopeless = PLANNED_VARIABLES < shape.formula.variables < literals // SPARSE_OCCURRENCES
    left = STRIP_WORK * literals if is_strip else GLANCE_WORK if is_hopeless else PLANNING_WORK

    def should_stop(work: int) -> bool:
        nonlocal left
        left -= work
        return left < 0 or shape.should_stop()

    if is_strip or literals <= PLANNING_LITERALS:
        planned = _planned(shape.formula, should_stop)
        if left >= 0:
            return planned
    return Suitability(UNPLANNED_SCORE, "the width is low", {"trial": True})


def _is_long_strip(shape: Shape) -> bool:
    """One of mostly hard clauses does not count, since `cores` is often quicker on it."""
    formula = shape.formula
    if len(formula.signed) < STRIP_LITERALS or shape.is_mostly_hard:
        return False
    from certify.engines.eliminate.graph import is_strip

    counts = min(len(formula), SAMPLED_CLAUSES), len(formula)
    return all(is_strip(formula, count, STRIP_WIDTH) for count in counts)


def prove(run: Run, order: Sequence[int] | None = None, trial: bool = False) -> None:
    """With `trial`, it gives up unless it finds an order that looks feasible."""
    from certify.engines.eliminate import driver

    if run.formula.rows:
        from certify.engines.common.rows.restating import prove_on_clauses

        return prove_on_clauses("eliminate", partial(prove, order=order, trial=trial), run)
    if trial:
        planned = _planned(run.formula, driver.spending(run))
        run.poll()
        if planned is None:
            raise EngineError("the formula is too wide")
        order, run.favour = planned.options["order"], planned.score / UNPLANNED_SCORE
    driver.prove(run, order)


def _planned(formula: Formula, should_stop: Callable[[int], bool]) -> Suitability | None:
    """Finds an order and rates the engine by its size. Gives None if too wide or stopped."""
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
    return Suitability(SURE if sure else 2.5, f"the width is only {plan.width}", options)
