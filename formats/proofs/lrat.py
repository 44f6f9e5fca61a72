"""Reads LRAT proofs, as text and in the binary form."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

from lark import Transformer, v_args

from formats import limits
from formats.errors import FormatError
from formats.proofs.line_grammar import integers, parse_lines
from formats.proofs.steps import Comment

CUT_SHORT = "the file ends inside this step"


class Addition(NamedTuple):
    number: int
    literals: tuple[int, ...]
    hints: tuple[int, ...]


class Deletion(NamedTuple):
    numbers: tuple[int, ...]


Line: TypeAlias = Addition | Deletion | Comment


def read_text(name: str, lines: Iterable[tuple[int, bytes]]) -> Iterator[tuple[int, Line]]:
    return parse_lines("LRAT", _Builder, name, lines)


def read_binary(name: str, blocks: Iterable[bytes]) -> Iterator[tuple[int, Line]]:
    """Yields each step with its position, counted from 1, in place of a line number."""
    lists, ordinal = _lists(blocks), 1
    try:
        for opening in lists:
            yield ordinal, _binary_step(opening, lists)
            ordinal += 1
    except ValueError as error:
        raise FormatError(name, ordinal, f"binary LRAT: {error}") from None
    except FormatError as error:
        raise FormatError(name, ordinal, error.cause) from None


def _binary_step(opening: bytes, lists: Iterator[bytes]) -> Line:
    if opening[:1] not in (b"a", b"d"):
        raise ValueError("a step begins with neither `a` nor `d`")
    numbers = _varints(opening[1:])
    if opening.startswith(b"d"):
        return Deletion(numbers)
    if not numbers or numbers[0] < 0:
        raise ValueError("the clause has no number above 0 (DRAT, which has none, is not read)")
    hints = next(lists, None)
    if hints is None:
        raise ValueError(CUT_SHORT)
    return Addition(numbers[0], numbers[1:], _varints(hints))


def _lists(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Splits the stream into lists of numbers. A zero byte ends each, and occurs nowhere else."""
    pending = bytearray()
    for block in blocks:
        *whole, rest = block.split(b"\0")
        if whole:
            whole[0] = bytes(pending) + whole[0]
            pending.clear()
            yield from whole
        pending += rest
        if len(pending) > limits.LINE_BYTES:
            raise ValueError(f"the step is longer than the limit of {limits.LINE_BYTES} bytes")
    if pending:
        raise ValueError(CUT_SHORT)


def _varints(data: bytes) -> tuple[int, ...]:
    """Decodes variable-length integers.

    Each byte holds seven bits, the lowest first, and its high bit says that more follow. The lowest
    bit of the decoded value is the sign.
    """
    numbers = []
    value = shift = 0
    for byte in data:
        value |= (byte & 0x7F) << shift
        if byte < 0x80:
            if value == 1:
                raise ValueError("a number is minus zero")
            numbers.append(-(value >> 1) if value & 1 else value >> 1)
            value = shift = 0
        elif (shift := shift + 7) > 63:
            raise ValueError("a number is longer than 64 bits")
    if shift:
        raise ValueError("a list ends inside a number")
    return tuple(numbers)


@v_args(inline=True)
class _Builder(Transformer[Any, Any]):
    def addition(self, number: str, literals: str | None, hints: str | None) -> Addition:
        return Addition(integers(number)[0], integers(literals), integers(hints))

    def deletion(self, _latest: str, numbers: str | None) -> Deletion:
        return Deletion(integers(numbers))

    def comment(self, text: str) -> Comment:
        return Comment(text[1:].strip())
