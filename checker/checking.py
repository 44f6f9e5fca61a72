"""Opens the two files and chooses how to replay the certificate."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Literal, TypeAlias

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


def check(
    formula: Formula | PathLike,
    certificate: PathLike,
    *,
    replay: Replay = "auto",
    semantic: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Verdict:
    """Replays a certificate. A wrong or malformed one gives a refused verdict, not an error."""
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
    if not isinstance(formula, Formula):
        formula = read_formula(formula)
    observers = []
    if semantic:
        from checker.semantic import SemanticCheck

        observers.append(SemanticCheck())
    return watch(formula, certificate, observers, progress)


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
