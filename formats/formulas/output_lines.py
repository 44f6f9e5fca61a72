"""Says what one line of a solver's output states. A line that only looks like a claim is refused.

It knows the `s`, `o` and `v` lines of the SAT, MaxSAT and pseudo-Boolean competitions, and
toulbar2's own words for the same claims.
"""

import re
import unicodedata
from enum import StrEnum
from typing import NamedTuple, TypeAlias

from formats.errors import excerpt
from formats.values.numerals import described, parse_weight
from formats.values.weight import Cost, in_file_units


class Outcome(StrEnum):
    """What an `s` line claims."""

    OPTIMUM = "OPTIMUM FOUND"
    SATISFIABLE = "SATISFIABLE"
    UNSATISFIABLE = "UNSATISFIABLE"
    UNKNOWN = "UNKNOWN"


class CostLine(NamedTuple):
    cost: Cost | None  # None for `o inf`


class Values(NamedTuple):
    """The text of a model, or of a piece of one."""

    text: bytes
    is_bare: bool = False  # no `v` comes before it


class Chatter(NamedTuple):
    """Neither a comment nor a claim: a banner, say, or a report of progress."""


Statement: TypeAlias = Outcome | CostLine | Values | Chatter


class Unfinished(ValueError):
    """The output ends within a claim. Its text says which kind of claim that is."""


COLOUR = re.compile(rb"\x1b\[[0-9;]*(?:[A-Za-z]|$)|\x1b$")
COMMENT = re.compile(rb"(?:c\b|[#\x1a]|$)")
RESULT_LINE = re.compile(rb"([vosVOS])(?:\s|$)")
NUMBERS = re.compile(rb"-?[0-9][-0-9\s]*|-")
START_OF_COST = re.compile(rb"[-+0-9.eE]*|in?f?")
# After the cost, as in `o 12 0.35` and `o 12 after 3 s`. Not `o 1 500`, nor `o 1 500.25`.
REMARK_ON_COST = re.compile(rb"[A-Za-z(\[#]|(?![0-9]{3}\.)[0-9]+\.[0-9]")
OUTCOMES = {outcome.encode(): outcome for outcome in Outcome} | {b"OPTIMUM": Outcome.OPTIMUM}
OUTCOMES[b"UNSUPPORTED"] = Outcome.UNKNOWN  # A pseudo-Boolean solver declines an instance so.

TOULBAR2_SOLUTION = b"New solution:"
TOULBAR2_COST = re.compile(rb"(New solution|Optimum|Primal bound):(.*)")
TOULBAR2_LISTED = re.compile(rb"[0-9]+ solution\(([^)]*)\):(.*)")
TOULBAR2_NO_MODEL = re.compile(rb"No solution (?:in |found by initial propagation)")
TOULBAR2_GAVE_UP = b"No solution found in "

# Patterns for lines that resemble a claim but are not a valid one. Such a line is an error, since
# skipping it could hide a claim. They are applied after the line is reduced to ASCII.
LOOKALIKES = [
    re.compile(r"^\W*[ov][\s:=,;]*[-+]?[0-9][-+0-9\s,;.]*$", re.IGNORECASE),  # v00, o:5
    re.compile(r"^\W*v[\s:=]*-?x[0-9]", re.IGNORECASE),  # v:x1 -x2
    re.compile(r"(?<![A-Za-z-])[ov]\s+[-+]?[0-9]"),  # after a time stamp, or another line
    re.compile(r"^\W*o[\s:=]*[-+]?[0-9]", re.IGNORECASE),  # o5 after 3 s
    re.compile(r"SATISFIABLE|OPTIMUM|\bUNSAT\b(?![-_./])"),
    re.compile(r"(?:^|\s)s[\s:=]*(?:optimum|(?:un)?satisfiable)", re.IGNORECASE),
    re.compile(r"^\W*(?:optimum|(?:un)?satisfiable|(?:un)?sat\W*$|no solution)", re.IGNORECASE),
    re.compile(r"^[\s\[]*[-+]?[0-9][-+0-9\s,;\]]*$"),  # a model with no `v`
    re.compile(r"^(?:cost|objective|model|solution)[\s:=\[(]*-?[0-9]", re.IGNORECASE),
]
VERSION = re.compile(r"v[0-9]+(?:\.[0-9]+)+")


def statements_of(line: bytes, is_finished: bool) -> list[Statement]:
    """`is_finished` says whether a line end follows. Each ValueError is a cause for the user."""
    line = COLOUR.sub(b"", line).lstrip()
    if COMMENT.match(line):
        return []
    if result := RESULT_LINE.match(line):
        letter, rest = result[1].lower(), line[1:]
        if letter == b"v":
            return [Values(rest)]
        return [_cost(rest, is_finished) if letter == b"o" else _outcome(rest, is_finished)]
    if NUMBERS.fullmatch(line):
        return [Values(line, is_bare=True)]
    if claims := _toulbar2_claims(line, is_finished):
        return claims
    if _looks_like_a_claim(line):
        raise ValueError(
            f"{excerpt(line)} looks like a claim, but is not an `s`, `o` or `v` line:"
            " that letter begins the line, and a space follows it"
        )
    return [Chatter()]


def _cost(text: bytes, is_finished: bool) -> CostLine:
    word, remark = [*text.split(None, 1), b"", b""][:2]
    if not is_finished and text.lstrip() == word and START_OF_COST.fullmatch(word):
        raise Unfinished("a cost")  # `o 12` may be the start of `o 125`
    if remark and not is_finished and re.fullmatch(rb"[0-9]+\.?", remark):
        raise Unfinished("a cost")
    if remark and not _is_remark(remark):
        raise ValueError(f"expected one cost, found {described(text.strip())}")
    if word.lower() in (b"inf", b"infinity"):
        return CostLine(None)
    digits, places = parse_weight(word.removeprefix(b"-"), "cost")
    return CostLine(in_file_units(-digits if word.startswith(b"-") else digits, places))


def _is_remark(text: bytes) -> bool:
    """Whether what follows a cost is neither more digits of it, nor a second claim."""
    # A time in seconds would pass for a model if it began the line.
    return bool(REMARK_ON_COST.match(text)) and not _looks_like_a_claim(text.lstrip(b"0123456789."))


def _outcome(text: bytes, is_finished: bool) -> Outcome:
    words = b" ".join(text.split(None, 3)).upper()
    if words in OUTCOMES:
        return OUTCOMES[words]
    if not is_finished and any(known.startswith(words) for known in OUTCOMES):
        raise Unfinished("a status")
    raise ValueError(f"the status {excerpt(text.strip())} is none of {', '.join(Outcome)}")


def _toulbar2_claims(line: bytes, is_finished: bool) -> list[Statement]:
    if found := TOULBAR2_COST.match(line):
        cost = _cost(found[2], is_finished)
        return [cost, Outcome.OPTIMUM] if found[1] == b"Optimum" else [cost]
    if found := TOULBAR2_LISTED.match(line):
        return [_cost(found[1], True), Values(found[2])]
    if TOULBAR2_NO_MODEL.match(line):
        return [Outcome.UNSATISFIABLE]
    if line.startswith(TOULBAR2_GAVE_UP):
        return [Outcome.UNKNOWN]
    if not is_finished and (line == b"Optimum" or line.startswith(b"No solution")):
        raise Unfinished("a status")
    return []


def _looks_like_a_claim(line: bytes) -> bool:
    # Full-width letters become plain ones, and other odd characters spaces. NULs are dropped, as
    # they come between the letters of UTF-16 text that is appended to a file.
    text = unicodedata.normalize("NFKC", line.replace(b"\0", b"").decode(errors="replace"))
    text = " ".join(re.sub(r"[^!-~]", " ", text).split())
    return not VERSION.fullmatch(text) and any(pattern.search(text) for pattern in LOOKALIKES)
