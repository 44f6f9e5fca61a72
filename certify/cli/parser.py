"""The parser for every command, with its help. Only the chosen command's module is imported."""

import argparse
import os
from collections.abc import Sequence
from importlib import import_module

from checker.cli.options import PURPOSE
from checker.cli.program import say

# Every command except `check` is a module in this package, with a function `add_arguments`.
COMMANDS = {
    "solve": "Find the optimum, and write its certificate.",
    "check": PURPOSE,
    "judge": "Certify or refute each claim in another solver's output.",
    "explain": "Say why nothing is better, on the terminal or in a page for an auditor.",
    "show": "List what a formula's objective and rules really say.",
    "whatif": "Certify the best solution under further conditions, or the runner-up.",
    "refute": "Extract a classical resolution refutation from a certificate.",
    "convert": "Rewrite a certificate as .mcert, as .msres, or as a VeriPB proof.",
}
DEFAULT_COLUMNS = 80


def full_parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="maxcert", description="MaxSAT answers with proofs.", formatter_class=_Formatter
    )
    parser.add_argument("--version", nargs=0, action=_Version, help="print the version")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    chosen = next(filter(COMMANDS.__contains__, words), None)
    for name, purpose in COMMANDS.items():
        # No abbreviations: a later option would break a script that used one.
        command = commands.add_parser(
            name, help=purpose, description=purpose, allow_abbrev=False, formatter_class=_Formatter
        )
        if name == chosen:
            module = import_module(f"{'checker' if name == 'check' else 'certify'}.cli.{name}")
            module.add_arguments(command)
    return parser


class _Formatter(argparse.HelpFormatter):
    """argparse makes one for each argument, and would import `shutil` to measure the terminal."""

    def __init__(self, prog: str) -> None:
        try:
            columns = int(os.environ.get("COLUMNS") or os.get_terminal_size().columns)
        except (ValueError, OSError):
            columns = 0
        super().__init__(prog, width=(columns if columns > 0 else DEFAULT_COLUMNS) - 2)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from checker.version import VERSION

        say([f"maxcert {VERSION}"])
        parser.exit()
