"""Tells a certificate's format from its first block."""

import re
from enum import Enum

from formats.files import Source

FIRST_STATEMENT = re.compile(rb"^[ \t]*+([^c \t\n].*)", re.MULTILINE)
MSRES_OPENING = re.compile(rb"[tov](?:[ \t]|$)")
NOT_TEXT = re.compile(rb"[\x00-\x08]")


class Format(Enum):
    NATIVE = "maxcert 1"
    MSRES = ".msres"
    LRAT = "LRAT"
    BINARY_LRAT = "binary LRAT"


def recognise(source: Source) -> Format:
    """What is no third-party format counts as native, whose reader then says what is wrong."""
    if source.head[:1] in (b"a", b"d") and NOT_TEXT.search(source.head):
        return Format.BINARY_LRAT
    first = FIRST_STATEMENT.search(source.text_head())
    if first and MSRES_OPENING.match(first[1]):
        return Format.MSRES
    return Format.LRAT if first and first[1][:1].isdigit() else Format.NATIVE
