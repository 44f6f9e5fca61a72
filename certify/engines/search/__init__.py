"""Engine `search`: branch and bound after Max-DPLL and MaxSatz, with every inference certified.

At each node, `lower` is the cost that is already certain and `top` is the cost to beat. A node is
pruned when its lower bound reaches `top`. The compiled modules count their effort in *ticks*, of
about one visit to a clause each, which `searching` converts to work units.
"""

from functools import partial

from certify.engines import Traits
from certify.engines.common.run import Run
from certify.engines.common.suitability import DENSE_VARIABLES, Shape, Suitability
from certify.engines.search.constants import TOTAL_WEIGHT
from formats.quick_typing import Any

TRAITS = Traits(divides=True)


def suitability(shape: Shape) -> Suitability | None:
    if not shape.is_small or sum(shape.soft_weights) >= TOTAL_WEIGHT:
        return None
    if shape.is_dense:
        return Suitability(2, "few variables, and dense soft clauses")
    if not shape.is_short:
        return Suitability(0.1, "few variables, in many clauses")
    if shape.is_mostly_hard:
        return Suitability(
            0.95 if shape.formula.variables <= DENSE_VARIABLES else 0.5,
            "few variables, and mostly hard clauses",
        )
    return Suitability(1, "few variables, and mostly soft clauses")


def prove(run: Run, **options: Any) -> None:
    from certify.engines.search import driver

    if run.formula.rows:
        from certify.engines.common.rows.restating import prove_on_clauses

        return prove_on_clauses("search", partial(driver.prove, **options), run)
    driver.prove(run, **options)
