"""Measures a certificate's length in applications of the MaxSAT resolution rule."""

from certify.scanning.constants import CHAIN
from certify.scanning.scanner import Scanner
from checker.checking import Progress
from checker.foreign.recognition import Format, recognise
from formats import limits
from formats.io.files import PathLike, open_input


def further_applications(path: PathLike, progress: Progress) -> int:
    """Counts the resolutions in a valid certificate's `chain` steps, beyond the first of each."""
    with open_input(path, limits.CERTIFICATE_BYTES, progress) as source:
        if recognise(source) is not Format.NATIVE:
            return 0
        scanner, further = Scanner(), 0
        for _, block in source.blocks():
            scanner.open(block)
            while scanner.next_of_kind(CHAIN):
                further += len(scanner.summary.cited_numbers()) - 2
        return further
