"""Text to values and back: formulas, certificates and files."""

from formats.errors import FileError, FormatError, MaxcertError
from formats.formula import Clause, Formula
from formats.literal import Literal, at_least, at_most
from formats.reading import read_formula
from formats.writing import write_formula

__all__ = [
    "Clause",
    "FileError",
    "FormatError",
    "Formula",
    "Literal",
    "MaxcertError",
    "at_least",
    "at_most",
    "read_formula",
    "write_formula",
]
