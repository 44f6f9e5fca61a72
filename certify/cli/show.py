"""The `show` command."""

import argparse

from certify.explanation.showing import problem_lines
from certify.explanation.terminal import Terminal
from certify.explanation.wording import Wording
from checker.cli.options import add_strict
from checker.cli.program import Exit, load_formula, say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("formula", metavar="FORMULA", help="the formula's file; - for stdin")
    add_strict(parser)
    parser.set_defaults(command=command)


def command(arguments: argparse.Namespace) -> int:
    terminal = Terminal()
    for line in problem_lines(Wording(load_formula(arguments.formula, arguments.strict))):
        terminal.say(line)
    say([])  # It flushes, and so reports a failure to write.
    return Exit.DONE
