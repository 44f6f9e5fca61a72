"""Finds a refutation with the SAT solver, where the certificate holds none."""

import io
from collections.abc import Callable
from contextlib import suppress

import attrs

from certify.engines import cores
from certify.engines.common.run import EngineError, Run, Stopped
from certify.engines.common.sink import MemorySink
from certify.engines.common.writer import StepWriter
from certify.refutation.classical import Derived
from certify.refutation.extraction import Extractor, Finished
from certify.solving.certificate import Findings, write_certificate
from checker.kernel.state import State
from checker.replay import replay
from formats.proofs.certificate import read_steps
from formats.values.formula import Formula
from formats.values.weight import HARD


def search_refutation(formula: Formula, pulse: Callable[[], None]) -> Derived:
    """Refutes the clauses of weight above 0, which must be unsatisfiable together.

    `pulse` is called often, so that the caller can show progress.
    """
    hard = attrs.evolve(formula, weights=[weight and HARD for weight in formula.weights], top=HARD)

    def never_stop() -> bool:
        pulse()
        return False

    run = Run(hard, StepWriter(written := MemorySink()), never_stop)
    with suppress(Stopped):
        cores.prove(run)
    run.proof.flush()
    text, findings = io.BytesIO(), Findings(hard, run.model, run.cost, run.checkpoint)
    write_certificate(text, findings, [written.getvalue()[: run.checkpoint.size]], False)
    text.seek(0)
    lines = enumerate((line.rstrip() for line in text), 1)
    extractor = Extractor(hard, pulse)
    with suppress(Finished):
        replay(State(hard), formula.name, read_steps(formula.name, lines), [extractor])
    if extractor.empty is None:
        raise EngineError(f"{formula.name}: the SAT solver gave no refutation")
    return extractor.empty
