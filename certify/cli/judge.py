"""The `judge` command."""

import argparse
from collections.abc import Iterator
from contextlib import closing

import attrs

from certify.cli.inputs import add_limits, add_wcnf
from certify.cli.results import model_lines
from certify.cli.watch import Watch, check_locally
from certify.judging.judgement import Finding, Judgement
from certify.judging.trial import Trial, unread_judgement
from certify.portfolio.stopping import Unread
from certify.solving.options import Options
from checker.cli.options import FORMULA_HELP, add_strict
from checker.cli.program import Exit, refuse_shared_stdin, say
from checker.cli.solution import value_fields, value_lines
from checker.cli.terminal import summarise
from checker.cli.verdicts import headline, json_cost, json_line, reading_lines, verdict_fields
from formats.formulas.naming import MIP_FORMATS, is_plain_maxsat
from formats.io.output import is_standard_output, refuse_input_as_output
from formats.values.formula import Formula

EXIT_CODES = {
    Finding.CERTIFIED: Exit.DONE,
    Finding.REFUTED: Exit.REFUSED,
    Finding.OPEN: Exit.BOUNDS,
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument
    option("formula", metavar="FORMULA", help=FORMULA_HELP)
    option(
        "answer",
        metavar="OUTPUT",
        help="a solver's s, o and v lines, or solution file; - for stdin",
    )
    option("-o", "--output", metavar="CERT", help="keep the certificate; .pbp for VeriPB")
    option("--optimal", action="store_true", help="also judge whether its model is optimal")
    add_wcnf(parser)
    add_limits(parser)
    option("--json", action="store_true", help="print one JSON object")
    add_strict(parser)
    parser.set_defaults(command=command)


def command(arguments: argparse.Namespace) -> int:
    inputs, output = [arguments.formula, arguments.answer], arguments.output
    refuse_shared_stdin(*inputs)
    if output is not None:
        refuse_input_as_output(output, inputs)
    options = Options(time_limit=arguments.time_limit, memory_limit=arguments.memory_limit)
    aside, formula = is_standard_output(output), None
    with closing(Watch(options, False, aside)) as watch:
        try:
            formula = watch.read(arguments.formula, arguments.strict)
        except Unread:
            judgement = unread_judgement(arguments.formula, output, watch.stopper)
        else:
            watch.begin_solving(output)  # A signal now also ends the wait for the output.
            trial = Trial(formula, arguments.answer, watch.stopper, watch.show, arguments.optimal)
            judgement = trial.judge(output, arguments.wcnf, options, check_locally, watch.close)
    say(
        [json_line(_fields(formula, judgement))] if arguments.json else _lines(formula, judgement),
        aside,
    )
    facts: dict[str, object] = {}
    # The summary shows the worst finding among the claims of each kind.
    for claim in judgement.claims:
        if facts.get(claim.kind) in (None, Finding.CERTIFIED) or claim.finding is Finding.REFUTED:
            facts[claim.kind] = claim.finding
    summarise(
        judgement.finding.upper(), bool(judgement), facts | {"time": f"{watch.seconds:.2f} s"}
    )
    return EXIT_CODES[judgement.finding]


def _lines(formula: Formula | None, judgement: Judgement) -> Iterator[str]:
    if judgement.verdict is not None:
        yield from reading_lines(judgement.verdict)
        yield f"c check: {headline(judgement.verdict)}"
    yield from (f"c {note}" for note in judgement.notes)
    for claim in judgement.claims:
        yield f"c {claim.finding}: {claim.statement} ({claim.evidence})"
    if formula is not None and judgement.better_model is not None:
        if formula.format in MIP_FORMATS:
            yield from value_lines(formula, judgement.better_model)
        yield from model_lines(formula, judgement.better_model)
    yield f"s {judgement.finding.upper()}"


def _fields(formula: Formula | None, judgement: Judgement) -> dict[str, object]:
    verdict = judgement.verdict
    fields = attrs.asdict(judgement, recurse=False, filter=attrs.filters.exclude("shortfall"))
    fields |= {
        "finding": judgement.finding,
        "claims": [attrs.asdict(claim) for claim in judgement.claims],
        "cost": json_cost(judgement.cost),
        "verdict": None if verdict is None else verdict_fields(verdict),
    }
    if formula is None or is_plain_maxsat(formula):
        return fields
    better = value_fields(formula, judgement.better_model, wanted=True)["values"]
    return fields | {"shortfall": json_cost(judgement.shortfall), "better_values": better}
