"""The options of `solve` and `check` that give the solution by name."""

from collections.abc import Iterator, Sequence

from checker.cli.program import warn
from formats.formulas.naming import values_by_name, write_solution
from formats.io.files import PathLike
from formats.quick_typing import TYPE_CHECKING
from formats.values.formula import Formula
from formats.values.weight import Cost

if TYPE_CHECKING:
    from argparse import ArgumentParser


def add_solution(parser: "ArgumentParser") -> None:
    option = parser.add_argument
    option("--values", action="store_true", help="print the solution by name")
    option("--solution", metavar="FILE", help="write the solution by name, as a .sol file")


def prepare_solution(path: PathLike | None, others: Sequence[PathLike | None]) -> bool:
    """Refuses a solution file that is one of the others. Returns whether it is standard output."""
    if path is None:
        return False
    from formats.io.output import is_standard_output, refuse_input_as_output

    refuse_input_as_output(path, filter(None, others))
    return is_standard_output(path)


def save_solution(
    path: PathLike | None,
    formula: Formula | None,
    model: Sequence[int] | None,
    value: Cost | None,
    is_optimal: bool,
) -> None:
    if path is None:
        return
    if formula is None or model is None:
        warn(f"warning: there is no solution, so {path} was not written")
    else:
        write_solution(path, formula, model, value, is_optimal)


def value_lines(formula: Formula, model: Sequence[int]) -> Iterator[str]:
    values = values_by_name(formula, model)
    shown = [f"c   {name} = {value}" for name, value in values.items() if value]
    yield f"c values that are not 0: {len(shown)} of {len(values)}"
    yield from shown


def value_fields(
    formula: Formula | None, model: Sequence[int] | None, wanted: bool
) -> dict[str, object]:
    """The JSON field `values`, if it is wanted."""
    if not wanted:
        return {}
    return {"values": None if formula is None or model is None else values_by_name(formula, model)}
