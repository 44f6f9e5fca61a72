"""The `check` command."""

from contextlib import closing

from checker.checking import Replay, check_with_progress, noticing_swap
from checker.cli.options import add_files, add_workers
from checker.cli.program import UsageError, load_formula, refuse_shared_stdin, say
from checker.cli.solution import (
    add_solution,
    prepare_solution,
    save_solution,
    value_fields,
    value_lines,
)
from checker.cli.terminal import Activity, summarise
from checker.cli.verdicts import headline, json_line, verdict_code, verdict_fields, verdict_lines
from checker.verdict import Verdict
from formats.formulas.naming import is_plain_maxsat
from formats.io.files import PathLike
from formats.quick_typing import TYPE_CHECKING
from formats.values.formula import Formula

if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace


def add_arguments(parser: "ArgumentParser") -> None:
    add_files(parser)
    replay = parser.add_mutually_exclusive_group()
    replay.add_argument("--reference", action="store_true", help="use the small reference checker")
    replay.add_argument("--fast", action="store_true", help="use the compiled replay")
    parser.add_argument(
        "--semantic", action="store_true", help="also verify each step from first principles"
    )
    add_workers(parser)
    add_solution(parser)
    parser.add_argument(
        "--original", metavar="FILE", help="confirm and list what the formula adds to this one"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(command=command)


def command(arguments: "Namespace") -> int:
    inputs = [arguments.formula, arguments.certificate, arguments.original]
    refuse_shared_stdin(*inputs)
    if arguments.fast and arguments.semantic:
        raise UsageError("--semantic needs the reference checker, so it cannot go with --fast")
    aside = prepare_solution(arguments.solution, inputs)
    with noticing_swap(arguments.formula, arguments.certificate):
        formula = load_formula(arguments.formula, arguments.strict)
    named, added, preface = formula, {}, []
    if arguments.original is not None:
        from checker.cli.original import addition_lines, additions

        # The solution too is then given in the names that the auditor has seen.
        named = load_formula(arguments.original, arguments.strict)
        added = {"added": additions(named, formula)}
        preface = list(addition_lines(named, formula, added["added"]))
    verdict, seconds = check_visibly(
        formula,
        arguments.certificate,
        replay="fast" if arguments.fast else "reference" if arguments.reference else "auto",
        semantic=arguments.semantic,
        jobs=arguments.jobs,
        scheduler=arguments.scheduler,
    )
    model = verdict.model if verdict else None
    if arguments.json:
        by_name = value_fields(named, model, arguments.values or not is_plain_maxsat(formula))
        say([json_line(verdict_fields(verdict) | by_name | added)], aside)
    else:
        *comments, status = verdict_lines(verdict)
        values = value_lines(named, model) if arguments.values and model is not None else ()
        say([*preface, *comments, *values, status], aside)
    save_solution(arguments.solution, named, model, verdict.cost, verdict.optimum is not None)
    facts = {"steps": verdict.steps, "checker": verdict.checker, "time": f"{seconds:.2f} s"}
    summarise(headline(verdict), verdict_code(verdict) == 0, facts)
    return verdict_code(verdict)


def check_visibly(
    formula: Formula,
    certificate: PathLike,
    *,
    replay: Replay = "auto",
    semantic: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
) -> tuple[Verdict, float]:
    """The verdict, and the seconds that it took."""
    with closing(Activity("Checking")) as activity:

        def show(bytes_read: int) -> None:
            activity.detail = f"{bytes_read / 1e6:,.1f} MB read"
            activity.draw()

        verdict = check_with_progress(
            formula,
            certificate,
            show,
            replay=replay,
            semantic=semantic,
            jobs=jobs,
            scheduler=scheduler,
        )
        return verdict, activity.seconds
