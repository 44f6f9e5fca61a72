"""Puts a certificate together from the best model and one engine's steps."""

from collections.abc import Iterable, Sequence

from certify.engines.common.run import Checkpoint
from certify.engines.common.sink import MemorySink
from certify.engines.common.writer import StepWriter, values_text
from certify.solving.result import Status
from formats.quick_typing import IO
from formats.values.formula import Formula
from formats.values.records import frozen
from formats.values.weight import HARD, Weight


@frozen
class Findings:
    """What a run has found: its best model, that model's cost, and its best proof's checkpoint."""

    formula: Formula
    model: Sequence[int] | None
    cost: Weight
    checkpoint: Checkpoint

    @property
    def lower(self) -> Weight:
        return min(self.checkpoint.bound, self.cost)

    @property
    def status(self) -> Status:
        solved = self.lower >= min(self.cost, self.formula.top)
        if self.model is not None:
            return Status.OPTIMUM if solved else Status.SATISFIABLE
        return Status.UNSATISFIABLE if solved else Status.UNKNOWN


def write_certificate(
    sink: IO[bytes], findings: Findings, steps: Iterable[bytes], model_first: bool
) -> int:
    """Writes the certificate, and returns its size in bytes.

    The model may be cheaper than any that the engine knew when it wrote the steps. They stay valid.
    """
    writer, version = StepWriter(sink), findings.checkpoint.version
    writer.header(version)
    if findings.model is not None and model_first:
        writer.model(findings.model, findings.formula.is_boolean)
    for block in steps:
        writer.splice(block, version)
    if findings.model is not None and not model_first:
        writer.model(findings.model, findings.formula.is_boolean)
    match findings.status:
        case Status.OPTIMUM:
            writer.conclude_optimum(findings.cost)
        case Status.UNSATISFIABLE:
            writer.conclude_unsatisfiable()
        case _:
            writer.conclude_bounds(findings.lower, findings.cost)
    writer.flush()
    return writer.size()


def model_text(formula: Formula, model: Sequence[int]) -> bytes:
    return values_text(model, formula.is_boolean)


def nothing_proved() -> bytes:
    """A certificate that is valid for every formula, even for one that has not been read."""
    writer = StepWriter(sink := MemorySink())
    writer.header(writer.version)
    writer.top(0)
    writer.conclude_bounds(0, HARD)
    writer.flush()
    return sink.getvalue()
