"""Recognises files that are mistaken for certificates, to word their refusal more helpfully."""

import os
import re
from contextlib import suppress
from itertools import islice

from checker.foreign.recognition import Format, recognise
from checker.meaning import first_statement, statements
from checker.verdict import Refusal
from formats import limits
from formats.errors import MaxcertError
from formats.io.files import BLOCK_BYTES, PathLike, Source, open_input
from formats.proofs.steps import VERSION
from formats.values.numerals import decimal_parts, is_integer
from formats.values.records import evolve

STATEMENTS_SEEN = 1000  # At most this many lines are examined to guess a file's kind.
SWAPPED = "the arguments are swapped: the formula comes first, then the certificate"
FORMULA = "this is a formula, not a certificate: are the arguments swapped?"
PERHAPS_FORMULA = "It was read as DRAT, but it may be a formula, with the arguments swapped"
FRAT = "this is a FRAT proof, which is not read: `frat-rs elab` turns it into LRAT"
TRACECHECK = "this is a TraceCheck proof, which is not read: the tool `tracecheck` checks it"
WITNESSES = (
    "a lemma repeats its first literal, so this seems to be a PR or SR proof, whose witnesses are"
    " not read: `dpr-trim` and `cake_lpr` check PR"
)

CERTIFICATE_OPENING = re.compile(rb"maxcert[ \t]*[0-9]+[ \t]*$|t[ \t]+(?:msres|split)\b")
FORMULA_OPENING = re.compile(rb"p[ \t]+[a-z]*cnf\b|[hH][ \t]+[-0-9]")
HEADER = re.compile(rb"maxcert[ \t]*([0-9]{1,9})[ \t]*$")
# The first statement of each format that is not read, and what to say of it.
OPENINGS = {
    rb"pseudo-Boolean proof": "this is a VeriPB proof, which is not read: `veripb` checks it",
    rb"o[ \t]+[0-9]+[ \t][-0-9 \t]*0[ \t]*$": FRAT,
    rb"VER[ \t]+[0-9]": "this is a VIPR proof, which is not read: `viprchk` checks it",
    rb"p[ \t]+l?idrup|i[ \t][-0-9 \t]*0[ \t]*$": "this is an (L)IDRUP proof, which is not read",
    FORMULA_OPENING.pattern: FORMULA,
}


def reworded(refusal: Refusal, source: Source, clauses: int) -> tuple[Refusal, bool]:
    """The refusal with a better reason where there is one, and whether its format is read."""
    found, lines = recognise(source), _statements(source)
    if reason := _other_kind(source, found, lines, clauses):
        return Refusal(refusal.file, refusal.line, None, reason), False
    if found is Format.DRAT and lines and all(map(_is_weighted_clause, lines)):
        return evolve(refusal, reason=f"{refusal.reason}. {PERHAPS_FORMULA}"), True
    return refusal, not (found is Format.NATIVE and _is_unknown(first_statement(source)))


def _other_kind(
    source: Source, found: Format, lines: list[list[bytes]], clauses: int
) -> str | None:
    if found.is_binary:
        return None
    if source.head.startswith(b"o") and b"\0" in source.head[2:] and source.head[1] != 0:
        return FRAT
    first = first_statement(source)
    for opening, reason in OPENINGS.items():
        if re.match(opening, first):
            return reason
    if found is Format.LRAT and _restates_an_input(first.split(), clauses):
        return TRACECHECK
    if found is Format.LRAT and any(_has_witness(words[1:]) for words in lines):
        return WITNESSES
    weighted = bool(lines) and all(map(_is_weighted_clause, lines))
    if found is Format.DRAT and all(map(_is_drat_step, lines)):
        return WITNESSES if not weighted and any(map(_has_witness, lines)) else None
    return FORMULA if weighted or _is_wcsp_header(first.split()) else None


def _is_unknown(first: bytes) -> bool:
    """Whether a file that is none of the third-party formats is not ours either."""
    if header := HEADER.match(first):
        return int(header[1]) > VERSION
    return bool(first) and not first.startswith(b"maxcert")


def _restates_an_input(words: list[bytes], clauses: int) -> bool:
    """TraceCheck looks like LRAT, but it begins with the input clauses, which have no hints."""
    return (
        len(words[0]) < 19
        and words[0].isdigit()
        and int(words[0]) <= clauses
        and (words[-2:] == [b"0", b"0"])
    )


def _has_witness(words: list[bytes]) -> bool:
    """PR and SR append a witness to the clause, and begin it with the clause's first literal."""
    literals = words[: words.index(b"0")] if b"0" in words else []
    return len(literals) > 2 and literals[0] != b"d" and literals[0] in literals[1:]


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
