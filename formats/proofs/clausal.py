"""Reads the clausal proofs of SAT solvers, LRAT and DRAT, as text and in the binary form."""

from array import array
from collections.abc import Iterator

from formats import limits
from formats.errors import FormatError, excerpt
from formats.io.files import Source
from formats.proofs.batches import (
    COMMENT,
    DELETION,
    HEADER,
    HINTS,
    LINE,
    LITERALS,
    NUMBER,
    UNNUMBERED,
)

LARGEST = 0x7FFFFFFFFFFFFFFF
CUT_SHORT = "the file ends inside this step"
# Solvers that write DRAT to their standard output put these lines around it.
SOLVER_LINES = ([b"o", b"proof", b"DRUP"], [b"o", b"proof", b"DRAT"], [b"s", b"UNSATISFIABLE"])


def read_batches(source: Source, hinted: bool, binary: bool) -> Iterator["array[int]"]:
    """Reads LRAT if `hinted`, and DRAT otherwise. The steps before a fault are yielded first."""
    scanner = Scanner(hinted)
    blocks = source.raw_blocks() if binary else (block for _, block in source.blocks())
    try:
        for block in blocks:
            if binary:
                scanner.read_binary(block)
            else:
                scanner.read_text(block)
            yield scanner.take()
            scanner.limit_length()
        scanner.finish()
    except ValueError as error:
        yield scanner.take()
        name = ("binary " if binary else "") + ("LRAT" if hinted else "DRAT")
        raise FormatError(source.name, scanner.line, f"{name}: {error}") from None


class Scanner:
    """Turns blocks of a proof into steps. It raises ValueError, with words for the user.

    Methods return a dummy 0 so that, when compiled, they can signal an exception by -1.
    """

    def __init__(self, hinted: bool) -> None:
        self.hinted = hinted
        self.line = 1
        self.items = array("q", [0]) * 64
        self.size = 0
        self.whole = 0  # The items before this place belong to finished steps.
        self.latest = 0  # Where the step that was begun last starts.
        self.open_lists = 0  # How many zeros the step that is being read still needs.
        self.lacks_number = False
        self.value = self.shift = 0  # A binary number that continues in the next block.

    def take(self) -> "array[int]":
        """Hands over the finished steps."""
        batch, items = array("q"), memoryview(self.items)
        batch.frombytes(items[: self.whole].cast("B"))
        if self.whole:
            items[: self.size - self.whole] = items[self.whole : self.size]
        self.size, self.whole = self.size - self.whole, 0
        return batch

    def limit_length(self) -> None:
        """A step that spans blocks may hold as many numbers as the longest line of text."""
        if self.size > limits.LINE_BYTES // 2 + HEADER:
            raise ValueError(f"the step is longer than the limit of {limits.LINE_BYTES} bytes")

    def finish(self) -> None:
        if self.open_lists:
            self.line = self.items[self.whole + LINE]
            raise ValueError(CUT_SHORT)

    def read_text(self, block: bytes) -> int:
        """Reads whole lines. An LRAT step is one line, and DRAT may break its lines anywhere."""
        symbols, at = block, 0
        while at < len(block):
            while symbols[at] in b" \t\x1a":
                at += 1
            is_remark = symbols[at] in b"cos"
            at = self.read_remark(block, at) if is_remark else self.read_line(block, at)
            self.line += 1
        return 0

    def read_remark(self, block: bytes, start: int) -> int:
        end = block.index(b"\n", start)
        text = block[start:end]
        if not text.startswith(b"c"):
            if self.hinted or text.split() not in SOLVER_LINES:
                raise _unreadable(block, start)
        elif self.hinted:
            self.begin(COMMENT, 1)
            for symbol in text[1:]:
                self.push(symbol)
            self.take_number(0)
        return end + 1

    def read_line(self, block: bytes, first: int) -> int:
        """Returns the place at which the next line starts."""
        symbols, at, words = block, first, 0
        while symbols[at] != ord("\n"):
            start = at
            if symbols[at] in b" \t\x1a":
                at += 1
                continue
            if self.hinted and words > 0 and not self.open_lists:
                self.size = self.whole = self.latest
                raise _unreadable(block, start)
            words += 1
            if symbols[at] == ord("d") and (words == 2 if self.hinted else not self.open_lists):
                self.size = self.whole
                self.begin(DELETION, 1)
                at += 1
                continue
            negative = symbols[at] == ord("-")
            at += negative
            value = 0
            while ord("0") <= symbols[at] <= ord("9"):
                digit = symbols[at] - ord("0")
                if value >= LARGEST // 10 and value > (LARGEST - digit) // 10:
                    raise ValueError(f"a number is larger than the limit of {LARGEST}")
                value = 10 * value + digit
                at += 1
            if symbols[at] not in b" \t\n\x1a" or (negative and value == 0):
                raise _unreadable(block, start)
            if not self.open_lists:
                self.begin(UNNUMBERED, 1 + self.hinted)
            self.take_number(-value if negative else value)
        if self.hinted and self.open_lists:
            raise ValueError(f"the line ends too early: {excerpt(block[first:at])}")
        return at + 1

    def read_binary(self, block: bytes) -> int:
        """Each byte holds seven bits of a number, the lowest first, and its high bit says that more
        follow. The lowest bit of the whole number is the sign.
        """
        value, shift = self.value, self.shift
        for symbol in block:
            if not self.open_lists:
                if symbol == ord("a"):
                    self.begin(UNNUMBERED, 1 + self.hinted)
                elif symbol == ord("d"):
                    self.begin(DELETION, 1)
                else:
                    raise ValueError("a step begins with neither `a` nor `d`")
                continue
            if shift == 63 and symbol > 1:
                raise ValueError("a number is longer than 64 bits")
            bits = symbol & 0x7F
            value |= bits << shift
            if symbol >= 0x80:
                shift += 7
                continue
            if symbol == 0 and shift:
                raise ValueError("a list ends inside a number")
            if value == 1:
                raise ValueError("a number is minus zero")
            magnitude = value >> 1
            self.take_number(-magnitude if value & 1 else magnitude)
            self.line += not self.open_lists
            value = shift = 0
        self.value, self.shift = value, shift
        return 0

    def begin(self, kind: int, lists: int) -> int:
        self.latest = self.size
        self.push(self.line)
        self.push(kind)
        self.push(0)
        self.push(0)
        self.open_lists = lists
        self.lacks_number = lists == 2
        return 0

    def take_number(self, number: int) -> int:
        if self.lacks_number:
            self.items[self.whole + NUMBER] = number
            self.lacks_number = False
        elif number != 0:
            self.push(number)
        else:
            self.end_list()
        return 0

    def end_list(self) -> int:
        header, count = self.whole, self.size - self.whole - HEADER
        if self.open_lists == 2 and self.items[header + NUMBER] <= 0:
            raise ValueError("the clause has no number above 0")
        if self.hinted and self.open_lists == 1 and self.items[header + NUMBER] > 0:
            self.items[header + HINTS] = count - self.items[header + LITERALS]
        else:
            self.items[header + LITERALS] = count
        self.open_lists -= 1
        if not self.open_lists:
            self.whole = self.size
        return 0

    def push(self, item: int) -> int:
        if self.size == len(self.items):
            self.grow()
        self.items[self.size] = item
        self.size += 1
        return 0

    def grow(self) -> int:
        self.items = array("q", memoryview(self.items).tobytes()) * 2
        return 0


def _unreadable(block: bytes, at: int) -> ValueError:
    start, end = block.rfind(b"\n", 0, at) + 1, block.index(b"\n", at)
    rest, line = excerpt(block[at:end], 20), excerpt(block[start:end])
    return ValueError(f"cannot read {rest} at column {at - start + 1} of {line}")
