"""The things that stand for a formula in a Python call: a path, or a model of some library."""

import os
import sys
from collections.abc import Sequence

from formats.io.files import PathLike
from formats.quick_typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeGuard
from formats.values.formula import Formula

if TYPE_CHECKING:
    from formats.modelling.problem import Problem

    class LibraryModel(Protocol):
        """PuLP's `LpProblem` or CPMpy's `Model`."""

        def solve(self) -> Any: ...

else:  # `Problem` is slow to load, and a hint in quotes could not be resolved in other modules.
    Problem = LibraryModel = object

FormulaLike: TypeAlias = Formula | PathLike | Problem | LibraryModel
# Each library's package, and its class for a model. `formats.modelling` has a module for each.
LIBRARIES = {"pulp": "LpProblem", "cpmpy": "Model"}


def is_path(source: object) -> TypeGuard[PathLike]:
    return isinstance(source, str | bytes | os.PathLike)


def formula_in(source: Any) -> Formula:
    """The formula of anything but a path."""
    formula: Formula
    if isinstance(source, Formula):
        formula = source
    elif hasattr(source, "_formula_with_rows"):
        formula = source._formula_with_rows()
    elif hasattr(source, "nv"):
        formula = Formula.from_pysat(source)
    elif adapter := _adapter(source):
        formula = adapter.formula_of(source)
    else:
        raise TypeError(
            "expected a path, a Formula, a Problem, or a model of PySAT, PuLP or CPMpy,"
            f" not {type(source).__name__}"
        )
    return formula


def give_back(source: object, model: Sequence[int] | None, is_settled: bool) -> None:
    """Sets the values and the status in a library's model, as that library's solvers do.

    `is_settled` says that the model is optimal, or that there can be none.
    """
    if adapter := _adapter(source):
        adapter.give_back(source, model, is_settled)


def _adapter(source: object) -> Any:
    """Whoever has made a library's model has imported the library, so it is never imported here."""
    for package, kind in LIBRARIES.items():
        if isinstance(source, getattr(sys.modules.get(package), kind, ())):
            from importlib import import_module

            return import_module(f"formats.modelling.from_{package}")
    return None
