"""Tells a certificate's format from its first block."""

from enum import Enum
from itertools import islice, pairwise

from checker.meaning import first_statement, is_binary, is_empty_drat, opens_clausal, statements
from formats.io.files import Source

MSRES_KEYWORDS = b"t", b"o", b"v"
# LRAT and DRAT are told apart by what most of the first steps look like, since one may be faulty.
STEPS_SEEN = 200


class Format(Enum):
    NATIVE = "maxcert 1"
    MSRES = ".msres"
    LRAT = "LRAT"
    BINARY_LRAT = "binary LRAT"
    DRAT = "DRAT"
    BINARY_DRAT = "binary DRAT"

    @property
    def is_binary(self) -> bool:
        return self in (Format.BINARY_LRAT, Format.BINARY_DRAT)

    @property
    def is_drat(self) -> bool:
        return self in (Format.DRAT, Format.BINARY_DRAT)


def recognise(source: Source) -> Format:
    """An unrecognised file counts as native, so that the native reader says what is wrong."""
    if is_binary(source):
        return Format.BINARY_LRAT if _has_binary_hints(source.head) else Format.BINARY_DRAT
    first = first_statement(source)
    if opens_clausal(first):
        return Format.LRAT if _has_hints(source.text_head()) else Format.DRAT
    if first[:2].rstrip(b" \t") in MSRES_KEYWORDS:
        return Format.MSRES
    return Format.DRAT if is_empty_drat(source) else Format.NATIVE


def _has_hints(text: bytes) -> bool:
    lines = [_looks_hinted(line.split()) for line in islice(statements(text), STEPS_SEEN)]
    return 2 * sum(lines) >= len(lines)


def _looks_hinted(words: list[bytes]) -> bool:
    """A line of LRAT has a number, and then a `d` or two lists. A line of DRAT has one list."""
    if len(words) < 2 or not words[0].isdigit() or b"d" in words[2:]:
        return False
    return words[1] == b"d" or (b"0" in words[1:-1] and words.count(b"0") < 3)


def _has_binary_hints(head: bytes) -> bool:
    """Every list of DRAT opens with `a` or `d`. In LRAT, a list of hints follows each `a` list."""
    lists = head.split(b"\0")
    pairs = list(islice((pair for pair in pairwise(lists[:-1]) if pair[0][:1] == b"a"), STEPS_SEEN))
    if not pairs:  # The numbers of LRAT's clauses are positive, so their lowest bits are 0.
        return b"a" not in lists[:-1] and not any(each[1] & 1 for each in lists if len(each) > 1)
    if 2 * sum(following[:1] in (b"a", b"d") for _, following in pairs) <= len(pairs):
        return True
    # The hint 50 is spelled `d`, so a short LRAT proof can look like DRAT. It ends in an addition
    # that has one number, where DRAT's empty clause has none.
    last = next(each for each in reversed(lists[:-1]) if each[:1] == b"a")
    has_one_number = sum(byte < 0x80 for byte in last[1:]) == 1 and not last[1] & 1
    return (
        has_one_number and all(following[:1] == b"d" for _, following in pairs) and len(pairs) < 4
    )
