"""The core of an LRAT or DRAT proof. The checker finds it, so the proof may have RAT steps."""

from checker.checking import Progress, check_clausal, check_with_progress
from checker.meaning import is_clausal
from checker.verdict import Verdict
from formats import limits
from formats.errors import FormatError
from formats.io.files import PathLike, open_input
from formats.values.formula import Formula


def check_with_core(
    formula: Formula, path: PathLike, progress: Progress
) -> tuple[Verdict, list[int]]:
    """Checks any certificate. The core is empty unless it is a valid LRAT or DRAT proof."""
    try:
        with open_input(path, limits.CERTIFICATE_BYTES) as source:
            has_core = is_clausal(formula, source)
    except FormatError:
        has_core = False  # The checker will refuse it.
    if has_core:
        return check_clausal(formula, path, progress)
    return check_with_progress(formula, path, progress), []
