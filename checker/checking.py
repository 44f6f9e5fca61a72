"""Opens the two files and chooses how to replay the certificate."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Literal, TypeAlias, get_args

from checker.foreign.recognition import Format, recognise
from checker.verdict import Outcome, Refusal, Verdict
from formats import limits
from formats.errors import FormatError
from formats.files import PathLike, Source, open_input
from formats.formula import Formula
from formats.reading import read_formula

if TYPE_CHECKING:
    from checker.replay import Observer

Replay: TypeAlias = Literal["auto", "reference", "fast"]
Progress: TypeAlias = Callable[[int], None]  # hears how many bytes of content have been read

# Up to these sizes the reference checker adds little to the start-up.
SMALL_CERTIFICATE_BYTES = 4 << 10
SMALL_FORMULA_ITEMS = 5_000  # clauses, literals and variables


def check(
    formula: Formula | PathLike,
    certificate: PathLike,
    *,
    replay: Replay = "auto",
    semantic: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Verdict:
    """Replays a certificate. A wrong or malformed one gives a refused verdict, not an error.

    `replay` picks the reference checker or the compiled one; `auto` goes by size. `semantic`
    also compares the costs before and after each step, and implies the reference checker. The
    compiled replay divides a search among `jobs` processes, or the Dask workers of `scheduler`.
    """
    return check_with_progress(
        formula, certificate, None, replay=replay, semantic=semantic, jobs=jobs, scheduler=scheduler
    )


def check_with_progress(
    formula: Formula | PathLike,
    certificate: PathLike,
    progress: Progress | None,
    *,
    replay: Replay = "auto",
    semantic: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Verdict:
    if replay not in get_args(Replay):
        raise ValueError(f"replay must be one of {get_args(Replay)}, not {replay!r}")
    if jobs < 1:
        raise ValueError(f"jobs must be at least 1, not {jobs}")
    read = formula if isinstance(formula, Formula) else read_formula(formula)
    if semantic:
        from checker.semantic import SemanticCheck

        return watch(read, certificate, [SemanticCheck()], progress)

    def run(source: Source) -> Verdict:
        verdict = _compiled(read, source, jobs, scheduler) if _suits(read, source, replay) else None
        return _reference(read, source, ()) if verdict is None else verdict

    return _opened(certificate, progress, run)


def watch(
    formula: Formula,
    certificate: PathLike,
    observers: Sequence["Observer"],
    progress: Progress | None = None,
) -> Verdict:
    """Checks with the reference checker, showing each step to the observers."""
    return _opened(certificate, progress, lambda source: _reference(formula, source, observers))


def _opened(
    certificate: PathLike, progress: Progress | None, run: Callable[[Source], Verdict]
) -> Verdict:
    try:
        with open_input(certificate, limits.CERTIFICATE_BYTES) as source:
            source.on_block = progress
            return run(source)
    except FormatError as error:
        refusal = Refusal(error.file, error.line, None, error.cause)
        return Verdict(outcome=Outcome.REFUSED, refusal=refusal)


def _reference(formula: Formula, source: Source, observers: Sequence["Observer"]) -> Verdict:
    from checker.kernel.state import State
    from checker.replay import replay_source

    return replay_source(State(formula), source, observers)


def _suits(formula: Formula, source: Source, replay: Replay) -> bool:
    """Whether to try the compiled replay."""
    if replay == "reference" or recognise(source) is not Format.NATIVE:
        return False
    if replay == "fast":
        return True
    items = len(formula) + len(formula.signed) + formula.variables
    if len(source.head) <= SMALL_CERTIFICATE_BYTES and items <= SMALL_FORMULA_ITEMS:
        return False
    from checker.fast.machine import COMPILED

    return COMPILED


def _compiled(formula: Formula, source: Source, jobs: int, scheduler: str | None) -> Verdict | None:
    """None, with the source unread, where the formula is beyond the compiled replay."""
    from checker.fast.layout import Declined
    from checker.fast.machine import Machine
    from checker.fast.running import finish

    try:
        machine = Machine(formula)
    except Declined:
        return None
    if jobs == 1 and scheduler is None:
        return finish(machine, formula, source.name, source.blocks())
    from checker.parallel.dividing import check_divided

    return check_divided(machine, formula, source, jobs, scheduler)
