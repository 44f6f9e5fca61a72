"""Replays only the selected steps on the kernel, after the compiled replay has skipped ahead."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from certify.explanation.kernel_state import apply_accepted, first_state
from certify.explanation.progress import progress
from certify.explanation.record import Record
from checker.fast.handover import export
from checker.fast.layout import Declined
from checker.fast.machine import Machine
from checker.kernel.apply import apply
from checker.kernel.boxes import Refused
from checker.kernel.state import State
from checker.rereading import Blocks
from formats import limits
from formats.errors import FormatError
from formats.io.files import PathLike, lines_of, open_input
from formats.proofs.certificate import read_steps
from formats.proofs.steps import Conclusion, Step
from formats.values.formula import Formula

# If the selection starts within this many steps, the kernel alone reaches it just as quickly.
NEAR_STEPS = 200


def replay_selected(formula: Formula, path: PathLike, record: Record, accepted: int) -> None:
    """Shows the selected steps to `record`, of the first ones that the checker has `accepted`.

    It stops quietly at a fault, which the verdict reports.
    """
    with suppress(FormatError, Refused):
        if record.selected.start > NEAR_STEPS:
            with suppress(Declined), open_input(path, limits.CERTIFICATE_BYTES) as source:
                machine = Machine(formula)
                with progress("Seeking") as source.on_block:
                    lines = _run_through(machine, source.blocks(), record.selected.start - 1)
                source.on_block = None
                record.steps = machine.steps
                rest = read_steps(source.name, lines, after_header=True, version=machine.version)
                _replay(export(machine, formula), rest, record, accepted)
                return
        with open_input(path, limits.CERTIFICATE_BYTES) as source:
            steps = read_steps(source.name, source.lines())
            _replay(first_state(formula), steps, record, accepted)


def _run_through(machine: Machine, blocks: Blocks, steps: int) -> Iterator[tuple[int, bytes]]:
    """Runs the first `steps` steps on the compiled machine, and returns the lines after them."""
    for first, block in blocks:
        if machine.steps + block.count(b"\n") < steps:
            _run(machine, first, block)
            continue
        lines = lines_of(iter([(first, block)]))
        for line, text in lines:
            _run(machine, line, text + b"\n")
            if machine.steps == steps:
                return chain(lines, lines_of(blocks))
    return iter(())


def _run(machine: Machine, line: int, block: bytes) -> None:
    if machine.run(line, block) < len(block):
        raise Declined


def _replay(state: State, steps: Iterator[tuple[int, Step]], record: Record, accepted: int) -> None:
    record.start(state)
    for line, step in steps:
        (apply_accepted if record.steps < accepted else apply)(state, step)
        record.observe(line, step, state)
        if record.steps + 1 >= record.selected.stop or isinstance(step, Conclusion):
            return
