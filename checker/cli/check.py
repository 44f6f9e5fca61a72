"""The `check` command."""

import argparse
from contextlib import closing

from checker.checking import Replay, check_with_progress, noticing_swap
from checker.cli.options import add_files, add_workers
from checker.cli.program import UsageError, load_formula, refuse_shared_stdin, say
from checker.cli.terminal import Activity, summarise
from checker.cli.verdicts import EXIT_CODES, headline, json_line, verdict_fields, verdict_lines
from checker.verdict import Verdict
from formats.io.files import PathLike
from formats.values.formula import Formula


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    replay = parser.add_mutually_exclusive_group()
    replay.add_argument("--reference", action="store_true", help="use the small reference checker")
    replay.add_argument("--fast", action="store_true", help="use the compiled replay")
    parser.add_argument(
        "--semantic", action="store_true", help="also verify each step from first principles"
    )
    add_workers(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(command=command)


def command(arguments: argparse.Namespace) -> int:
    refuse_shared_stdin(arguments.formula, arguments.certificate)
    if arguments.fast and arguments.semantic:
        raise UsageError("--semantic needs the reference checker, so it cannot go with --fast")
    with noticing_swap(arguments.formula, arguments.certificate):
        formula = load_formula(arguments.formula, arguments.strict)
    verdict, seconds = check_visibly(
        formula,
        arguments.certificate,
        replay="fast" if arguments.fast else "reference" if arguments.reference else "auto",
        semantic=arguments.semantic,
        jobs=arguments.jobs,
        scheduler=arguments.scheduler,
    )
    say([json_line(verdict_fields(verdict))] if arguments.json else verdict_lines(verdict))
    facts = {"steps": verdict.steps, "checker": verdict.checker, "time": f"{seconds:.2f} s"}
    summarise(headline(verdict), EXIT_CODES[verdict.outcome] == 0, facts)
    return EXIT_CODES[verdict.outcome]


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
