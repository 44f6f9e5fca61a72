"""A name and a value on each line: Gurobi's `.sol` and `.mst`, MIPLIB's solutions, and our own."""

import re
from collections.abc import Sequence

from formats.errors import excerpt
from formats.formulas.answers import Answer
from formats.formulas.naming import SIGNATURE
from formats.formulas.output_lines import Outcome
from formats.formulas.solution_files.sheet import Sheet

HEADING = re.compile(
    r"# (?:Solution (?:for model|written by)|Objective value =|MIP start$)|=obj=\s"
)
SETTING = re.compile(r"#\s*(objective value|status|unlisted)\s*=\s*(.*)", re.IGNORECASE)
VALUE = re.compile(r"[-+.0-9][-+.0-9eE]*")
SEPARATORS = "=,;:"
STATUSES = {"optimal": Outcome.OPTIMUM, "feasible": None}
ADVICE = "; if the others are 0, say so with the line `# Unlisted = 0`"


def has_heading(head: Sequence[str]) -> bool:
    return any(map(HEADING.match, head))


def split(sheet: Sheet, text: str) -> tuple[str, str] | None:
    """The line's name and value, if it has both and the formula has that variable."""
    name, value = _parts(text)
    if not VALUE.fullmatch(value):
        return None
    # A name may itself end in a separator, so it is first taken as it stands.
    names = name.rstrip(" \t"), name.rstrip(" \t")[:-1].rstrip(" \t")
    for each in names[: 1 + name.rstrip(" \t").endswith(tuple(SEPARATORS))]:
        if each in sheet.numbers:
            return each, value
    return None


def _parts(text: str) -> tuple[str, str]:
    """Splits a line after its last space or separator."""
    end = max(map(text.rfind, f" \t{SEPARATORS}")) + 1
    return text[:end], text[end:]


def read(sheet: Sheet) -> Answer:
    omits_zeros = has_floats = is_miplib = False
    for text in sheet:
        if pair := split(sheet, text):
            sheet.take(*pair)
            if has_floats or omits_zeros or _may_grow(sheet, *pair):
                sheet.require_line_end()
        elif text.startswith("=obj="):
            sheet.require_line_end()
            sheet.take_objective(text.removeprefix("=obj=").strip())
            omits_zeros = is_miplib = True
        elif setting := SETTING.fullmatch(text):
            sheet.require_line_end()
            key, value = setting[1].lower(), setting[2].lower()
            if key == "objective value":
                sheet.take_objective(value)
                has_floats = sheet.printing_error is not None
            elif key == "status" and value in STATUSES:
                sheet.outcome = STATUSES[value]
            elif key == "unlisted" and value == "0":
                omits_zeros = True
            else:
                allowed = " or ".join(STATUSES) if key == "status" else "0"
                raise ValueError(f"expected {allowed} after `=`, found {excerpt(setting[2])}")
        elif text == SIGNATURE:
            sheet.printing_error = None
        elif not text.startswith("#"):
            _refuse(sheet, text)
    if not omits_zeros:
        sheet.require_all("" if has_floats else ADVICE)
    return sheet.answer(has_model=True, may_be_cut=is_miplib and bool(sheet.missing()))


def _may_grow(sheet: Sheet, name: str, value: str) -> bool:
    """Whether an integer could be the first digits of another that is in the variable's range."""
    variable = sheet.numbers[name]
    (low, high), held = sheet.formula.range_of(variable), sheet.values[variable]
    return value != str(held) or (
        held != 0 and (10 * held <= high if held > 0 else 10 * held >= low)
    )


def _refuse(sheet: Sheet, text: str) -> None:
    """Raises the error for a line that `split` does not take, with the cause that fits best."""
    name, value = _parts(text)
    name = name.rstrip(f" \t{SEPARATORS}")
    first, *rest = text.split(None, 1)
    if rest and first in sheet.numbers:
        sheet.take(first, rest[0])
    if name and value:
        sheet.take(name, value)
    raise ValueError(f"expected a name and a value, found {excerpt(text)}")
