"""Arguments that several commands share."""

import argparse
import math
import re

from checker.cli.program import load_formula, refuse_shared_stdin
from formats.values.formula import Formula

MEBIBYTES = {"": 1, "M": 1, "G": 1 << 10, "T": 1 << 20}  # The MiB in each unit of a size.


def add_limits(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument
    option(
        "--time-limit", type=seconds_argument, metavar="S", help="stop after S seconds, with bounds"
    )
    option("--memory-limit", type=_mebibytes, metavar="MB", help="likewise, as in 500 or 4G")


def add_wcnf(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--formula",
        dest="wcnf",
        metavar="FILE",
        help="write the formula that a .pbp proof is about",
    )


def formula_of(arguments: argparse.Namespace) -> Formula:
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
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds")
    return seconds


def _mebibytes(text: str) -> int:
    size = re.fullmatch(r"([1-9][0-9]{0,11}) ?(?:([MGT])I?B?)?", text.upper())
    if size is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 500, 500M or 4G")
    return int(size[1]) * MEBIBYTES[size[2] or ""]
