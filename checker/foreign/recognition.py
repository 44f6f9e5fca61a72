"""Tells a certificate's format from its first block."""

from enum import Enum
from itertools import islice, pairwise

from checker.meaning import first_statement, is_binary, is_empty_drat, opens_clausal, statements
from formats.io.files import BLOCK_BYTES, Source

MSRES_KEYWORDS = b"t", b"o", b"v"
LETTERS = b"a", b"d"  # They open the steps of a binary proof.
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
    def is_lrat(self) -> bool:
        return self in (Format.LRAT, Format.BINARY_LRAT)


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
    *lists, rest = head.split(b"\0")
    additions = [each for each in lists if each[:1] == b"a"]
    if not additions:  # LRAT deletes positive numbers, whose lowest bits are 0.
        return not any(each[1] & 1 for each in (*lists, rest) if len(each) > 1)
    fits_lrat = _fits_binary_lrat(lists)
    if all(each[:1] in LETTERS for each in (*lists, rest or b"a")):
        # The hint 50 is spelled `d`, so LRAT can look like DRAT. Its clause numbers are then above
        # 50, where a few of DRAT's first literals would be small or negative.
        is_whole = len(head) >= BLOCK_BYTES or lists[-1][:1] != b"a"
        return fits_lrat and is_whole and all(each[1] > 2 * 50 for each in additions)
    if fits_lrat:
        return True
    following = (two for one, two in pairwise(lists) if one[:1] == b"a")  # The proof is damaged.
    lettered = [each[:1] in LETTERS for each in islice(following, STEPS_SEEN)]
    return 2 * sum(lettered) <= len(lettered)


def _fits_binary_lrat(lists: list[bytes]) -> bool:
    remaining = iter(lists)
    for each in remaining:
        if each[:1] == b"a" and len(each) > 1 and not each[1] & 1:
            next(remaining, None)  # its hints
        elif each[:1] != b"d":
            return False
    return True
