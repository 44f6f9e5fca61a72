"""Opens the two files and chooses how to replay the certificate."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from copy import deepcopy
from typing import TYPE_CHECKING, Literal, TypeAlias, get_args

import attrs

from checker.foreign.recognition import Format, recognise
from checker.meaning import is_binary_lrat, is_lrat, read_as_hard
from checker.verdict import Outcome, Reading, Refusal, Verdict
from formats import limits
from formats.errors import FormatError
from formats.formulas.naming import named_values
from formats.formulas.reading import load
from formats.formulas.sources import FormulaLike, is_path
from formats.io.files import PathLike, Source, lines_of, open_input
from formats.values.formula import Formula
from formats.values.weight import HARD

if TYPE_CHECKING:
    from checker.replay import Observer
    from checker.workers import Scheduler

Replay: TypeAlias = Literal["auto", "reference", "fast"]
# A callback that is given the number of bytes read so far, after decompression.
Progress: TypeAlias = Callable[[int], None]

# `auto` picks the reference checker if the certificate has at most this many bytes and the formula
# at most this many clauses, literals and variables in all. It then adds little to the start-up.
SMALL_CERTIFICATE_BYTES = 4 << 10
SMALL_FORMULA_ITEMS = 5_000


def check(
    formula: FormulaLike,
    certificate: PathLike,
    *,
    replay: Replay = "auto",
    semantic: bool = False,
    jobs: int = 1,
    scheduler: "Scheduler | None" = None,
    strict: bool = False,
) -> Verdict:
    """Replays a certificate. A wrong or malformed one gives a refused verdict, not an error.

    `replay` picks the reference checker or the compiled one; `auto` goes by size. `semantic`
    also compares the costs before and after each step, and implies the reference checker. The
    compiled replay divides a search among `jobs` processes, or the Dask workers of `scheduler`,
    which is an address or a `Client`. `strict` raises FormatError for a formula that draws a
    warning.
    """
    with noticing_swap(formula, certificate):
        read = load(formula, strict)
    verdict = check_with_progress(
        read, certificate, None, replay=replay, semantic=semantic, jobs=jobs, scheduler=scheduler
    )
    return attrs.evolve(verdict, values=named_values(read, verdict.model))


def check_with_progress(
    formula: FormulaLike,
    certificate: PathLike,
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
    read = load(formula)
    if semantic:
        from checker.semantic import SemanticCheck

        return watch(read, certificate, [SemanticCheck()], progress)

    notes: tuple[str, ...] = ()
    if jobs > 1:
        from checker.workers import usable_jobs

        jobs, notes = usable_jobs(jobs, scheduler)

    def run(source: Source) -> Verdict:
        if not _suits(read, source, replay):
            return _reference(read, source, ())
        if is_lrat(read, source):
            return _compiled_lrat(read, certificate, source)
        return _compiled(read, certificate, source, jobs, scheduler)

    verdict = _opened(read, certificate, progress, run)
    return attrs.evolve(verdict, notes=(*verdict.notes, *notes))


def watch(
    formula: Formula,
    certificate: PathLike,
    observers: Sequence["Observer"],
    progress: Progress | None = None,
) -> Verdict:
    """Checks with the reference checker, showing each step to the observers."""
    return _opened(
        formula, certificate, progress, lambda source: _reference(formula, source, observers)
    )


@contextmanager
def noticing_swap(formula: FormulaLike, certificate: PathLike) -> Iterator[None]:
    """Wraps the reading of the formula, and rewords its error if the two files were swapped."""
    try:
        yield
    except FormatError as error:
        from checker.foreign.mistakes import SWAPPED, are_swapped

        if not (is_path(formula) and are_swapped(formula, certificate)):
            raise
        raise FormatError(error.file, error.line, SWAPPED) from None


def _opened(
    formula: Formula,
    certificate: PathLike,
    progress: Progress | None,
    run: Callable[[Source], Verdict],
) -> Verdict:
    """Opens the certificate, calls `run` on it, and relates the verdict to the formula."""
    try:
        with open_input(certificate, limits.CERTIFICATE_BYTES) as source:
            source.on_block = progress
            verdict = run(source)
        if verdict.refusal:
            from checker.foreign.mistakes import reworded

            verdict = attrs.evolve(verdict, refusal=reworded(verdict.refusal, source))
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

        verdict = attrs.evolve(verdict, levels=levels_at(formula, *costs))
    return attrs.evolve(
        verdict, lower=lower, upper=upper, formula=reading, warnings=formula.warnings
    )


def _reference(formula: Formula, source: Source, observers: Sequence["Observer"]) -> Verdict:
    from checker.kernel.state import State
    from checker.replay import replay_source

    return replay_source(State(formula), source, observers)


def _suits(formula: Formula, source: Source, replay: Replay) -> bool:
    """Whether to try the compiled replay."""
    if replay == "reference" or recognise(source) is Format.MSRES:
        return False
    if formula.rows and is_lrat(formula, source):
        return False
    if replay == "fast":
        return True
    items = formula.entries + formula.size + formula.variables
    if len(source.head) <= SMALL_CERTIFICATE_BYTES and items <= SMALL_FORMULA_ITEMS:
        return False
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
        return attrs.evolve(replay(State(formula), source.name, steps), checker=checker)


def _compiled_lrat(formula: Formula, path: PathLike, source: Source) -> Verdict:
    """Runs the compiled replay on an untrusted translation of an LRAT proof.

    Unless that verifies the proof, the reference checker starts afresh and gives the verdict.
    """
    from checker.fast.layout import Declined
    from checker.fast.machine import Machine
    from checker.fast.running import Unsettled, finish
    from checker.foreign.lrat_text import translated
    from checker.rereading import Reread, rereadable

    binary = is_binary_lrat(source)
    with rereadable(path, source, raw=binary) as (blocks, again):
        with suppress(Declined, Unsettled):
            text = translated(deepcopy(formula), blocks, binary)
            if verdict := finish(Machine(formula), formula, source.name, text):
                return read_as_hard(verdict) if formula.format == "CNF" else verdict
        return _reference(formula, Reread(source, again), ())
