"""The `whatif` command."""

import argparse
from contextlib import closing

import attrs

from certify.cli.inputs import add_limits
from certify.cli.watch import Watch
from certify.explanation.findings import examine
from certify.explanation.terminal import Terminal
from certify.explanation.wording import Listing, Wording
from certify.solving.options import Options
from certify.whatif.asking import with_conditions
from certify.whatif.changes import Comparison
from checker.cli.check import check_visibly
from checker.cli.options import add_strict
from checker.cli.program import UsageError, load_formula, say
from checker.cli.verdicts import EXIT_CODES, json_cost, json_line, verdict_fields, verdict_lines
from checker.verdict import Outcome, Verdict
from formats.formulas.reading import read_formula
from formats.formulas.writing import write_formula
from formats.io.files import PathLike
from formats.io.output import refuse_input_as_output
from formats.io.scratch import is_stream, readable_scratch
from formats.values.formula import Formula


def add_arguments(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument
    option("formula", metavar="FORMULA", help="CNF, WCNF, rcnf or WCSP; - for stdin")
    option(
        "conditions",
        metavar="CONDITION",
        nargs="+",
        help="a wish's label, NAME, 'not NAME', 'NAME>=3', a literal such as -12, or 'clause 7'",
    )
    option("-o", "--output", metavar="CERT", required=True, help="write the certificate")
    option(
        "--asked",
        metavar="FILE",
        help="write the formula with the conditions here, and not to CERT.wcnf or CERT.rcnf",
    )
    add_limits(parser)
    option("--json", action="store_true", help="print one JSON object")
    add_strict(parser)
    parser.set_defaults(command=command)


def command(arguments: argparse.Namespace) -> int:
    options = Options(time_limit=arguments.time_limit, memory_limit=arguments.memory_limit)
    formula, certificate = load_formula(arguments.formula, arguments.strict), arguments.output
    path = arguments.asked or f"{certificate}.{'wcnf' if formula.is_boolean else 'rcnf'}"
    if is_stream(certificate) or is_stream(path):
        raise UsageError("both outputs must be files, since they are read again to be checked")
    refuse_input_as_output(certificate, [arguments.formula, path])
    refuse_input_as_output(path, [arguments.formula])
    write_formula(with_conditions(formula, arguments.conditions), path)

    asked = read_formula(path)  # the verdict is about the file that others will check
    interrupted = _solve(asked, certificate, options)
    verdict = check_visibly(asked, certificate)[0]
    free = None if interrupted or not verdict else _without_conditions(formula, verdict, options)
    comparison, wording = Comparison(formula, verdict, free), Wording(asked)
    answer = None
    if verdict.outcome is Outcome.UNSATISFIABLE:
        account = examine(asked, certificate, None, traces=True).account
        answer = account and wording.answer(account)
    changes = comparison.changes(wording)
    if arguments.json:
        fields = {
            "conditions": arguments.conditions,
            "formula": path,
            "certificate": certificate,
            "impossible": comparison.is_impossible,
            "extra_cost": json_cost(comparison.extra_cost),
            "changes": {kind: _listing_fields(each) for kind, each in changes.items()},
            "check": verdict_fields(verdict),
            "check_without": None if free is None else verdict_fields(free),
        }
        say([json_line(fields)])
        return EXIT_CODES[verdict.outcome]
    terminal = Terminal()
    for sentence in comparison.sentences(wording):
        terminal.say(sentence, "bold")
    for listing in changes.values():
        if listing.total:
            terminal.show_listing(listing)
    if answer:
        terminal.show_answer(answer)
    say([f"c {certificate} is a certificate for {path}", *verdict_lines(verdict)])
    return EXIT_CODES[verdict.outcome]


def _listing_fields(listing: Listing) -> dict[str, object]:
    first = [{"text": item.text, "figure": item.figure} for item in listing.items]
    return {"count": listing.total, "first": first}


def _solve(formula: Formula, certificate: PathLike, options: Options) -> bool:
    """Solves the formula, and returns whether a signal stopped the run."""
    with closing(Watch(options, competition=False, to_stderr=False)) as watch:
        watch.solve(formula, certificate, options)
        return watch.stopper.reason == "interrupted"


def _without_conditions(formula: Formula, asked: Verdict, options: Options) -> Verdict:
    """Solves and checks the original formula.

    The run starts from the model that meets the conditions. If that model is optimal here too, it
    is kept, and the user is shown no needless changes.
    """
    with readable_scratch() as certificate:
        _solve(formula, certificate, attrs.evolve(options, model=asked.model))
        return check_visibly(formula, certificate)[0]
