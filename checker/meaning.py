"""The one case where a certificate's format decides what the formula means: LRAT on `p cnf`.

The clauses of a `p cnf` file are otherwise soft, but an LRAT proof takes them all as hard.
"""

import io
from collections.abc import Iterator

from checker.verdict import Outcome, Verdict
from formats.io.files import BLOCK_BYTES, Source
from formats.values.formula import Formula

NOT_TEXT = range(9)  # the bytes below the tab
READ_AS_HARD = (
    "every clause was read as hard, as LRAT does; read as soft clauses, they cost at least 1"
)


def statements(text: bytes) -> Iterator[bytes]:
    """The lines that are neither blank nor comments, without their indentation."""
    lines = (line.lstrip(b" \t") for line in io.BytesIO(text))
    return (line.removesuffix(b"\n") for line in lines if line[:1] not in (b"", b"\n", b"c"))


def first_statement(source: Source) -> bytes:
    """The first line that is no comment, if the first block has one."""
    return next(statements(source.text_head()), b"")


def is_binary_lrat(source: Source) -> bool:
    return source.head[:1] in (b"a", b"d") and any(byte in source.head for byte in NOT_TEXT)


def is_lrat(formula: Formula, source: Source) -> bool:
    """A file with no statement is the LRAT proof of a CNF that holds the empty clause."""
    first = first_statement(source)
    if first or len(source.head) >= BLOCK_BYTES:
        return first[:1].isdigit() or is_binary_lrat(source)
    return formula.format == "CNF" and len(set(formula.starts)) < len(formula.starts)


def read_as_hard(verdict: Verdict) -> Verdict:
    """Turns a verified lower bound above 0 into the verdict UNSATISFIABLE.

    Such a bound shows that no assignment satisfies every clause, which is what LRAT claims.
    """
    if not verdict.verified or not verdict.lower:
        return verdict
    return Verdict(
        outcome=Outcome.UNSATISFIABLE,
        checker=verdict.checker,
        steps=verdict.steps,
        notes=(READ_AS_HARD,),
    )
