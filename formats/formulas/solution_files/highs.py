"""HiGHS's solution files, in the styles raw (0), pretty (1) and sparse (4)."""

import re

from formats.errors import excerpt
from formats.formulas.answers import Answer
from formats.formulas.output_lines import Outcome
from formats.formulas.solution_files.sheet import CUT_SHORT, Sheet, Statuses

STATUSES = Statuses(
    optimal="Optimal",
    infeasible=("Infeasible", "Primal infeasible or unbounded"),
    unbounded="Unbounded",
    undecided=r".* reached|.* error|Interrupted by .*|Not Set|Empty|Unknown",
)
COUNT = re.compile(r"# (Columns|Rows) (-?[0-9]{1,12})( sparse)?")
# A column of the table: its index, perhaps its basis status, its two bounds, perhaps its primal and
# dual values, perhaps its type, and its name.
TABLE_LINE = re.compile(
    r"[0-9]+\s+(?:[A-Z]{2}\s+)?\S+\s+\S+(?:\s+([-0-9]\S*))?(?:\s+[-0-9]\S*)?"
    r"(?:\s+(?:Continuous|Integer|Semi-conts|Semi-int|ImpliedInt))?\s+(\S.*)"
)
TABLE_DIGITS = 6


def read_raw(sheet: Sheet) -> Answer:
    sheet.expect("Model status")
    sheet.take_status(sheet.next("the status"), STATUSES)
    sheet.expect("# Primal solution values")
    primal = sheet.next("the primal solution")
    if primal not in ("None", "Feasible", "Infeasible"):
        raise ValueError(f"expected None, Feasible or Infeasible, found {excerpt(primal)}")
    # Values that HiGHS itself finds infeasible are no claim, unless it calls them optimal anyway.
    has_model = primal == "Feasible" or (primal != "None" and sheet.outcome is Outcome.OPTIMUM)
    is_dense = has_model and _read_columns(sheet)
    rest = list(sheet)
    if "Model status" in rest:
        raise ValueError("the file has a second `Model status`: give one solution")
    # The raw style ends with the basis: a heading, a version, and None or Valid.
    basis = rest[rest.index("# Basis") :] if "# Basis" in rest else []
    if is_dense and "None" not in basis and "Valid" not in basis:
        raise ValueError(f"{CUT_SHORT}: it lacks the end of its last section, `# Basis`")
    return sheet.answer(has_model)


def _read_columns(sheet: Sheet) -> bool:
    """Reads the objective and the values. Returns whether the zeros are listed too."""
    while not (found := COUNT.fullmatch(text := sheet.next("`# Columns`"))):
        key, *rest = text.split(None, 1)
        if key == "Objective":
            sheet.take_objective("".join(rest))
        elif key not in ("Objective_bound", "MIP_rel_gap"):
            raise ValueError(f"expected `# Columns`, found {excerpt(text)}")
    sheet.require_line_end()
    count = int(found[2])
    is_sparse = count <= 0 or bool(found[3])
    for _ in range(abs(count)):
        text = sheet.next(f"the last of its {abs(count)} columns")
        sheet.require_line_end()
        # The sparse style puts the column's index after its value.
        words = text.rsplit(None, 1 + is_sparse)
        if len(words) < 2 + is_sparse:
            raise ValueError(f"expected a name and a value, found {excerpt(text)}")
        sheet.take(words[0], words[1])
    if not is_sparse:
        sheet.require_all()
    return not is_sparse


def read_table(sheet: Sheet) -> Answer:
    sheet.digits = TABLE_DIGITS
    sheet.expect("Columns")
    sheet.next("the table's heading")
    while (text := sheet.next("`Rows`")) != "Rows":
        if not (found := TABLE_LINE.fullmatch(text)):
            raise ValueError(f"expected a line of the table of columns, found {excerpt(text)}")
        if found[1]:
            sheet.take(found[2], found[1])
    while not (text := sheet.next("`Model status:`")).startswith("Model status:"):
        pass
    sheet.take_status(text.partition(":")[2].strip(), STATUSES)
    key, _, objective = sheet.next("`Objective value:`").partition(":")
    sheet.require_line_end()
    if key != "Objective value":
        raise ValueError(f"expected `Objective value:`, found {excerpt(key)}")
    # This style does not say whether its values are feasible. An infinite objective says not.
    has_model = bool(sheet.values) and sheet.outcome is not Outcome.UNSATISFIABLE
    has_model &= "inf" not in objective
    if has_model:
        sheet.take_objective(objective.strip())
        sheet.require_all()
    if "Columns" in sheet:
        raise ValueError("the file has a second table of columns: give one solution")
    return sheet.answer(has_model)


def refuse_style(sheet: Sheet) -> Answer:
    raise ValueError(
        "this style of solution file, GLPK's or HiGHS's oldest, is not read:"
        " have HiGHS write its default, with write_solution_style=0"
    )
