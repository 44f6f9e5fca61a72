"""The core-guided engine, for large formulas that are mostly hard clauses."""

from certify.engines import Traits
from certify.engines.common.run import Run
from certify.engines.common.suitability import Shape, Suitability
from formats.values.records import evolve

TRAITS = Traits(takes_rows=True)

# In a formula with rows, these shares of the variables that have a price, and of the constraints
# that are clauses, suggest a problem of logic, whose linear relaxation is weak.
FEW_PRICED = 0.4
MOSTLY_CLAUSES = 0.9


def suitability(shape: Shape) -> Suitability:
    if shape.formula.rows:
        return evolve(_suitability_for_rows(shape), options={"restate": False})
    if not shape.is_small:
        return Suitability(1, "the formula is large")
    if shape.is_dense:
        return Suitability(0.03, "few variables, and dense soft clauses")
    if not shape.is_short:
        return Suitability(1, "few variables, in many clauses")
    if shape.is_mostly_hard:
        return Suitability(1, "few variables, and mostly hard clauses")
    return Suitability(0.7, "few variables, and mostly soft clauses")


def _suitability_for_rows(shape: Shape) -> Suitability:
    """`linear` rates every formula with rows at 2, so the favourite needs a higher score."""
    if not shape.soft_weights:
        return Suitability(2.5, "there is no objective")
    if shape.priced_share < FEW_PRICED:
        if shape.clause_share >= MOSTLY_CLAUSES:
            return Suitability(2.5, "the rows are mostly clauses, and few variables have a price")
        return Suitability(0.6, "few variables have a price")
    if len(set(shape.soft_weights)) == 1:
        return Suitability(0.4, "all costs are equal")
    return Suitability(0.1, "the linear relaxation is weak")


def prove(run: Run, restate: bool = True) -> None:
    """Without `restate`, the rows are already known not to be all clauses in disguise."""
    from certify.engines.cores import driver

    shape = Shape(run.formula, run.stop_requested)
    if run.formula.rows and restate and shape.restatement:
        return shape.restatement.prove(driver.prove, run)
    driver.prove(run)
