"""The things that stand for a formula in a Python call: a path, or a model of some library."""

import os
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeGuard

from formats.io.files import PathLike
from formats.values.formula import Formula

if TYPE_CHECKING:

    class Compilable(Protocol):
        """A `Problem`."""

        def _formula_with_rows(self) -> Formula: ...


FormulaLike: TypeAlias = "Formula | PathLike | Compilable"


def is_path(source: object) -> TypeGuard[PathLike]:
    return isinstance(source, str | bytes | os.PathLike)


def formula_in(source: Any) -> Formula:
    """The formula of anything but a path."""
    if isinstance(source, Formula):
        return source
    if hasattr(source, "_formula_with_rows"):
        formula: Formula = source._formula_with_rows()
        return formula
    if hasattr(source, "nv"):
        return Formula.from_pysat(source)
    raise TypeError(
        f"expected a path, a Formula, a Problem or a formula of PySAT, not {type(source).__name__}"
    )
