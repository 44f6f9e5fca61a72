"""Engine `linear`: branch and cut on the linear relaxation. Floats propose, and integers decide."""

from typing import Any

from certify.engines import Traits
from certify.engines.common.run import Run
from certify.engines.common.suitability import Shape, Suitability
from certify.engines.common.work import MILLISECOND

TRAITS = Traits(divides=True, needs_cubes=True, import_work=150 * MILLISECOND)

MOST_LITERALS = 1_500_000
VARIED_WEIGHTS = 20


def suitability(shape: Shape) -> Suitability | None:
    formula = shape.formula
    if len(formula.signed) > MOST_LITERALS or not shape.soft_weights or shape.is_dense:
        return None
    options = {"trial": True}
    if shape.priced_share < 0.3:
        return Suitability(0.1, "the linear relaxation is strong", options)
    varied = len(set(shape.soft_weights)) >= VARIED_WEIGHTS
    share = 1.5 if varied and shape.priced_share > 0.9 else 0.6
    return Suitability(share, "most costs are prices on variables", options)


def prove(run: Run, **options: Any) -> None:
    from certify.engines.linear import driver

    driver.prove(run, **options)
