"""The core-guided engine, for large formulas that are mostly hard clauses."""

from certify.engines import Traits
from certify.engines.common.run import Run
from certify.engines.common.suitability import Shape, Suitability

TRAITS = Traits()


def suitability(shape: Shape) -> Suitability:
    if not shape.is_small:
        return Suitability(1, "the formula is large")
    if shape.is_dense:
        return Suitability(0.03, "few variables, and dense soft clauses")
    if not shape.is_short:
        return Suitability(1, "few variables, in many clauses")
    if shape.is_mostly_hard:
        return Suitability(1, "few variables, and mostly hard clauses")
    return Suitability(0.7, "few variables, and mostly soft clauses")


def prove(run: Run) -> None:
    from certify.engines.cores import driver

    driver.prove(run)
