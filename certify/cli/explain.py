"""The `explain` command."""

import argparse

from checker.cli.options import add_files
from checker.cli.program import (
    positive_integer,
    refuse_shared_stdin,
    say,
    show_warnings,
)
from checker.cli.verdicts import EXIT_CODES, verdict_lines
from formats.formulas.reading import load
from formats.io.output import is_standard_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    option = parser.add_argument
    option(
        "--steps", type=_step_range, metavar="FIRST:LAST", help="show these steps; 1 is the first"
    )
    option("--html", metavar="FILE", help="write a self-contained report")
    parser.set_defaults(command=command)


def command(arguments: argparse.Namespace) -> int:
    from certify.explanation import explain

    refuse_shared_stdin(arguments.formula, arguments.certificate)
    verdict = explain(
        arguments.formula,
        arguments.certificate,
        steps=arguments.steps,
        html=arguments.html,
        on_formula=lambda formula: show_warnings(load(formula, arguments.strict)),
    )
    say(verdict_lines(verdict), to_stderr=is_standard_output(arguments.html))
    return EXIT_CODES[verdict.outcome]


def _step_range(text: str) -> range:
    first, colon, last = text.partition(":")
    start = positive_integer(first or "1")
    end = positive_integer(last) if last else 10**18 if colon else start
    if end < start:
        raise argparse.ArgumentTypeError(f"{text!r} ends before it starts")
    return range(start, end + 1)
