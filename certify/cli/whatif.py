"""The `whatif` command."""

import argparse
from contextlib import closing

from certify.alternatives.decision import decision_model
from certify.alternatives.inquiry import Inquiry
from certify.alternatives.outcome import WhatIf
from certify.alternatives.wording import listings
from certify.cli.inputs import add_limits
from certify.cli.watch import Watch, check_locally
from certify.explanation.answering import why
from certify.explanation.findings import examine
from certify.explanation.listings import Listing
from certify.explanation.terminal import Terminal
from certify.explanation.wording import Wording
from certify.portfolio.stopping import Stopper
from certify.solving.options import Options
from checker.cli.options import FORMULA_HELP, add_strict
from checker.cli.program import UsageError, load_formula, refuse_shared_stdin, say, warn
from checker.cli.solution import value_fields
from checker.cli.verdicts import json_cost, json_line, verdict_code, verdict_fields, verdict_lines
from checker.verdict import Outcome
from formats.formulas.naming import is_plain_maxsat
from formats.io.files import PathLike
from formats.values.formula import Formula


def add_arguments(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument
    option("formula", metavar="FORMULA", help=FORMULA_HELP)
    conditions = option(
        "conditions",
        metavar="CONDITION",
        nargs="+",
        default=[],
        help="a wish's label, NAME, 'not NAME', '2 a + b <= 3', a literal, or 'clause 7'",
    )
    # With nargs="*", argparse would allow no option between the formula and the conditions.
    conditions.required = False
    option("-o", "--output", metavar="CERT", required=True, help="write the certificate")
    option("--other", action="store_true", help="ask for a solution other than the optimal one")
    option("--model", metavar="FILE", help="compare with this solution, and not the optimal one")
    option(
        "--asked",
        metavar="FILE",
        help="write the formula with the conditions here, and not to CERT.wcnf or CERT.rcnf",
    )
    option("--baseline", metavar="CERT", help="keep the certificate of what is compared with")
    add_limits(parser)
    option("--json", action="store_true", help="print one JSON object")
    add_strict(parser)
    parser.set_defaults(command=command)


def command(arguments: argparse.Namespace) -> int:
    if not (arguments.conditions or arguments.other):
        raise UsageError("give a condition, or --other")
    refuse_shared_stdin(arguments.formula, arguments.model)
    formula, certificate = load_formula(arguments.formula, arguments.strict), arguments.output
    inquiry = Inquiry(
        formula=formula,
        conditions=arguments.conditions,
        other=arguments.other,
        certificate=certificate,
        asked_file=arguments.asked,
        baseline_file=arguments.baseline,
        options=Options(time_limit=arguments.time_limit, memory_limit=arguments.memory_limit),
        solve=_solve,
        check=check_locally,
    )
    inquiry.refuse_mistakes([arguments.model] if arguments.model else [])
    given = None
    if arguments.model is not None:
        stopper = Stopper(arguments.time_limit, lambda: False)
        given, notes = decision_model(formula, arguments.model, stopper)
        for note in notes:
            warn(f"note: {note}")
    outcome, asked = inquiry.run(given)
    if arguments.json:
        say([json_line(_fields(arguments, formula, outcome))])
    else:
        _show(formula, asked, certificate, outcome)
    return verdict_code(outcome.verdict)


def _show(formula: Formula, asked: Formula, certificate: str, outcome: WhatIf) -> None:
    answer = None
    if outcome.verdict.outcome is Outcome.UNSATISFIABLE and not outcome.unique:
        account = examine(asked, certificate, None, traces=True).account
        answer = account and why(Wording(asked), account)
    terminal = Terminal()
    for sentence in outcome.summary:
        terminal.say(sentence, "bold")
    for listing in listings(formula, outcome).values():
        if listing.total:
            terminal.show_listing(listing)
    if answer:
        terminal.show_answer(answer)
    about = f"c {certificate} is a certificate for {outcome.formula}"
    say([about, *verdict_lines(outcome.verdict)])


def _fields(arguments: argparse.Namespace, formula: Formula, outcome: WhatIf) -> dict[str, object]:
    baseline = outcome.baseline
    changes = listings(formula, outcome)
    fields = {
        "conditions": arguments.conditions,
        "formula": outcome.formula,
        "certificate": arguments.output,
        "impossible": outcome.impossible,
        "extra_cost": json_cost(outcome.extra_cost),
        "changes": {kind: _listing_fields(each) for kind, each in changes.items()},
        "check": verdict_fields(outcome.verdict),
        "check_without": None if baseline is None else verdict_fields(baseline),
    }
    if formula.ranks:
        fields["level"] = outcome.level
    if arguments.other:
        fields["unique"] = outcome.unique
    model = None if outcome.impossible else outcome.verdict.model
    return fields | value_fields(formula, model, arguments.other or not is_plain_maxsat(formula))


def _listing_fields(listing: Listing) -> dict[str, object]:
    first = [{"text": item.text, "figure": item.figure} for item in listing.items]
    return {"count": listing.total, "first": first}


def _solve(formula: Formula, certificate: PathLike, options: Options) -> bool:
    """Solves the formula, and returns whether a signal stopped the run."""
    with closing(Watch(options, competition=False, to_stderr=False)) as watch:
        watch.solve(formula, certificate, options)
        return watch.stopper.reason == "interrupted"
