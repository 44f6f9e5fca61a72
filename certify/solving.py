"""From a formula to a result: chooses the engines, runs them, and writes the certificate."""

import os
import time
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, ExitStack
from typing import IO

import attrs

from certify.engines.common.cubes import CubeSolver, Forest
from certify.engines.common.evaluation import falsified_clauses
from certify.engines.common.run import EngineError, Run
from certify.engines.common.sink import MemorySink
from certify.engines.common.suitability import Shape
from certify.engines.common.writer import StepWriter
from certify.given import check_model, judge_model, notes_on
from certify.options import Options
from certify.portfolio import entrants
from certify.portfolio.bounds import SharedBounds
from certify.portfolio.certificate import NOTHING_PROVED, Findings, write_certificate
from certify.portfolio.compaction import Compaction
from certify.portfolio.coordinator import Coordinator, Means
from certify.portfolio.reporter import OUT_OF_MEMORY
from certify.portfolio.slot import Slot
from certify.portfolio.stopping import Stopper, address_space_limit
from certify.result import Progress, Result, Status
from formats.io.files import PathLike, displayed_path
from formats.io.output import atomic_output, refuse_input_as_output
from formats.values.formula import Formula

BYTES_PER_BIT, BYTES_PER_VALUE = 16, 80  # of a model, in the result and as text
OTHER_FORMATS = {".msres": "convert", ".lrat": "refute", ".drat": "refute"}
VERIPB_NOTHING_PROVED = b"""\
pseudo-Boolean proof version 3.0
rup >= 0;
output NONE;
conclusion BOUNDS 0 : -1 INF;
end pseudo-Boolean proof;
"""


class Unread(Exception):
    """The run was stopped while its formula was being read."""


def stop_reading_if_due(stopper: Stopper) -> None:
    if stopper.gives_up():
        raise Unread


def unread_result(path: PathLike, certificate: PathLike | None, stopper: Stopper) -> Result:
    if certificate is not None:
        with atomic_output(certificate, [path], stopper.gives_up) as sink:
            sink.write(VERIPB_NOTHING_PROVED if is_veripb(certificate) else NOTHING_PROVED)
    note = f"stopped early, before the formula was read whole: {stopper.reason}"
    return Result(
        status=Status.UNKNOWN,
        cost=None,
        lower=0,
        model=None,
        falsified=(),
        engine="none",
        notes=(note,),
    )


class Solving:
    def __init__(
        self,
        formula: Formula,
        certificate: PathLike | None,
        options: Options,
        stopper: Stopper,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self.formula = formula
        self.certificate = certificate
        self.options = options
        self.stopper = stopper
        self.on_progress = on_progress
        self.inputs: list[PathLike] = [displayed_path(formula.name)]
        if options.resume is not None:
            refuse_input_as_output(options.resume, self.inputs)
            self.inputs.append(options.resume)
        if options.model is not None:
            check_model(formula, options.model)
        _refuse_huge_model(formula, options.memory_limit)
        # An order and a resume file speak of the original variables.
        self.compaction = Compaction(formula, options.order is None and options.resume is None)

    def solve(self) -> Result:
        with ExitStack() as files:
            sink = None
            if self.certificate is not None:
                output = atomic_output(self.certificate, self.inputs, self.stopper.gives_up)
                sink = files.enter_context(output)
            start = self._start(sink)
            board = SharedBounds(start, self._tell)
            if board.model is not None:
                self._tell(board, "none")
            slots = [] if board.closed or self.stopper() else self._run(start, board, files)
            best = max(slots, key=lambda slot: slot.checkpoint.bound, default=None)
            checkpoint = best.checkpoint if best else start.checkpoint
            findings = Findings(self.formula, self._model(board), board.cost, checkpoint)
            statistics = best.statistics if best else {}
            if sink is not None:
                steps = best.steps.blocks(checkpoint.size) if best and best.steps else ()
                first = best is None or best.entrant.traits.relies_on_models
                statistics["certificate bytes"] = write_certificate(sink, findings, steps, first)
        return self._result(findings, slots, best, statistics)

    def _start(self, sink: IO[bytes] | None) -> Run:
        """What each engine's run is copied from. Nothing is written to it."""
        start = Run(self.compaction.formula, StepWriter(None if sink is None else MemorySink()))
        start.proof.rename(self.compaction.names)
        if self.options.model is not None:
            start.offer(self.compaction.restrict(self.options.model))
        return start

    def _run(self, start: Run, board: SharedBounds, files: ExitStack) -> list[Slot]:
        options = self.options
        division = entrants.Division(self._divide, options.divides)
        if (name := options.required_engine()) == "auto":
            chosen = entrants.suitable(Shape(start.formula, self.stopper), division)
        else:
            chosen = entrants.named(name, options.for_engine(), division)
        workers = options.jobs if options.scheduler is None else 0
        means = Means(options.usable_cpus(), workers, options.memory_limit, self.certificate)
        coordinator = Coordinator(start, board, chosen, self.stopper, means, files)
        coordinator.work()
        return [slot for slot in coordinator.slots if slot.has_run]

    def _divide(self, run: Run, solver: CubeSolver, root: object) -> AbstractContextManager[Forest]:
        from certify.cubes.division import Division

        options = self.options
        division = Division(options.jobs, options.scheduler, options.resume, self.certificate)
        return division(run, solver, root)

    def _model(self, board: SharedBounds) -> Sequence[int] | None:
        given = self.options.model
        if board.model is None:
            return None
        if given is not None and list(board.model) == self.compaction.restrict(given):
            return given
        return self.compaction.expand(board.model)

    def _tell(self, board: SharedBounds, engine: str) -> None:
        if self.on_progress is not None:
            cost, lower = map(self.formula.cost, (board.cost, min(board.bound, board.top)))
            seconds = time.monotonic() - self.stopper.started
            self.on_progress(Progress(cost, lower, engine, seconds, self._model(board)))

    def _result(
        self, findings: Findings, slots: list[Slot], best: Slot | None, statistics: dict[str, int]
    ) -> Result:
        formula, model, status = self.formula, findings.model, findings.status
        notes = _engine_notes(self.options, slots, best) if best else []
        if status in (Status.SATISFIABLE, Status.UNKNOWN):
            short = any(slot.setback == OUT_OF_MEMORY for slot in slots)
            reason = "memory limit" if short else "no engine could prove more"
            notes.append(f"stopped early: {self.stopper.reason or reason}")
        compact = None if model is None else self.compaction.restrict(model)
        falsified = () if compact is None else falsified_clauses(self.compaction.formula, compact)
        result = Result(
            status=status,
            cost=formula.cost(findings.cost),
            lower=None if status is Status.UNSATISFIABLE else formula.cost(findings.lower),
            model=None if model is None else tuple(model),
            falsified=tuple(falsified),
            engine=best.entrant.name if best else "none",
            notes=tuple(notes),
            statistics=statistics,
            warnings=(*formula.warnings, *output_warnings(self.certificate)),
        )
        if self.options.model is None:
            return result
        given = judge_model(formula, self.options.model, self.options.claimed_cost, result)
        return attrs.evolve(result, given=given, notes=(*notes, *notes_on(given)))


def is_veripb(certificate: PathLike | None) -> bool:
    return _suffix(certificate) == ".pbp"


def _suffix(certificate: PathLike | None) -> str:
    name = "" if certificate is None else os.fspath(certificate)
    plain = name.lower().removesuffix(".gz").removesuffix(".xz").removesuffix(".bz2")
    return os.path.splitext(plain)[1]


def output_warnings(certificate: PathLike | None) -> list[str]:
    suffix = _suffix(certificate)
    if certificate is None or suffix not in OTHER_FORMATS:
        return []
    return [
        f"{os.fspath(certificate)}: despite its name this is a maxcert certificate, not {suffix};"
        f" see `maxcert {OTHER_FORMATS[suffix]}`"
    ]


def _engine_notes(options: Options, slots: list[Slot], best: Slot) -> list[str]:
    notes = []
    if options.required_engine() == "auto":
        names, kept = ", ".join(slot.entrant.name for slot in slots), best.entrant
        how = f"ran {names} and kept {kept.name}" if len(slots) > 1 else f"chose {kept.name}"
        notes.append(f"auto {how}: {kept.reason}")
    for slot in slots:
        notes += slot.notes
        notes += [f"{slot.entrant.name} dropped out: {slot.setback}"] if slot.setback else []
    if options.divides and not best.entrant.divided:
        notes.append(f"{best.entrant.name} does not divide among workers, so it ran as one job")
    return notes


def _refuse_huge_model(formula: Formula, memory_limit: int | None) -> None:
    needed = formula.variables * (BYTES_PER_BIT if formula.is_boolean else BYTES_PER_VALUE) >> 20
    limit = min(address_space_limit() / (1 << 20), memory_limit or float("inf"))
    if needed > limit:
        raise EngineError(
            f"{formula.name}: a model of its {formula.variables} variables needs {needed} MB,"
            f" which is above the memory limit of {limit:.0f} MB"
        )
