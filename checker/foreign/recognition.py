"""Tells a certificate's format from its first block."""

from enum import Enum

from checker.meaning import first_statement, is_binary_lrat
from formats.io.files import Source

MSRES_KEYWORDS = b"t", b"o", b"v"


class Format(Enum):
    NATIVE = "maxcert 1"
    MSRES = ".msres"
    LRAT = "LRAT"
    BINARY_LRAT = "binary LRAT"


def recognise(source: Source) -> Format:
    """An unrecognised file counts as native, so that the native reader says what is wrong."""
    if is_binary_lrat(source):
        return Format.BINARY_LRAT
    first = first_statement(source)
    if first[:2].rstrip(b" \t") in MSRES_KEYWORDS:
        return Format.MSRES
    return Format.LRAT if first[:1].isdigit() else Format.NATIVE
