"""Engine `linear`: branch and cut on the linear programming (LP) relaxation.

The LP is solved in floating point. Its dual solution is then rounded to integer multipliers, and
the bound is computed again from those exactly, so no proof depends on a float.

An *atom* is a 0/1 variable of the LP: a threshold `x >= k` of the order encoding, or the relaxation
variable of a soft clause. Its *price* is its coefficient in the objective.
"""

from certify.engines import Traits
from certify.engines.common.run import Run
from certify.engines.common.suitability import Shape, Suitability
from certify.engines.common.work import MILLISECOND
from formats.quick_typing import Any

TRAITS = Traits(takes_rows=True, divides=True, needs_cubes=True, import_work=150 * MILLISECOND)

ROWS_IMPORT_WORK = 15 * MILLISECOND  # rows need neither HiGHS nor NumPy
MOST_LITERALS = 1_500_000  # `auto` does not try the engine on more literal occurrences
VARIED_WEIGHTS = 20  # with this many distinct soft weights, the engine may be rated higher
FEW_PRICED = 0.3  # with a smaller share of variables that have a price, it is rated lowest
MOSTLY_PRICED = 0.9  # with a larger share, and varied weights, it is rated highest


def suitability(shape: Shape) -> Suitability | None:
    formula = shape.formula
    if formula.rows:
        return Suitability(2, "the formula has rows", import_work=ROWS_IMPORT_WORK)
    if len(formula.signed) > MOST_LITERALS or not shape.soft_weights or shape.is_dense:
        return None
    options = {"trial": True}
    if shape.priced_share < FEW_PRICED:
        return Suitability(0.1, "the linear relaxation is strong", options)
    varied = len(set(shape.soft_weights)) >= VARIED_WEIGHTS
    share = 1.5 if varied and shape.priced_share > MOSTLY_PRICED else 0.6
    return Suitability(share, "most costs are prices on variables", options)


def prove(run: Run, **options: Any) -> None:
    if run.formula.rows:
        from certify.engines.linear.integer.driver import prove

        return prove(run, **options)
    from certify.engines.linear import driver

    driver.prove(run, **options)
