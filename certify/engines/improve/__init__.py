"""Engine `improve`: finds cheaper models, and proves nothing."""

from certify.engines import Traits
from certify.engines.common.run import Run
from certify.engines.common.suitability import Shape, Suitability

TRAITS = Traits(proves=False, relies_on_models=False)


def suitability(shape: Shape) -> Suitability:
    # Dense formulas go to `search`, which begins with a local search of its own.
    return Suitability(0.1 if shape.is_dense else 0.3, "it finds models")


def prove(run: Run) -> None:
    from certify.engines.improve import driver

    driver.improve(run)
