"""Engine `improve`: finds cheaper models, and proves nothing."""

from certify.engines import Traits
from certify.engines.common.run import Run
from certify.engines.common.suitability import Shape, Suitability

TRAITS = Traits(proves=False, takes_rows=True, relies_on_models=False)


def suitability(shape: Shape) -> Suitability:
    if shape.formula.rows:
        return Suitability(0.2, "it finds models", {"restate": False})
    # Dense formulas go to `search`, which begins with a local search of its own.
    return Suitability(0.1 if shape.is_dense else 0.3, "it finds models")


def prove(run: Run, restate: bool = True) -> None:
    """Without `restate`, the rows are already known not to be all clauses in disguise."""
    from certify.engines.improve import driver

    if not run.formula.rows:
        driver.improve(run)
    elif restate and (restatement := Shape(run.formula, run.stop_requested).restatement):
        restatement.prove(driver.improve, run, proves=False)
    else:
        driver.improve_with_rows(run)
