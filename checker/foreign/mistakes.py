"""Recognises files that are mistaken for certificates, to word their refusal more helpfully."""

import os
import re
from contextlib import suppress
from itertools import islice

from checker.meaning import first_statement, is_binary_lrat, statements
from checker.verdict import Refusal
from formats import limits
from formats.errors import MaxcertError
from formats.io.files import BLOCK_BYTES, PathLike, Source, open_input
from formats.values.numerals import decimal_parts, is_integer

STATEMENTS_SEEN = 1000  # At most this many lines are examined to guess a file's kind.
SWAPPED = "the arguments are swapped: the formula comes first, then the certificate"
FORMULA = "this is a formula, not a certificate: are the arguments swapped?"
DRAT = (
    "which has no hints and is not read:"
    " `drat-trim CNF PROOF -L OUT` turns it into LRAT, and `cadical --lrat` writes that directly"
)
VERIPB = "this is a VeriPB proof, which is not read: the tool `veripb` checks it"
FRAT = "this is a FRAT proof, which is not read: `frat-rs elab` turns it into LRAT"

CERTIFICATE_OPENING = re.compile(rb"maxcert[ \t]*[0-9]+[ \t]*$|t[ \t]+(?:msres|split)\b")
FORMULA_OPENING = re.compile(rb"p[ \t]+[a-z]*cnf\b|[hH][ \t]+[-0-9]")


def reworded(refusal: Refusal, source: Source) -> Refusal:
    """The same refusal, with a better reason if the file is of a kind that is not read."""
    reason = _mistake(source, refusal.reason)
    return (
        refusal if reason == refusal.reason else Refusal(refusal.file, refusal.line, None, reason)
    )


def _mistake(source: Source, reason: str) -> str:
    if is_binary_lrat(source):
        return f"this is a binary DRAT proof, {DRAT}" if _is_binary_drat(source.head) else reason
    first, lines = first_statement(source), _statements(source)
    if first.startswith(b"pseudo-Boolean proof"):
        return VERIPB
    words = first.split()
    if words[:1] == [b"o"] and len(words) > 2 and words[1].isdigit() and _is_list(words[2:]):
        return FRAT
    if FORMULA_OPENING.match(first):
        return FORMULA
    drat = bool(lines) and all(map(_is_drat_step, lines))
    weighted = bool(lines) and all(map(_is_weighted_clause, lines))
    if drat and weighted:
        return f"{reason}. It may be a formula, with the arguments swapped, or DRAT, {DRAT}"
    if drat:
        return f"this is a DRAT proof, {DRAT}"
    return FORMULA if weighted or _is_wcsp_header(words) else reason


def _is_list(words: list[bytes]) -> bool:
    """Whether the words are integers, and the last is the only 0."""
    return words[-1:] == [b"0"] and words.count(b"0") == 1 and all(map(is_integer, words))


def _is_drat_step(words: list[bytes]) -> bool:
    """One list of numbers, where an LRAT line has two, or a number before its `d`."""
    return _is_list(words[1:] if words[:1] == [b"d"] else words)


def _is_weighted_clause(words: list[bytes]) -> bool:
    if not _is_list(words[1:]):
        return False
    weight = words[0]
    return weight in (b"h", b"H") or (weight[:1].isdigit() and decimal_parts(weight) is not None)


def _is_wcsp_header(words: list[bytes]) -> bool:
    if len(words) != 5 or words[0] in (b"maxcert", b"o", b"v") or b"0" in words:
        return False
    return all(word.isdigit() for word in words[1:])


def are_swapped(formula: PathLike, certificate: PathLike) -> bool:
    """Guesses whether an unreadable formula was swapped with the certificate.

    Pipes are not examined, because they cannot be read twice.
    """
    if CERTIFICATE_OPENING.match(_opening(formula)):
        return not CERTIFICATE_OPENING.match(_opening(certificate))
    return bool(FORMULA_OPENING.match(_opening(certificate))) and not FORMULA_OPENING.match(
        _opening(formula)
    )


def _opening(path: PathLike) -> bytes:
    if path != "-" and os.path.isfile(path):
        with suppress(MaxcertError), open_input(path, limits.CERTIFICATE_BYTES) as source:
            return first_statement(source)
    return b""


def _statements(source: Source) -> list[list[bytes]]:
    """The words of each of the first statements."""
    text = source.text_head()
    if len(source.head) >= BLOCK_BYTES:
        text = text[: text.rfind(b"\n") + 1]
    return [line.split() for line in islice(statements(text), STATEMENTS_SEEN)]


def _is_binary_drat(head: bytes) -> bool:
    """Every list opens with a letter. In LRAT, a list of hints follows each `a` list."""
    lists = head.split(b"\0")[:-1]
    has_addition = b"a" in lists or any(each[:1] == b"a" for each in lists[:-1])
    return has_addition and all(each[:1] in (b"a", b"d") for each in lists)
