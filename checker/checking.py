"""Opens the two files and chooses how to replay the certificate."""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext

from checker.foreign.recognition import Format, recognise
from checker.meaning import is_clausal
from checker.verdict import NOT_JUDGED, Outcome, Reading, Refusal, Verdict
from formats import limits
from formats.errors import FormatError
from formats.formulas.naming import named_values
from formats.formulas.reading import load
from formats.formulas.sources import FormulaLike, give_back, is_path
from formats.io.files import PathLike, Source, lines_of, open_input
from formats.quick_typing import TYPE_CHECKING, Literal, TypeAlias, get_args
from formats.values.formula import Formula
from formats.values.records import evolve
from formats.values.weight import HARD

if TYPE_CHECKING:
    from checker.foreign.proposal import Listener
    from checker.replay import Observer
    from checker.workers import Scheduler
else:
    Scheduler = object  # So that the hints of `check` resolve without loading the workers.

Replay: TypeAlias = Literal["auto", "reference", "fast"]
# A file, or a list of its lines, as PySAT's `get_proof()` returns.
Certificate: TypeAlias = PathLike | list[str] | tuple[str, ...]
# A callback that is given the number of bytes read so far, after decompression.
Progress: TypeAlias = Callable[[int], None]


def check(
    formula: FormulaLike,
    certificate: Certificate,
    *,
    replay: Replay = "auto",
    semantic: bool = False,
    jobs: int = 1,
    scheduler: "Scheduler | None" = None,
    strict: bool = False,
) -> Verdict:
    """Replays a certificate. A wrong or malformed one gives a refused verdict, not an error.

    `certificate` is a path, or a list of lines such as PySAT's `get_proof()` returns.
    `replay` picks the reference checker or the compiled one; `auto` takes the compiled one if it is
    built. `semantic` also compares the costs before and after each step, and implies the reference
    checker. The compiled replay divides a search among `jobs` processes, or the Dask workers of
    `scheduler`, which is an address or a `Client`. `strict` raises FormatError for a formula that
    draws a warning.
    """
    with noticing_swap(formula, certificate):
        read = load(formula, strict)
    verdict = check_with_progress(
        read, certificate, None, replay=replay, semantic=semantic, jobs=jobs, scheduler=scheduler
    )
    give_back(formula, verdict.model, verdict.outcome in (Outcome.OPTIMUM, Outcome.UNSATISFIABLE))
    return evolve(verdict, values=named_values(read, verdict.model))


def check_with_progress(
    formula: FormulaLike,
    certificate: Certificate,
    progress: Progress | None,
    *,
    replay: Replay = "auto",
    semantic: bool = False,
    jobs: int = 1,
    scheduler: "Scheduler | None" = None,
) -> Verdict:
    if replay not in get_args(Replay):
        raise ValueError(f"replay must be one of {get_args(Replay)}, not {replay!r}")
    if jobs < 1:
        raise ValueError(f"jobs must be at least 1, not {jobs}")
    read, path = load(formula), _path_of(certificate)
    if semantic:
        from checker.semantic import SemanticCheck

        return watch(read, certificate, [SemanticCheck()], progress)

    notes: tuple[str, ...] = ()
    if jobs > 1:
        from checker.workers import usable_jobs

        jobs, notes = usable_jobs(jobs, scheduler)

    def run(source: Source) -> Verdict:
        if is_clausal(read, source):
            from checker.refutations import check_refutation

            return check_refutation(read, source, interpreted=replay == "reference")[0]
        if not _suits(source, replay):
            return _reference(read, source, ())
        return _compiled(read, path, source, jobs, scheduler)

    verdict = _opened(read, certificate, progress, run)
    return evolve(verdict, notes=(*verdict.notes, *notes))


def watch(
    formula: Formula,
    certificate: Certificate,
    observers: Sequence["Observer"],
    progress: Progress | None = None,
) -> Verdict:
    """Checks with the reference checker, showing each step to the observers.

    Raises NotResolution for a valid LRAT or DRAT proof that has RAT steps.
    """

    def run(source: Source) -> Verdict:
        return _watched(formula, _path_of(certificate), source, observers)

    return _opened(formula, certificate, progress, run)


def check_clausal(
    formula: Formula,
    certificate: PathLike,
    progress: Progress | None = None,
    listener: "Listener | None" = None,
) -> tuple[Verdict, list[int]]:
    """Checks an LRAT or DRAT proof, and also returns its core. `listener` gets it as LRAT."""
    from checker.refutations import check_refutation

    core: list[int] = []

    def run(source: Source) -> Verdict:
        verdict, core[:] = check_refutation(formula, source, listener=listener)
        return verdict

    return _opened(formula, certificate, progress, run), core


@contextmanager
def noticing_swap(formula: FormulaLike, certificate: Certificate) -> Iterator[None]:
    """Wraps the reading of the formula, and rewords its error if the two files were swapped."""
    try:
        yield
    except FormatError as error:
        from checker.foreign.mistakes import SWAPPED, are_swapped

        if not (is_path(formula) and are_swapped(formula, _path_of(certificate))):
            raise
        raise FormatError(error.file, error.line, SWAPPED) from None


def _path_of(certificate: Certificate) -> PathLike:
    """A list of lines is read as a pipe is, so it needs no path of its own."""
    return "-" if isinstance(certificate, list | tuple) else certificate


def _open(certificate: Certificate) -> AbstractContextManager[Source]:
    if not isinstance(certificate, list | tuple):
        return open_input(certificate, limits.CERTIFICATE_BYTES)
    # A solver gives no line if propagation alone refutes the formula. DRAT spells that proof `0`.
    text = "\n".join([line.rstrip("\r\n") for line in certificate] or ["0"])
    content = io.BytesIO(text.encode(errors="replace"))
    return nullcontext(Source("<lines>", content, None, limits.CERTIFICATE_BYTES))


def _opened(
    formula: Formula,
    certificate: Certificate,
    progress: Progress | None,
    run: Callable[[Source], Verdict],
) -> Verdict:
    """Opens the certificate, calls `run` on it, and relates the verdict to the formula."""
    try:
        with _open(certificate) as source:
            source.on_block = progress
            verdict = run(source)
        if verdict.refusal:
            from checker.foreign.mistakes import reworded

            refusal, is_read = reworded(verdict.refusal, source, len(formula))
            judged = verdict.judged and is_read
            notes = verdict.notes if judged else (*verdict.notes, NOT_JUDGED)
            verdict = evolve(verdict, refusal=refusal, judged=judged, notes=notes)
    except FormatError as error:
        refusal = Refusal(error.file, error.line, None, error.cause)
        verdict = Verdict(outcome=Outcome.REFUSED, refusal=refusal)
    return _in_users_terms(verdict, formula)


def _in_users_terms(verdict: Verdict, formula: Formula) -> Verdict:
    """The replays bound the cost. The verdict bounds the objective that the formula states."""
    hard, hard_rows = formula.weights.count(HARD), sum(row.weight is HARD for row in formula.rows)
    clauses, rows = (hard, len(formula) - hard), (hard_rows, len(formula.rows) - hard_rows)
    reading = Reading(
        formula.format, formula.variables, *clauses, *rows, formula.objective.maximised
    )
    costs = formula.scaled(verdict.lower), formula.scaled(verdict.upper)
    lower, upper = formula.enclosure(*costs)
    if formula.ranks and verdict.verified:
        from formats.values.levels import levels_at

        verdict = evolve(verdict, levels=levels_at(formula, *costs))
    return evolve(verdict, lower=lower, upper=upper, formula=reading, warnings=formula.warnings)


def _watched(
    formula: Formula, path: PathLike, source: Source, observers: Sequence["Observer"]
) -> Verdict:
    if not is_clausal(formula, source):
        return _reference(formula, source, observers)
    from checker.refutations import follow_refutation

    return follow_refutation(formula, path, source, observers)


def _reference(formula: Formula, source: Source, observers: Sequence["Observer"]) -> Verdict:
    from checker.kernel.state import State
    from checker.replay import replay_source

    return replay_source(State(formula), source, observers)


def _suits(source: Source, replay: Replay) -> bool:
    """Whether to try the compiled replay."""
    if replay == "reference" or recognise(source) is Format.MSRES:
        return False
    if replay == "fast":
        return True
    from checker.fast.machine import COMPILED

    return COMPILED


def _compiled(
    formula: Formula, path: PathLike, source: Source, jobs: int, scheduler: "Scheduler | None"
) -> Verdict:
    """Runs the compiled replay. If that gives no verdict, the reference checker starts afresh."""
    from checker.fast.layout import Declined
    from checker.fast.machine import Machine
    from checker.fast.running import Unsettled, finish
    from checker.rereading import rereadable

    try:
        machine = Machine(formula)
    except Declined:
        return _reference(formula, source, ())
    with rereadable(path, source) as (blocks, again):
        try:
            if jobs == 1 and scheduler is None:
                return finish(machine, formula, source.name, blocks)
            from checker.parallel.dividing import check_divided

            return check_divided(machine, formula, source, blocks, jobs, scheduler)
        except Unsettled as unsettled:
            checker = f"{unsettled}, then reference from the start"
        del machine
        from checker.kernel.state import State
        from checker.replay import replay
        from formats.proofs.certificate import read_steps

        steps = read_steps(source.name, lines_of(again))
        return evolve(replay(State(formula), source.name, steps), checker=checker)
