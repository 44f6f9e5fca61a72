"""Engine `search`: branch and bound after Max-DPLL and MaxSatz, with every inference certified."""

from typing import Any

from certify.engines import Traits
from certify.engines.common.bidding import DENSE_VARIABLES, Bid, Shape
from certify.engines.common.run import Run
from certify.engines.search.constants import TOTAL_WEIGHT

TRAITS = Traits(divides=True)


def bid(shape: Shape) -> Bid | None:
    if not shape.is_small or sum(shape.soft_weights) >= TOTAL_WEIGHT:
        return None
    if shape.is_dense:
        return Bid(2, "few variables, and dense soft clauses")
    if not shape.is_short:
        return Bid(0.1, "few variables, in many clauses")
    if shape.is_mostly_hard:
        return Bid(
            0.95 if shape.formula.variables <= DENSE_VARIABLES else 0.5,
            "few variables, and mostly hard clauses",
        )
    return Bid(1, "few variables, and mostly soft clauses")


def prove(run: Run, **options: Any) -> None:
    from certify.engines.search import driver

    driver.prove(run, **options)
