"""Arguments that `check` shares with other commands. Importing them loads no checker."""

from checker.cli.program import bad_argument, positive_integer
from formats.quick_typing import TYPE_CHECKING

if TYPE_CHECKING:
    from argparse import ArgumentParser

PURPOSE = "Replay a certificate and say what it proves."
FORMULA_HELP = "CNF, WCNF, rcnf, WCSP, OPB, WBO, LP or MPS; - for stdin"


def add_files(parser: "ArgumentParser") -> None:
    parser.add_argument("formula", metavar="FORMULA", help=FORMULA_HELP)
    parser.add_argument(
        "certificate", metavar="CERT", help=".mcert, .msres, LRAT or DRAT; - for stdin"
    )
    add_strict(parser)


def add_strict(parser: "ArgumentParser") -> None:
    parser.add_argument("--strict", action="store_true", help="refuse a formula with any warning")


def add_workers(parser: "ArgumentParser") -> None:
    option = parser.add_argument
    option("--jobs", type=positive_integer, default=1, metavar="N", help="use N processes")
    option(
        "--scheduler",
        type=_address,
        metavar="ADDRESS",
        help="use the workers of this Dask scheduler",
    )


def _address(text: str) -> str:
    from checker.workers import check_address

    try:
        check_address(text)
    except ValueError as error:
        raise bad_argument(str(error)) from None
    return text
