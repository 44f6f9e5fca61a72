"""Runs a command, and turns whatever goes wrong into one line and an exit code."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum

from checker.startup import exit_at_once, signal
from formats.errors import FileError, MaxcertError
from formats.formulas.reading import read_formula
from formats.io import bytescan
from formats.io.files import PathLike
from formats.quick_typing import Any, TextIO
from formats.values.formula import Formula
from formats.values.text import printable


class Exit(IntEnum):
    DONE = 0
    REFUSED = 1
    ERROR = 2
    BOUNDS = 3
    INTERRUPTED = 130


class UsageError(MaxcertError):
    """The arguments do not go together."""


def run_command(arguments: Any) -> int:
    """The parser must have set `command`, a function from the arguments to an exit code."""
    if bytescan.__file__.endswith(".py"):
        warn("running interpreted, and so slowly: no C compiler was found at installation")
    try:
        with _interruptible():
            return int(arguments.command(arguments))
    except MaxcertError as error:
        warn(str(error))
    except MemoryError:
        warn("out of memory")
    except OSError as error:
        place = "<stdout>: cannot write" if isinstance(error, BrokenPipeError) else error.filename
        warn(f"{place or 'the system refused'}: {error.strerror or error}")
        _abandon(sys.stdout)
    except KeyboardInterrupt:
        warn("interrupted")
        return Exit.INTERRUPTED
    return Exit.ERROR


@contextmanager
def _interruptible() -> Iterator[None]:
    """Makes SIGTERM and Ctrl-C raise KeyboardInterrupt, so that unfinished files are removed."""
    numbers = [signal.SIGTERM]
    if signal.getsignal(signal.SIGINT) is exit_at_once:
        numbers.append(signal.SIGINT)
    previous = {number: signal.signal(number, signal.default_int_handler) for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def bad_argument(message: str) -> Exception:
    """The error for an argument's `type` function to raise."""
    from argparse import ArgumentTypeError

    return ArgumentTypeError(message)


def positive_integer(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 0 < len(text) < 19 and int(text) > 0):
        raise bad_argument(f"{text!r} is not a whole number above 0")
    return int(text)


def refuse_shared_stdin(*paths: PathLike | None) -> None:
    if paths.count("-") > 1:
        raise UsageError("only one input can be standard input")


def load_formula(path: PathLike, strict: bool = False) -> Formula:
    formula = read_formula(path, strict=strict)
    show_warnings(formula)
    return formula


def show_warnings(formula: Formula) -> None:
    for warning in formula.warnings:
        warn(f"warning: {warning}")


def warn(message: str) -> None:
    with suppress(FileError):
        say([f"maxcert: {message}"], to_stderr=True)


def say(lines: Iterable[str], to_stderr: bool = False) -> None:
    """Prints lines with control characters escaped, so that no file name can forge a verdict."""
    stream = sys.stderr if to_stderr else sys.stdout
    if stream is None:
        raise FileError("<stdout>: cannot write: it is closed")
    text = "".join([f"{printable(line)}\n" for line in lines])
    try:
        stream.write(text.encode(stream.encoding, "backslashreplace").decode(stream.encoding))
        stream.flush()
    except OSError as error:
        _abandon(stream)
        raise FileError(f"<stdout>: cannot write: {error.strerror}") from None


def _abandon(stream: TextIO) -> None:
    """Points the stream at the null device, or Python's flush at exit would fail once more."""
    with suppress(OSError, ValueError, AttributeError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
