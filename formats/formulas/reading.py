"""Reads a formula in any format."""

from collections.abc import Callable

from formats import limits
from formats.errors import FormatError
from formats.formulas.recognition import recognise
from formats.formulas.sources import FormulaLike, formula_in, is_path
from formats.io.files import PathLike, Source, open_input
from formats.values.formula import Formula
from formats.values.records import evolve

MIXED_LINE_ENDS = (
    "the line ends are mixed: the lone CR here is read as one, but other programs read on"
)


def read_formula(path: PathLike, *, strict: bool = False) -> Formula:
    """Reads a CNF, WCNF, rcnf, WCSP, OPB, WBO, LP or MPS file, plain or compressed.

    `-` is standard input.
    Raises FileError if the file cannot be read, and FormatError if its content is at fault
    or, with `strict`, draws a warning.
    """
    return load(path, strict)


def load(
    formula: FormulaLike,
    strict: bool = False,
    on_progress: Callable[[int], None] | None = None,
) -> Formula:
    """Reads a formula, or takes one that is in memory in any form.

    `on_progress` is called with the number of bytes read, and may raise to stop the reading.
    """
    formula = _read(formula, on_progress) if is_path(formula) else formula_in(formula)
    if strict and formula.warnings:
        line, _, text = formula.warnings[0].removeprefix(f"{formula.name}:").partition(": ")
        raise FormatError(formula.name, int(line), f"{text} (strict reading allows no warning)")
    return formula


def parse_formula(source: Source) -> Formula:
    try:
        return _parse(source)
    except MemoryError:
        pass  # leaving the handler frees what was read
    raise FormatError(source.name, source.line, "the formula does not fit in memory")


class _Stopped(BaseException):
    """Carries a listener's exception past the handlers that would blame the file for it."""


def _read(path: PathLike, on_progress: Callable[[int], None] | None) -> Formula:
    def listen(bytes_read: int) -> None:
        try:
            if on_progress:
                on_progress(bytes_read)
        except Exception as error:
            raise _Stopped(error) from None

    try:
        with open_input(path, limits.FORMULA_BYTES, listen if on_progress else None) as source:
            return parse_formula(source)
    except _Stopped as stopped:
        error = stopped.args[0]
    raise error


def _parse(source: Source) -> Formula:
    opening = recognise(source)
    if opening.is_wcsp:
        from formats.formulas.wcsp import read_wcsp

        formula = read_wcsp(source, opening.blocks)
    elif opening.is_linear:
        from formats.formulas.linear.opening import read_linear

        formula = read_linear(source, opening.blocks)
    else:
        from formats.formulas.dimacs import read_dimacs

        formula = read_dimacs(source, opening.blocks, opening.comments.stated_clauses)
    if source.lone_return_line and source.has_line_feed:
        opening.warnings.append((source.lone_return_line, MIXED_LINE_ENDS))
    warnings = [f"{source.name}:{line}: {text}" for line, text in opening.warnings]
    remarks = formula.remarks  # Those of a linear file are made on demand, and none come before.
    if not opening.is_linear:
        remarks = (*opening.comments.remarks, *remarks)
    return evolve(formula, warnings=(*warnings, *formula.warnings), remarks=remarks)
