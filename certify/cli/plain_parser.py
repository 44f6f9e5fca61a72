"""Reads a plain command line without `argparse`, which takes longer to set up than a small run.

A command's `add_arguments` is the one definition of its arguments, and fills this parser as it
would fill that of `argparse`. This one only accepts. Whatever is unusual or wrong is left to
`argparse`, which therefore writes all help and all error messages.
"""

from collections.abc import Callable, Container, Sequence
from types import SimpleNamespace

from formats.quick_typing import Any


class Argument:
    """It takes only those keywords of `add_argument` whose meaning is implemented here."""

    def __init__(
        self,
        *names: str,
        action: str = "store",
        dest: str | None = None,
        type: Callable[[str], object] = str,
        choices: Container[object] | None = None,
        default: object = None,
        metavar: str = "",
        help: str = "",
    ) -> None:
        self.is_flag = {"store": False, "store_true": True}[action]
        self.dest = dest or names[-1].lstrip("-").replace("-", "_")
        self.convert = type
        self.choices = choices
        self.default = False if self.is_flag else default
        self.required = not names[0].startswith("-")


class PlainParser:
    def __init__(self) -> None:
        self.options: dict[str, Argument] = {}
        self.positionals: list[Argument] = []
        self.groups: list[_Group] = []
        self.defaults: dict[str, object] = {}

    def add_argument(self, *names: str, **keywords: Any) -> Argument:
        argument = Argument(*names, **keywords)
        if argument.required:
            self.positionals.append(argument)
        else:
            self.options |= dict.fromkeys(names, argument)
        self.defaults[argument.dest] = argument.default
        return argument

    def add_mutually_exclusive_group(self) -> "_Group":
        self.groups.append(_Group(self))
        return self.groups[-1]

    def set_defaults(self, **defaults: object) -> None:
        self.defaults |= defaults

    def parse(self, words: Sequence[str]) -> SimpleNamespace | None:
        """What `argparse` would make of the words, or None if that must be asked."""
        given: dict[str, object] = {}
        remaining, positionals = iter(words), iter(self.positionals)
        for word in remaining:
            if _is_value(word):
                argument, text = next(positionals, None), word
            elif (argument := self.options.get(word)) and argument.is_flag:
                given[argument.dest] = True
                continue
            else:
                text = next(remaining, "--")
            if argument is None or not _is_value(text):
                return None
            try:
                given[argument.dest] = value = argument.convert(text)
            except Exception:  # argparse will call it again, and report the error.
                return None
            if argument.choices is not None and value not in argument.choices:
                return None
        is_incomplete = any(argument.required for argument in positionals)
        if is_incomplete or any(len(group.dests & given.keys()) > 1 for group in self.groups):
            return None
        return SimpleNamespace(**self.defaults | given)


class _Group:
    """Options of which at most one may be given."""

    def __init__(self, parser: PlainParser) -> None:
        self.parser = parser
        self.dests: set[str] = set()

    def add_argument(self, *names: str, **keywords: Any) -> None:
        self.dests.add(self.parser.add_argument(*names, **keywords).dest)


def _is_value(word: str) -> bool:
    return word == "-" or not word.startswith("-")
