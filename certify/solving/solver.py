"""From a formula to a result: chooses the engines, runs them, and writes the certificate."""

import os
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, ExitStack

from certify.engines.common.evaluation import violated_entries
from certify.engines.common.run import EngineCrash, EngineError, Run
from certify.engines.common.sink import MemorySink
from certify.engines.common.suitability import Shape
from certify.engines.common.writer import StepWriter
from certify.portfolio import entrants
from certify.portfolio.bounds import SharedBounds
from certify.portfolio.coordinator import Coordinator, Resources
from certify.portfolio.memory import address_space_limit
from certify.portfolio.standing import Standing
from certify.portfolio.stopping import Stopper
from certify.solving.certificate import Findings, write_certificate
from certify.solving.compaction import Compaction
from certify.solving.notes import engine_notes, run_warnings, stop_note
from certify.solving.options import Options
from certify.solving.result import Progress, Result, Status
from certify.solving.suffixes import output_warnings
from formats.errors import MaxcertError
from formats.io.files import PathLike, displayed_path
from formats.io.output import atomic_output, refuse_input_as_output
from formats.quick_typing import IO, TYPE_CHECKING
from formats.values.formula import Formula
from formats.values.records import evolve
from formats.values.weight import HARD

if TYPE_CHECKING:
    from certify.engines.common.cubes import CubeSolver, Forest

# Estimates of the memory that a model takes, in the result and as text together: bytes for each
# variable of a Boolean formula, and of a many-valued one.
BYTES_PER_BIT, BYTES_PER_VALUE = 16, 80


class Rescue:
    """A context manager that attaches `result` to an escaping error, so that no model is lost."""

    def __init__(self) -> None:
        self.result: Result | None = None

    def __enter__(self) -> "Rescue":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, MaxcertError) and self.result and self.result.model is not None:
            error.result = self.result


class Solving:
    """One run of the solver on one formula."""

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
        self.stopper = stopper
        self.on_progress = on_progress
        self.options = options
        self.jobs_notes: tuple[str, ...] = ()
        if options.jobs > 1:
            from checker.workers import usable_jobs

            jobs, self.jobs_notes = usable_jobs(options.jobs, options.scheduler)
            self.options = evolve(options, jobs=jobs)
        self.inputs: list[PathLike] = [displayed_path(formula.name)]
        if options.resume is not None:
            refuse_input_as_output(options.resume, self.inputs)
            self.inputs.append(options.resume)
            _refuse_foreign_cubes(options.resume, formula)
            _refuse_resuming_rows(formula)
        if options.model is not None:
            from certify.solving.given import check_model

            check_model(formula, options.model)
        _refuse_huge_model(formula, options.memory_limit)
        # An order and a resume file speak of the original variables.
        renumbers = options.order is None and options.resume is None
        self.compaction = Compaction(formula, renumbers)
        self.found: Sequence[int] = ()  # The engines' model that `expanded` was last made from.
        self.expanded: Sequence[int] = ()

    def solve(self) -> Result:
        with Rescue() as rescue:
            with ExitStack() as files:
                sink = None
                if self.certificate is not None:
                    output = atomic_output(self.certificate, self.inputs, self.stopper.gives_up)
                    sink = files.enter_context(output)
                coordinator = self._run_engines(files)
                bounds, failure = coordinator.standing.bounds, coordinator.failure
                findings = Findings(
                    self.formula, self._model(bounds), bounds.cost, bounds.checkpoint
                )
                rescue.result = result = self._result(findings, coordinator)
                if failure is not None and not isinstance(failure, EngineCrash):
                    raise failure
                if sink is not None:
                    size = _write(sink, findings, coordinator)
                    statistics = {**result.statistics, "certificate bytes": size}
                    result = evolve(result, statistics=statistics)
            if failure is not None:  # what the engine had proved before its crash is now saved
                raise failure
        return result

    def _run_engines(self, files: ExitStack) -> Coordinator:
        options, template = self.options, self._template()
        standing = Standing(template, self._tell)
        if standing.bounds.model is not None:
            self._tell(standing.bounds, "none")
        workers = options.jobs if options.scheduler is None else 0
        resources = Resources(options.usable_cpus(), workers, self.certificate, options.work_limit)
        coordinator = Coordinator(template, standing, self.stopper, resources, files)
        if not (standing.bounds.closed or self.stopper()):
            shape = Shape(template.formula, self.stopper)
            if remaining := coordinator.begin(self._entrants(shape)):
                from certify.portfolio.dispatcher import Dispatcher

                Dispatcher(coordinator, remaining).run()
        return coordinator

    def _template(self) -> Run:
        """The `Run` that each engine's own is copied from. No step is written to it."""
        proof = StepWriter(None if self.certificate is None else MemorySink())
        proof.rename(self.compaction.names)
        template = Run(self.compaction.formula, proof, seed=self.options.seed)
        if self.options.model is not None:
            template.offer(self.compaction.restrict(self.options.model))
        return template

    def _entrants(self, shape: Shape) -> Iterable[entrants.Entrant]:
        division = entrants.Division(self._divide, self.options.divides)
        if (name := self.options.required_engine()) == "auto":
            return entrants.suitable(shape, division)
        return entrants.named(name, self.options.for_engine(), shape, division)

    def _divide(
        self, run: Run, solver: "CubeSolver", root: object
    ) -> "AbstractContextManager[Forest]":
        from certify.cubes.division import Division

        options = self.options
        division = Division(options.jobs, options.scheduler, options.resume, self.certificate)
        return division(run, solver, root)

    def _model(self, bounds: SharedBounds) -> Sequence[int] | None:
        """The best model in the original variables. It is asked for whenever either bound moves."""
        if bounds.model is not None and bounds.model is not self.found:
            self.found, given = bounds.model, self.options.model
            if given is not None and list(self.found) == list(self.compaction.restrict(given)):
                self.expanded = given
            else:
                self.expanded = self.compaction.expand(self.found)
        return None if bounds.model is None else self.expanded

    def _tell(self, bounds: SharedBounds, engine: str) -> None:
        if self.on_progress is not None:
            cost = self.formula.value(bounds.cost)
            lower, upper = self.formula.enclosure(bounds.bound, bounds.cost)
            seconds = time.monotonic() - self.stopper.started
            self.on_progress(Progress(cost, lower, engine, seconds, self._model(bounds), upper))

    def _result(self, findings: Findings, coordinator: Coordinator) -> Result:
        formula, model, status = self.formula, findings.model, findings.status
        bounds = coordinator.standing.bounds
        best = bounds.best_proof()
        notes = [*self.jobs_notes, *engine_notes(self.options, coordinator)]
        if status in (Status.SATISFIABLE, Status.UNKNOWN):
            notes.append(stop_note(coordinator))
        compact = None if model is None else self.compaction.restrict(model)
        falsified = () if compact is None else violated_entries(self.compaction.formula, compact)
        proved = HARD if status is Status.UNSATISFIABLE else findings.lower
        lower, upper = formula.enclosure(proved, findings.cost)
        result = Result(
            status=status,
            cost=formula.value(findings.cost),
            lower=lower,
            upper=upper,
            model=None if model is None else tuple(model),
            falsified=tuple(falsified),
            engine=best.entrant.name if best else "none",
            notes=tuple(notes),
            statistics=bounds.reports[best].statistics if best else {},
            warnings=(
                *formula.warnings,
                *output_warnings(self.certificate),
                *run_warnings(self.options, coordinator),
            ),
        )
        if formula.ranks:
            from formats.values.levels import levels_at

            result = evolve(result, levels=levels_at(formula, proved, findings.cost))
        if self.options.model is None:
            return result
        from certify.solving.given import judge_model, notes_on

        given = judge_model(formula, self.options.model, self.options.claimed_cost, result)
        notes += notes_on(formula, self.options.model, given)
        return evolve(result, given=given, notes=tuple(notes))


def _write(sink: IO[bytes], findings: Findings, coordinator: Coordinator) -> int:
    best, size = coordinator.standing.bounds.best_proof(), findings.checkpoint.size
    # Discard the steps that are not needed first, to make room for the certificate.
    for slot in coordinator.slots:
        if slot.steps is not None:
            slot.steps.discard(kept=size if slot is best else 0)
    steps = best.steps.blocks(size) if best and best.steps else ()
    model_first = best is None or best.entrant.traits.relies_on_models
    return write_certificate(sink, findings, steps, model_first)


def _refuse_foreign_cubes(resume: PathLike, formula: Formula) -> None:
    """Before any engine starts, since one may finish without ever opening the file."""
    from certify.cubes.journal import open_journal

    if os.path.isfile(resume):
        with open_journal(resume, formula, None):
            pass


def _refuse_resuming_rows(formula: Formula) -> None:
    """The engine's own refusal would suggest other engines, and those cannot resume."""
    from certify.engines.common.rows.disguise import NotAClause, disguised_clauses

    try:
        disguised_clauses(formula)
    except NotAClause as error:
        raise EngineError(
            f"{formula.name}: only the engine search can resume, and it cannot take this formula,"
            f" because {error}: solve it without resuming"
        ) from None


def _refuse_huge_model(formula: Formula, memory_limit: int | None) -> None:
    needed = formula.variables * (BYTES_PER_BIT if formula.is_boolean else BYTES_PER_VALUE) >> 20
    if not needed:
        return
    limit = min(address_space_limit() / (1 << 20), memory_limit or float("inf"))
    if needed > limit:
        raise EngineError(
            f"{formula.name}: a model of its {formula.variables} variables needs {needed} MB,"
            f" which is above the memory limit of {limit:.0f} MB"
        )
