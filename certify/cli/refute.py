"""The `refute` command."""

import argparse
from contextlib import closing

from certify.cli.inputs import formula_of
from checker.cli.options import add_files
from checker.cli.program import (
    Exit,
    UsageError,
    say,
)
from checker.cli.terminal import Activity
from checker.cli.verdicts import verdict_code, verdict_lines
from formats.io.output import is_standard_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    option = parser.add_argument
    option("-o", "--output", metavar="OUT", help="write the refutation")
    option("--format", choices=["lrat", "tracecheck"], default="lrat")
    option("--cnf", metavar="FILE", help="write the plain CNF that is refuted")
    option("--core", metavar="FILE", help="write the clauses that are used")
    parser.set_defaults(command=command)


def command(arguments: argparse.Namespace) -> int:
    from certify.refutation import refute

    if arguments.output is None and arguments.core is None:
        raise UsageError("give -o for the refutation, --core for the clauses that it uses, or both")
    formula = formula_of(arguments)
    with closing(Activity("Refuting")) as activity:

        def show(stage: str) -> None:
            activity.detail = stage
            activity.draw()

        refutation = refute(
            formula,
            arguments.certificate,
            arguments.output,
            format=arguments.format,
            cnf=arguments.cnf,
            core=arguments.core,
            on_stage=show,
        )
    lines = verdict_lines(refutation.verdict)
    if refutation.refuted and arguments.output is None:
        lines.append(f"c clauses used: {len(refutation.core)}")
    elif refutation.extracted:
        lines.append(
            f"c refuted in {refutation.resolution_steps} classical steps, from the certificate's"
            f" {refutation.certificate_steps}; clauses used: {len(refutation.core)}"
        )
    elif refutation.refuted:
        lines += [
            "c not extracted: the certificate uses a linear bound that resolution cannot follow",
            f"c refuted in {refutation.resolution_steps} classical steps, found by the SAT solver;"
            f" clauses used: {len(refutation.core)}",
        ]
    elif refutation.verdict.verified and any(formula.objective):
        lines.append("c there is nothing to refute: the bound does not need any clause to be false")
    elif refutation.verdict.verified:
        lines.append("c there is nothing to refute: no lower bound above 0 is proved")
    say(
        lines,
        to_stderr=any(map(is_standard_output, (arguments.output, arguments.cnf, arguments.core))),
    )
    return Exit.DONE if refutation.refuted else verdict_code(refutation.verdict)
