"""Arguments that several commands share."""

import math
import re

from checker.cli.program import bad_argument, load_formula, refuse_shared_stdin
from formats.quick_typing import TYPE_CHECKING
from formats.values.formula import Formula

if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace

MEBIBYTES = {"": 1, "M": 1, "G": 1 << 10, "T": 1 << 20}  # The MiB in each unit of a size.


def add_limits(parser: "ArgumentParser") -> None:
    option = parser.add_argument
    option(
        "--time-limit", type=seconds_argument, metavar="S", help="stop after S seconds, with bounds"
    )
    option("--memory-limit", type=_mebibytes, metavar="MB", help="likewise, as in 500 or 4G")


def add_wcnf(parser: "ArgumentParser") -> None:
    parser.add_argument(
        "--formula",
        dest="wcnf",
        metavar="FILE",
        help="write the formula that a .pbp proof is about",
    )


def formula_of(arguments: "Namespace") -> Formula:
    from checker.checking import noticing_swap

    refuse_shared_stdin(arguments.formula, arguments.certificate)
    with noticing_swap(arguments.formula, arguments.certificate):
        return load_formula(arguments.formula, arguments.strict)


def seconds_argument(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds >= 0:
        raise bad_argument(f"{text!r} is not a number of seconds")
    return seconds


def _mebibytes(text: str) -> int:
    size = re.fullmatch(r"([1-9][0-9]{0,11}) ?(?:([MGT])I?B?)?", text.upper())
    if size is None:
        raise bad_argument(f"{text!r} is not a size such as 500, 500M or 4G")
    return int(size[1]) * MEBIBYTES[size[2] or ""]
