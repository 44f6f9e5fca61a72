"""Opens the two files and chooses how to replay the certificate."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from checker.verdict import Outcome, Refusal, Verdict
from formats import limits
from formats.errors import FormatError
from formats.files import PathLike, open_input
from formats.formula import Formula

if TYPE_CHECKING:
    from checker.replay import Observer


def check(formula: Formula, certificate: PathLike) -> Verdict:
    """Replays a certificate. A wrong or malformed one gives a refused verdict, not an error."""
    return watch(formula, certificate, ())


def watch(formula: Formula, certificate: PathLike, observers: Sequence["Observer"]) -> Verdict:
    """Checks with the reference checker, showing each step to the observers."""
    from checker.kernel.state import State
    from checker.replay import replay_source

    try:
        with open_input(certificate, limits.CERTIFICATE_BYTES) as source:
            return replay_source(State(formula), source, observers)
    except FormatError as error:
        refusal = Refusal(error.file, error.line, None, error.cause)
        return Verdict(outcome=Outcome.REFUSED, refusal=refusal)
