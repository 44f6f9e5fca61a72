"""CBC's solution files: the status with the objective, perhaps the rows, and then the columns."""

import re
from fractions import Fraction
from typing import NamedTuple

from formats.errors import excerpt
from formats.formulas.answers import Answer
from formats.formulas.solution_files.sheet import Sheet, Statuses

HEADING = r"(.*) - objective value\s+(\S+)"
STATUSES = Statuses(
    optimal="Optimal",
    infeasible=("Infeasible", "Integer infeasible"),
    unbounded="Unbounded",
    undecided=r"Stopped on .*|Status unknown|Optimal \(within gap tolerance\)",
)
# An index, a name, a value and a reduced cost. Two stars mark a value outside its bounds.
ENTRY = re.compile(r"(?:\*\*\s*)?([0-9]{1,12})\s+(\S.*)")
DIGITS = 8  # Values have this many significant digits, and the objective this many decimals.


class Entry(NamedTuple):
    line: int
    place: int
    name: str
    value: str


def read(sheet: Sheet) -> Answer:
    sheet.digits, sheet.printing_error = DIGITS, Fraction(1, 2 * 10**DIGITS)
    while not (heading := re.fullmatch(HEADING, sheet.next("the status"))):
        pass  # Only comments come before it, since the format was told from this line.
    sheet.require_line_end()
    status = heading[1]
    sheet.take_status(status, STATUSES)
    # With any other status, the values are those of a relaxation, and CBC does not offer them.
    has_model = status.startswith(("Optimal", "Stopped on")) and "no integer solution" not in status
    if has_model:
        sheet.take_objective(heading[2])
    columns, lists_all = _columns(sheet)
    for entry in columns if has_model else ():
        sheet.line = entry.line
        sheet.take(entry.name, entry.value)
    if has_model and lists_all:
        sheet.require_all()
    return sheet.answer(has_model, may_be_cut=has_model and bool(sheet.missing()))


def _columns(sheet: Sheet) -> tuple[list[Entry], bool]:
    """The columns' lines, and whether CBC meant to list those of value 0 too.

    It does that for small problems, and where it lists the rows, as PuLP has it do. The rows come
    first, so the columns begin where the indices begin again.
    """
    entries: list[Entry] = []
    has_rows = False
    for text in sheet:
        sheet.require_line_end()
        found = ENTRY.fullmatch(text)
        if not found or len(words := found[2].rsplit(None, 2)) < 3:
            raise ValueError(f"expected an index, a name and two numbers, found {excerpt(text)}")
        if entries and int(found[1]) <= entries[-1].place:
            if has_rows:
                raise ValueError("the indices begin for a third time: give one solution")
            entries, has_rows = [], True
        entries.append(Entry(sheet.line, int(found[1]), words[0], words[1]))
    sheet.require_line_end()  # A line begins with spaces, so the file may have ended in those.
    has_no_gap = all(entry.place == place for place, entry in enumerate(entries))
    return entries, has_no_gap and any(entry.value in ("0", "-0") for entry in entries)
