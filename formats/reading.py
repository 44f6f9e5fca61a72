"""Reads a formula in any format, which it tells from the content."""

import re
from collections.abc import Iterator
from itertools import chain

from formats import limits
from formats.dimacs import read_dimacs
from formats.errors import FormatError
from formats.files import PathLike, Source, open_input
from formats.formula import Formula
from formats.numerals import DECIMAL, INTEGER

# A WCSP begins `NAME VARIABLES VALUES FUNCTIONS TOP`, and its name may look like a comment.
WCSP_COUNTS = rb"(?:[^\S\n]++[0-9]++){3}[^\S\n]++[0-9][0-9.eE+-]*+[^\S\n]*+(?:[c#].*+)?$"
WCSP_HEADER = re.compile(rb"[^\S\n]*+\S++" + WCSP_COUNTS, re.MULTILINE)
OPENING = re.compile(rb"^[^\S\n]*+(?:[^\sc#]|c\S*+" + WCSP_COUNTS + rb")", re.MULTILINE)
COMMENT = re.compile(rb"(?<!\S)[c#].*")
WCSP_NAME = re.compile(r"\.wcsp(\.\w+)?$", re.IGNORECASE)
LOOKAHEAD_BYTES = 4096


def read_formula(path: PathLike) -> Formula:
    """Reads a CNF, WCNF, rcnf or WCSP file, plain or compressed. `-` is standard input.

    Raises FileError if the file cannot be read, and FormatError if its content is at fault.
    """
    with open_input(path, limits.FORMULA_BYTES) as source:
        return parse_formula(source)


def parse_formula(source: Source) -> Formula:
    try:
        return _parse(source)
    except MemoryError:
        pass  # leaving the handler frees what was read
    raise FormatError(source.name, source.line, "the formula does not fit in memory")


def _parse(source: Source) -> Formula:
    blocks = source.blocks()
    upcoming = next(blocks, None)
    if upcoming is None:
        cause = "the file is empty (a formula with no clauses needs a header or a comment)"
        raise FormatError(source.name, 1, cause)
    while upcoming:
        (line, block), upcoming = upcoming, next(blocks, None)
        following = upcoming[1][:LOOKAHEAD_BYTES] if upcoming else b""
        for opening in OPENING.finditer(block):
            start = opening.start()
            is_wcsp = _opens_wcsp(source.name, block, start, following)
            if is_wcsp or not opening[0].lstrip().startswith(b"c"):
                first = (line + block.count(b"\n", 0, start), block[start:])
                rest = chain([first], [upcoming] if upcoming else [], blocks)
                return _read_wcsp(source.name, rest) if is_wcsp else read_dimacs(source.name, rest)
    return read_dimacs(source.name, iter(()))


def _read_wcsp(name: str, blocks: Iterator[tuple[int, bytes]]) -> Formula:
    from formats.wcsp import read_wcsp

    return read_wcsp(name, blocks)


def _opens_wcsp(file_name: str, block: bytes, start: int, following: bytes) -> bool:
    header = WCSP_HEADER.match(block, start)
    if not header:
        return False
    name, *counts = header[0].split(None, 5)[:5]
    like_clause = name == b"h" or DECIMAL.fullmatch(name) is not None
    if not like_clause and not name.startswith(b"c"):
        return True
    if like_clause and counts[3] == b"0":
        return False
    if name != b"c" and WCSP_NAME.search(file_name):
        return True
    if like_clause and b"0" in counts:
        return False
    after = (block[header.end() : header.end() + LOOKAHEAD_BYTES] + following)[:LOOKAHEAD_BYTES]
    return len(counts[0]) < 10 and _lists_sizes(after, int(counts[0]))


def _lists_sizes(text: bytes, count: int) -> bool:
    """Whether `text` opens with whole lines of `count` domain sizes. A clause would hold a 0."""
    seen = 0
    for line in text.splitlines():
        fields = COMMENT.sub(b"", line).split()
        if b"0" in fields or not all(map(INTEGER.fullmatch, fields)):
            return False
        seen += len(fields)
        if seen >= max(count, 1):
            return seen == count
    return seen > 0 and len(text) == LOOKAHEAD_BYTES
