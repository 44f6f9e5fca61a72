"""Tells OPB, LP and MPS apart by their first statement, and gives the file to its reader."""

import re
from itertools import chain

from formats.collector import CollectorPaused
from formats.errors import FormatError
from formats.formulas.linear.reader import Blocks
from formats.io.files import Source, suffix_of
from formats.values.formula import Formula

FIRST_STATEMENT = re.compile(rb"^[ \t]*[^\s*\\].*\n", re.MULTILINE)
MPS_OPENING = re.compile(rb"(?i)\s*(NAME|ROWS|OBJSENSE?|OBJNAME)\s")
LP_OPENING = re.compile(rb"(?i)\s*((min|max)(imize|imise|imum)?\s+([^\s:]|$)|subject\s+to\b)")


def read_linear(source: Source, blocks: Blocks) -> Formula:
    """Reads a file that `recognise` took for one with linear constraints."""
    with CollectorPaused():
        return _read_by_kind(source, blocks)


def _read_by_kind(source: Source, blocks: Blocks) -> Formula:
    seen, statement = [], b""
    for line, block in blocks:
        seen.append((line, block))
        if found := FIRST_STATEMENT.search(block):
            statement = found[0]
            break
    blocks, suffix = chain(seen, blocks), suffix_of(source.name)
    if b"#variable=" in seen[0][1].partition(b"\n")[0]:
        suffix = "opb"  # Its header outweighs a misleading name.
    is_mps = MPS_OPENING.match(statement)
    is_lp = LP_OPENING.match(statement) or seen[0][1].startswith((b"\\", b"/*"))
    if is_lp or (suffix == "lp" and not is_mps):
        from formats.formulas.linear.lp import read_lp

        return read_lp(source, blocks)
    if is_mps or suffix == "mps":
        from formats.formulas.linear.mps import read_mps

        return read_mps(source, blocks)
    if statement.startswith((b"p ", b"h ")):
        raise FormatError(source.name, seen[0][0], "in CNF and WCNF, a comment begins with `c`")
    from formats.formulas.linear.opb import read_opb

    return read_opb(source, blocks)
