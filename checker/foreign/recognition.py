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
    # Each list that follows an addition. The head's end counts as DRAT if it is the end of a list.
    following = [two for one, two in pairwise([*lists, rest or b"a"]) if one[:1] == b"a"]
    letters = [each[:1] for each in following[:STEPS_SEEN]]
    if 2 * (letters.count(b"a") + letters.count(b"d")) <= len(letters):
        return True
    # The hint 50 is spelled `d`, so a very short LRAT proof can look like DRAT. Its last addition
    # holds one number, which is above 50, where DRAT's empty clause holds none.
    number = additions[-1][1:]
    is_one_number = sum(byte < 0x80 for byte in number) == 1
    return set(letters) == {b"d"} and is_one_number and number[0] > 2 * 50 and not number[0] & 1
