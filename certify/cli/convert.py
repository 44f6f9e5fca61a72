"""The `convert` command."""

import argparse

from certify.cli.inputs import add_wcnf, formula_of
from checker.cli.options import add_files
from checker.cli.program import (
    Exit,
    say,
)
from checker.cli.verdicts import verdict_lines
from formats.io.output import is_standard_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        required=True,
        help=".mcert, .msres, .pbp, or .lrat from DRAT",
    )
    add_wcnf(parser)
    parser.set_defaults(command=command)


def command(arguments: argparse.Namespace) -> int:
    from certify.conversion.converting import convert

    verdict = convert(
        formula_of(arguments), arguments.certificate, arguments.output, arguments.wcnf
    )
    say(verdict_lines(verdict), to_stderr=is_standard_output(arguments.output))
    return Exit.DONE if verdict.verified else Exit.REFUSED
