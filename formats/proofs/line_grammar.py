"""Sets up a Lark grammar that describes one line, and streams a file through it."""

import os
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from lark import Lark, Transformer, UnexpectedInput, UnexpectedToken

from formats.errors import FormatError, excerpt

NUMBER_DIGITS = 20  # The most characters in a number. Any 64-bit integer fits.


def parse_lines(
    grammar: str,
    builder: type[Transformer[Any, Any]],
    name: str,
    lines: Iterable[tuple[int, bytes]],
) -> Iterator[tuple[int, Any]]:
    """Yields each line's number with the value that `builder` makes of it. Blank lines are skipped.

    A ValueError from `builder` becomes a FormatError, so its message must suit the user.
    """
    parser = line_parser(grammar, builder)
    for line, raw in lines:
        text = raw.decode("utf-8", "replace").strip(" \t\x1a")
        if not text:
            continue
        try:
            parsed = parser.parse(text)
        except UnexpectedInput as error:
            raise FormatError(name, line, f"{grammar}: {syntax_cause(text, error)}") from None
        except ValueError as error:
            raise FormatError(name, line, f"{grammar}: {error}") from None
        yield line, parsed


def integers(text: str | None) -> tuple[int, ...]:
    words = text.split() if text else ()
    longest = max(words, key=len, default="")
    if len(longest) > NUMBER_DIGITS:
        raise ValueError(f"{excerpt(longest)} is longer than the limit of {NUMBER_DIGITS} digits")
    return tuple(map(int, words))


def syntax_cause(text: str, error: UnexpectedInput) -> str:
    """Words a Lark syntax error for the user."""
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        return f"the line ends too early: {excerpt(text)}"
    place = error.pos_in_stream or 0
    return f"cannot read {excerpt(text[place:], 20)} at column {place + 1} of {excerpt(text)}"


@cache
def line_parser(grammar: str, builder: type[Transformer[Any, Any]]) -> Lark:
    path = os.path.join(os.path.dirname(__file__), f"{grammar.lower()}.lark")
    with open(path, encoding="ascii") as file:
        return Lark(file.read(), start="line", parser="lalr", transformer=builder())
