"""The one case where a certificate's format decides what the formula means: a SAT solver's proof.

The clauses of a `p cnf` file are otherwise soft, but an LRAT or DRAT proof takes them all as hard.
"""

import io
from collections.abc import Iterator

from checker.verdict import Outcome, Verdict
from formats.io.files import BLOCK_BYTES, Source, suffix_of
from formats.values.formula import Formula

NOT_TEXT = range(9)  # the bytes below the tab
READ_AS_HARD = (
    "every clause was read as hard, as LRAT and DRAT do; read as soft clauses, they cost at least 1"
)


def statements(text: bytes) -> Iterator[bytes]:
    """The lines that are neither blank nor comments, without their indentation."""
    lines = (line.lstrip(b" \t") for line in io.BytesIO(text))
    return (line.removesuffix(b"\n") for line in lines if line[:1] not in (b"", b"\n", b"c"))


def first_statement(source: Source) -> bytes:
    """The first line that is no comment, if the first block has one."""
    return next(statements(source.text_head()), b"")


def is_binary(source: Source) -> bool:
    return source.head[:1] in (b"a", b"d") and any(byte in source.head for byte in NOT_TEXT)


def opens_clausal(statement: bytes) -> bool:
    """Whether the line begins as a step of LRAT or DRAT does, or is the header of a DRUP proof."""
    return statement.lstrip(b"-d \t")[:1].isdigit() or statement.startswith(b"o proof DR")


def is_empty_drat(source: Source) -> bool:
    """A proof with no step is DRAT only by its name, since a failed run leaves such a file too."""
    return suffix_of(source.name) in ("drat", "drup") and not first_statement(source)


def is_clausal(formula: Formula, source: Source) -> bool:
    """Whether it is LRAT or DRAT. A file with no statement refutes a CNF with the empty clause."""
    first = first_statement(source)
    if is_empty_drat(source):
        return True
    if first or len(source.head) >= BLOCK_BYTES:
        return opens_clausal(first) or is_binary(source)
    return formula.format == "CNF" and len(set(formula.starts)) < len(formula.starts)


def read_as_hard(verdict: Verdict) -> Verdict:
    """Turns a verified lower bound above 0 into the verdict UNSATISFIABLE.

    Such a bound shows that no assignment satisfies every clause, which is what the proof claims.
    """
    if not verdict.verified or not verdict.lower:
        return verdict
    return Verdict(
        outcome=Outcome.UNSATISFIABLE,
        checker=verdict.checker,
        steps=verdict.steps,
        notes=(READ_AS_HARD, *verdict.notes),
    )
