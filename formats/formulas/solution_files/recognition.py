"""Tells a solution file's format from its first lines, and reads it."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from formats.errors import FormatError
from formats.formulas.answers import Answer
from formats.formulas.solution_files import cbc, gurobi, highs, pairs, scip
from formats.formulas.solution_files.sheet import Line, Sheet, decoded
from formats.values.formula import Formula

Reader: TypeAlias = Callable[[Sheet], Answer]

# Each format with the pattern of its first line that is neither blank nor a comment.
OPENINGS: list[tuple[str, Reader]] = [
    (r"Model status$", highs.read_raw),
    (r"Columns$", highs.read_table),
    (r"Problem: .*|[0-9]+ [0-9]+ : Number of columns and rows .*", highs.refuse_style),
    (r"s (?:mip|bas) [0-9]+ [0-9]+ .*", highs.refuse_style),
    (r"(?:solution status|objective value):.*|no solution available", scip.read),
    (cbc.HEADING, cbc.read),
    (r"\{\s*(?:\"SolutionInfo\".*)?", gurobi.read_json),
]
RESULT_LINE = re.compile(r"[sovSOV](?:\s.*)?")
COMMENT = re.compile(r"c(?:\s.*)?|#.*|")


def read_solution_file(
    name: str, formula: Formula, head: Sequence[Line], lines: Iterable[Line]
) -> Answer | None:
    """Reads `lines`, which begin with `head`. Returns None if they are no solution file."""
    sheet = Sheet(name, formula, lines)
    if (reader := _reader_for(sheet, [decoded(text) for _, text, _ in head])) is None:
        return None
    try:
        return reader(sheet)
    except ValueError as error:
        raise FormatError(name, sheet.line, sheet.cause_of(error)) from None


def _reader_for(sheet: Sheet, head: list[str]) -> Reader | None:
    statements = [text for text in head if not COMMENT.fullmatch(text)]
    results = [text for text in statements if RESULT_LINE.fullmatch(text)]
    if pairs.has_heading(head) and all(pairs.split(sheet, text) for text in results):
        return pairs.read
    for pattern, reader in OPENINGS if statements else ():
        # A banner before `s`, `o` and `v` lines may happen to begin as one of these files does.
        is_banner = any(text[0] in "sS" and text[-1].isalpha() for text in results)
        if re.fullmatch(pattern, statements[0]) and (not is_banner or reader is highs.read_table):
            return reader
    # A variable may be called `o` or `v`, but a solver's lines count for more than that.
    if all(pairs.split(sheet, text) for text in results) and any(
        pairs.split(sheet, text) for text in statements if text not in results
    ):
        return pairs.read
    return None
