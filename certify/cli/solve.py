"""The `solve` command."""

import os
from contextlib import closing
from functools import partial

from certify.cli.inputs import add_limits, add_wcnf, seconds_argument
from certify.cli.results import ending_of, exit_code, result_fields, result_lines, show_summary
from certify.cli.watch import Watch, check_locally
from certify.engines import EngineName
from certify.portfolio.stopping import Unread
from certify.solving.options import Options
from certify.solving.result import Result
from certify.solving.solver import Rescue
from certify.solving.suffixes import is_veripb, output_warnings
from checker.cli.options import FORMULA_HELP, add_strict, add_workers
from checker.cli.program import UsageError, bad_argument, refuse_shared_stdin, say, warn
from checker.cli.solution import add_solution, prepare_solution, save_solution, value_fields
from checker.cli.verdicts import json_line
from formats import limits
from formats.errors import FormatError, MaxcertError, excerpt
from formats.formulas.naming import MIP_FORMATS, is_plain_maxsat
from formats.io.files import open_input
from formats.io.output import is_standard_output, refuse_input_as_output
from formats.quick_typing import TYPE_CHECKING, get_args
from formats.values.formula import Formula
from formats.values.records import evolve

if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace

    from checker.verdict import Verdict


def add_arguments(parser: "ArgumentParser") -> None:
    option = parser.add_argument
    option("formula", metavar="FORMULA", help=FORMULA_HELP)
    limit = option(
        "seconds", metavar="[SECONDS]", type=seconds_argument, help="the Evaluation's time limit"
    )
    # This makes the argument optional. With nargs="?", argparse would allow no option between it
    # and the formula.
    limit.required = False
    option(
        "-o",
        "--output",
        metavar="CERT",
        help="write the certificate; .pbp for VeriPB; .gz, .xz, .bz2 compress",
    )
    add_wcnf(parser)
    option("--check", action="store_true", help="check the certificate at once")
    option("--engine", choices=get_args(EngineName), default="auto")
    add_limits(parser)
    option("--model", metavar="FILE", help="another solver's output or solution, to start from")
    option(
        "--order", metavar="LIST", help="for eliminate: variables as in 3,1,2, or a file of them"
    )
    option(
        "--inference",
        metavar="NAME",
        help="for search: UP, NRES0, NRES1, NRES, MaxSat0, MaxSat12, MaxSat1234, MaxSatz or full",
    )
    option("--seed", type=_seed, default=0, metavar="N", help="vary the run; the default is 0")
    add_workers(parser)
    option("--resume", metavar="FILE", help="keep finished cubes in FILE, and go on from them")
    add_solution(parser)
    option("--json", action="store_true", help="print one JSON object")
    option("--competition", action="store_true", help="follow the MaxSAT Evaluation's rules")
    add_strict(parser)
    parser.set_defaults(command=command)


def command(arguments: "Namespace") -> int:
    options, aside = _options(arguments), is_standard_output(arguments.output)
    files = "formula", "model", "order", "output", "wcnf", "resume"
    if prepare_solution(arguments.solution, [getattr(arguments, each) for each in files]):
        if aside:
            raise UsageError("only one output can be standard output")
        aside = True
    for warning in output_warnings(arguments.output):
        warn(f"warning: {warning}")
    watch = Watch(options, arguments.competition, aside)
    watch.announces = arguments.competition and not arguments.json
    with closing(watch):
        formula, verdict, failure = None, None, None
        try:
            formula = watch.read(arguments.formula, arguments.strict)
        except Unread:
            from certify.conversion.unread import unread_result

            result = unread_result(arguments.formula, arguments.output, watch.stopper)
        else:
            notes: list[str] = []
            if arguments.model is not None:
                from certify.judging.start import with_given_model

                options, notes = with_given_model(options, arguments.model, formula, watch.stopper)
            try:
                result, verdict = _solve(watch, formula, arguments, options)
            except MaxcertError as error:
                if error.result is None:
                    raise
                result, failure = error.result, error  # the model is printed all the same
            result = evolve(result, notes=(*notes, *result.notes))
            for warning in result.warnings:
                if warning not in (*formula.warnings, *output_warnings(arguments.output)):
                    warn(f"warning: {warning}")
        try:
            _report(arguments, formula, result, verdict, watch)
        finally:  # Nothing may be reading the report any more, and the file is then all there is.
            model = result.model if verdict is None or verdict.verified else None
            is_optimal = result.optimum is not None
            save_solution(arguments.solution, formula, model, result.cost, is_optimal)
    if failure := failure or watch.output_failure:
        raise failure
    show_summary(formula, result, verdict, watch.seconds)
    return exit_code(ending_of(formula, result), verdict, arguments.competition)


def _report(
    arguments: "Namespace",
    formula: Formula | None,
    result: Result,
    verdict: "Verdict | None",
    watch: Watch,
) -> None:
    if arguments.json:
        wanted = arguments.values or (formula is not None and not is_plain_maxsat(formula))
        fields = result_fields(result, verdict) | value_fields(formula, result.model, wanted)
        say([json_line(fields)], watch.to_stderr)
        return
    # An LP or MPS file gives its variables no numbers, so its `v` line alone would say little.
    is_mip = formula is not None and formula.format in MIP_FORMATS and not arguments.competition
    lines = result_lines(formula, result, verdict, watch.announced, arguments.values or is_mip)
    say(lines, watch.to_stderr)


def _solve(
    watch: Watch, formula: Formula, arguments: "Namespace", options: Options
) -> tuple[Result, "Verdict | None"]:
    if not (arguments.check or arguments.wcnf or is_veripb(arguments.output)):
        return watch.solve(formula, arguments.output, options), None
    from certify.conversion.delivery import open_delivery

    output, inputs = arguments.output, [arguments.resume]
    watch.hear_signals(output)
    with (
        Rescue() as rescue,
        open_delivery(formula, output, arguments.wcnf, watch.stopper, inputs) as delivery,
    ):
        rescue.result = result = watch.solve(formula, delivery.path, options)
        watch.close()  # From here on, a signal ends the program as usual.
        verdict, notes = delivery.finish(partial(check_locally, jobs=options.jobs))
    result = evolve(result, notes=(*result.notes, *notes))
    return result, verdict if arguments.check or not verdict.verified else None


def _options(arguments: "Namespace") -> Options:
    inputs = [path for path in (arguments.formula, arguments.model, arguments.order) if path]
    refuse_shared_stdin(*inputs)
    for output in arguments.output, arguments.wcnf, arguments.resume:
        if output is not None:
            refuse_input_as_output(output, inputs)
    if arguments.seconds is not None and not arguments.competition:
        raise UsageError("a time limit follows the formula only with --competition")
    limits_given = [each for each in (arguments.time_limit, arguments.seconds) if each is not None]
    try:
        return Options(
            engine=arguments.engine,
            time_limit=min(limits_given, default=None),
            memory_limit=arguments.memory_limit,
            inference=arguments.inference,
            order=None if arguments.order is None else _read_order(arguments.order),
            jobs=arguments.jobs,
            scheduler=arguments.scheduler,
            resume=arguments.resume,
            seed=arguments.seed,
            only_jobs=arguments.competition,
        )
    except ValueError as error:
        raise UsageError(str(error)) from None


def _seed(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 100):
        raise bad_argument(f"{text!r} is not a whole number, 0 or more")
    return int(text)


def _read_order(text: str) -> list[int]:
    if set(text) <= set("0123456789, ") and not os.path.isfile(text):
        return _variables("--order", 1, text.encode())
    with open_input(text, limits.FORMULA_BYTES) as source:
        lines = (item for item in source.lines() if not item[1].lstrip().startswith((b"c", b"#")))
        return [variable for line in lines for variable in _variables(source.name, *line)]


def _variables(name: str, line: int, text: bytes) -> list[int]:
    words = text.replace(b",", b" ").split()
    for word in words:
        if not word.isdigit() or len(word) > len(str(limits.VARIABLE_INDEX)):
            raise FormatError(name, line, f"{excerpt(word)} is not a variable's number")
    return list(map(int, words))
