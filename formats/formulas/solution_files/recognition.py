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

# Each format, with a pattern for the start of its lines that are neither blank nor comments.
OPENINGS: list[tuple[str, Reader]] = [
    (r"Model status\n", highs.read_raw),
    (r"Columns\nIndex\s", highs.read_table),
    (r"Problem:.*\nRows:|s (?:mip|bas) [0-9]+ [0-9]+ ", highs.refuse_style),
    (r"[0-9]+ [0-9]+ : Number of columns and rows ", highs.refuse_style),
    (r"solution status:|objective value:|no solution available\n", scip.read),
    (rf"{cbc.HEADING}\n", cbc.read),
    (r'(?s)\{.*"(?:SolutionInfo|VarName)"', gurobi.read_json),
]
STATUS_LINE = re.compile(r"s\s+(?:OPTIMUM|(?:UN)?SATISFIABLE|UNKNOWN).*", re.IGNORECASE)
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
    if any(map(STATUS_LINE.fullmatch, results)):
        return None  # Whatever comes before a competition's status line is the solver's banner.
    opening = "".join(f"{text}\n" for text in statements)
    for pattern, reader in OPENINGS:
        if re.match(pattern, opening):
            return reader
    # A variable may be called `o` or `v`, so such lines alone do not make a list of values.
    others = [text for text in statements if text not in results]
    has_pair = any(pairs.split(sheet, text) for text in others)
    return pairs.read if has_pair and all(pairs.split(sheet, text) for text in results) else None
