"""Text to values and back: formulas, certificates and files."""

from formats.errors import FileError, FormatError, MaxcertError
from formats.formulas.reading import read_formula
from formats.quick_typing import TYPE_CHECKING, Any
from formats.values.formula import Clause, Formula
from formats.values.literal import Literal, at_least, at_most

if TYPE_CHECKING:
    from formats.formulas.writing import write_formula
    from formats.modelling.conditions import Condition, Expression, count_true
    from formats.modelling.problem import Problem
    from formats.modelling.solution import Solution
    from formats.values.levels import Level
    from formats.values.names import Names

__all__ = [
    "Clause",
    "Condition",
    "Expression",
    "FileError",
    "FormatError",
    "Formula",
    "Level",
    "Literal",
    "MaxcertError",
    "Names",
    "Problem",
    "Solution",
    "at_least",
    "at_most",
    "count_true",
    "read_formula",
    "write_formula",
]

# Imported on first use, so that the commands do not pay for them.
_HOMES = {
    "Condition": "modelling.conditions",
    "Expression": "modelling.conditions",
    "Level": "values.levels",
    "Names": "values.names",
    "write_formula": "formulas.writing",
    "Problem": "modelling.problem",
    "Solution": "modelling.solution",
    "count_true": "modelling.conditions",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'formats' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module(f"formats.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
