"""SCIP's solution files: perhaps a status, the objective, and the values that are not 0."""

import re

from formats.errors import excerpt
from formats.formulas.answers import Answer
from formats.formulas.solution_files.sheet import Sheet, Statuses

STATUSES = Statuses(
    optimal="optimal solution found",
    infeasible=("infeasible", "infeasible or unbounded"),
    unbounded="unbounded",
    undecided=r".* limit reached|user interrupt|termination signal received|unknown",
)
COEFFICIENT = re.compile(r"\(obj:[^()\s]*\)$")  # It follows each value.
# SCIP adds these variables to the problem as it reads an indicator or a soft constraint.
OWN_VARIABLES = ("indicatorvar", "indslack_")


def read(sheet: Sheet) -> Answer:
    text = _statement(sheet)
    if text.startswith("solution status:"):
        sheet.take_status(text.partition(":")[2].strip(), STATUSES)
        text = _statement(sheet)
    if text == "no solution available" or sheet.is_unbounded:
        return sheet.answer(has_model=False)
    if not text.startswith("objective value:"):
        raise ValueError(f"expected `objective value:`, found {excerpt(text)}")
    sheet.require_line_end()
    sheet.take_objective(text.partition(":")[2].strip())
    added = 0
    for text in sheet:
        sheet.require_line_end()
        words = COEFFICIENT.sub("", text).rsplit(None, 1)
        is_known = len(words) == 2 and words[0] in sheet.numbers
        if text.startswith("#") and not is_known:
            continue
        if len(words) < 2 or words[0] == "objective value:" or text.startswith("solution status:"):
            raise ValueError(f"expected a name and a value of one solution, found {excerpt(text)}")
        if words[0].startswith(OWN_VARIABLES) and not is_known:
            added += 1
        else:
            sheet.take(*words)
    if added:
        sheet.notes.append(
            f"variables that SCIP added to the problem, and are passed over: {added}"
        )
    return sheet.answer(has_model=True, may_be_cut=bool(sheet.missing()))


def _statement(sheet: Sheet) -> str:
    while (text := sheet.next("`objective value:`")).startswith("#"):
        pass
    return text
