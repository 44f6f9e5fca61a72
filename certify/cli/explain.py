"""The `explain` command."""

import argparse

from checker.cli.options import add_files
from checker.cli.program import (
    UsageError,
    positive_integer,
    refuse_shared_stdin,
    say,
    show_warnings,
)
from checker.cli.verdicts import json_line, verdict_code, verdict_lines
from formats.formulas.reading import load
from formats.io.output import is_standard_output
from formats.values.formula import Formula


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    option = parser.add_argument
    option(
        "--steps", type=_step_range, metavar="FIRST:LAST", help="show these steps; 1 is the first"
    )
    option("--html", metavar="FILE", help="write a self-contained report")
    option("--full", action="store_true", help="cut no list and no sum, and add every rule")
    option("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(command=command)


def command(arguments: argparse.Namespace) -> int:
    from certify.explanation.explaining import explain, investigate

    def accept(formula: Formula) -> None:
        show_warnings(load(formula, arguments.strict))

    files, html, is_full = (
        (arguments.formula, arguments.certificate),
        arguments.html,
        arguments.full,
    )
    refuse_shared_stdin(*files)
    if not arguments.json:
        verdict = explain(
            *files, steps=arguments.steps, html=html, on_formula=accept, is_full=is_full
        )
        say(verdict_lines(verdict), to_stderr=is_standard_output(html))
        return verdict_code(verdict)
    if arguments.steps or is_standard_output(html):
        raise UsageError("--json goes neither with --steps nor with a report on standard output")
    from certify.explanation.fields import explanation_fields

    report = investigate(*files, html=html, on_formula=accept, is_full=is_full)
    say([json_line(explanation_fields(report))])
    return verdict_code(report.findings.verdict)


def _step_range(text: str) -> range:
    first, colon, last = text.partition(":")
    start = positive_integer(first or "1")
    end = positive_integer(last) if last else 10**18 if colon else start
    if end < start:
        raise argparse.ArgumentTypeError(f"{text!r} ends before it starts")
    return range(start, end + 1)
