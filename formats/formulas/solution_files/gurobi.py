"""Gurobi's solutions in JSON, which unlike its `.sol` files have a status."""

import json
from typing import Any

from formats.errors import excerpt
from formats.formulas.answers import Answer
from formats.formulas.solution_files.sheet import Sheet, Statuses

STATUSES = Statuses(optimal="2", infeasible=("3", "4"), unbounded="5", undecided=r"[1-9][0-9]?")


def read_json(sheet: Sheet) -> Answer:
    try:
        # Numbers stay text, as older versions of Gurobi write them anyway.
        content = json.loads("\n".join(sheet), parse_int=str, parse_float=str, parse_constant=str)
    except (json.JSONDecodeError, RecursionError) as error:
        cause = getattr(error, "msg", "it is nested too deeply")
        raise ValueError(f"the JSON is damaged or cut short: {cause}") from None
    sheet.has_line_end = True  # The closing brace shows that the file is whole.
    info = _field(content, "SolutionInfo", dict)
    sheet.take_status(_field(info, "Status", str).removesuffix(".0"), STATUSES)
    has_model = "ObjVal" in info and info.get("SolCount") != "0" and not sheet.is_unbounded
    if has_model:
        sheet.take_objective(_field(info, "ObjVal", str))
        for each in _field(content, "Vars", list) if "Vars" in content else ():
            sheet.take(_field(each, "VarName", str), _field(each, "X", str))
    return sheet.answer(has_model)


def _field(holder: Any, key: str, kind: type) -> Any:
    if not (isinstance(holder, dict) and isinstance(holder.get(key), kind)):
        raise ValueError(f"expected Gurobi's field `{key}` in {excerpt(json.dumps(holder))}")
    return holder[key]
