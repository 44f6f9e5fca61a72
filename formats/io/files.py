"""Opens any input: a path or `-`, plain or compressed, in any common encoding, as a stream."""

import codecs
import io
import os
import re
import stat
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain

from formats import limits
from formats.errors import FileError, FormatError
from formats.io.bytescan import count_lines
from formats.io.compression import PackingError, Readable, content_of
from formats.quick_typing import TypeAlias, TypeGuard

PathLike: TypeAlias = str | os.PathLike[str]
Listener: TypeAlias = Callable[[int], None]
BLOCK_BYTES = 1 << 18  # Content is read in blocks of this size, after decompression.
PULSE_SECONDS = 0.02  # The interval between progress callbacks while no new block is read.
# Elsewhere a named pipe that has no writer yet cannot be told from one that has ended.
POLLS_PIPES = sys.platform == "linux"
RETURN_BEFORE_TEXT = rb"\r[^\r\n]"
SUFFIXES = ("cnf", "wcnf", "rcnf", "wcsp", "dimacs", "qpbo", "lrat", "drat", "drup", "msres")
LINEAR_SUFFIXES = ("opb", "wbo", "lp", "mps")
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Source:
    """An open input, to be read once through `raw_blocks`, `blocks` or `lines`."""

    def __init__(
        self,
        name: str,
        file: Readable,
        stored_bytes: int | None,
        limit: int,
        on_block: Listener | None = None,
        until: Callable[[], bool] | None = None,
    ) -> None:
        self.name = name
        self.stored_bytes = stored_bytes  # None for a pipe
        self.bytes_read = 0
        self.on_block = on_block  # It is called with `bytes_read`, to report progress.
        self._next_pulse = 0.0
        self._limit = limit
        self.line = 1  # The first line that `blocks` has not yet yielded.
        self.lacks_last_newline = False  # set just before `blocks` gives such a line
        self.lone_return_line = 0  # The first line that ends in a CR with no LF next to it.
        self.has_line_feed = False
        if (on_block or until) and POLLS_PIPES and stored_bytes is None and _is_system_file(file):
            file = _Pipe(file, self.pulse, until or (lambda: False))
        with _reporting(self):
            self._stream = content_of(file, self.pulse)
        self.head = self._read()  # the first block, decompressed and no more

    def pulse(self) -> None:
        """Calls `on_block` during long work between two blocks, at most every PULSE_SECONDS."""
        if self.on_block and time.monotonic() >= self._next_pulse:
            self._next_pulse = time.monotonic() + PULSE_SECONDS
            self.on_block(self.bytes_read)

    @property
    def last_line(self) -> int:
        """The number of the last line that `blocks` has yielded."""
        return max(1, self.line - (not self.lacks_last_newline))

    def raw_blocks(self) -> Iterator[bytes]:
        return chain([self.head], iter(self._read, b""))

    def blocks(self) -> Iterator[tuple[int, bytes]]:
        """Yields (number of the first line, whole lines), each line ending in a bare LF."""
        pending: list[bytes] = []
        pending_bytes = 0
        for block in _unix_newlines(self._noting_line_ends(self._decoded_blocks())):
            end = block.rfind(b"\n") + 1
            if pending_bytes + (block.find(b"\n") if end else len(block)) > limits.LINE_BYTES:
                cause = f"the line is longer than the limit of {limits.LINE_BYTES} bytes"
                raise FormatError(self.name, self.line, cause)
            if end:
                whole = b"".join([*pending, memoryview(block)[:end]])
                pending, pending_bytes = [], 0
                first, self.line = self.line, self.line + count_lines(whole)
                yield first, whole
            pending.append(block[end:])
            pending_bytes += len(block) - end
        if pending_bytes:
            self.lacks_last_newline = True
            yield self.line, b"".join([*pending, b"\n"])

    def lines(self) -> Iterator[tuple[int, bytes]]:
        return lines_of(self.blocks())

    def text_head(self) -> bytes:
        """The first block as `blocks` would give it, for telling formats apart."""
        encoding = _wide_encoding(self.head)
        head = self.head.decode(encoding, "replace").encode() if encoding else self.head
        return b"".join(_unix_newlines(iter([head.removeprefix(codecs.BOM_UTF8)])))

    def _noting_line_ends(self, blocks: Iterator[bytes]) -> Iterator[bytes]:
        tail = b""
        for block in blocks:
            self.has_line_feed = self.has_line_feed or b"\n" in block
            if not self.lone_return_line and (b"\r" in block or b"\r" in tail):
                text = tail + block
                if (lone := _first_lone_return(text)) is not None:
                    ends = _line_ends(text[:lone]) - _line_ends(tail)
                    self.lone_return_line = self.line + ends
            tail = (tail + block[-2:])[-2:]
            yield block

    def _decoded_blocks(self) -> Iterator[bytes]:
        blocks = self.raw_blocks()
        encoding = _wide_encoding(self.head)
        if encoding is None:
            yield next(blocks).removeprefix(codecs.BOM_UTF8)
            yield from blocks
        else:
            yield from (text.encode() for text in codecs.iterdecode(blocks, encoding, "replace"))

    def _read(self) -> bytes:
        with _reporting(self):
            block = self._stream.read(BLOCK_BYTES)
        self.bytes_read += len(block)
        if self.bytes_read > self._limit:
            cause = f"the content is larger than the limit of {self._limit} bytes"
            raise FormatError(self.name, self.line, cause)
        if self.on_block:
            self.on_block(self.bytes_read)
        return block


class _Pipe:
    """Reads a pipe by polling, so that progress and stops still work while the writer is silent."""

    def __init__(
        self, file: io.BufferedReader, pulse: Callable[[], None], until: Callable[[], bool]
    ) -> None:
        import select

        self._file = file
        self._pulse = pulse
        self._until = until
        self._poll = select.poll()
        self._poll.register(file, select.POLLIN)

    def read(self, size: int, /) -> bytes:
        data = bytearray()
        while len(data) < size and not self._until():
            self._pulse()
            if self._poll.poll(1000 * PULSE_SECONDS):
                if not (piece := self._file.read1(size - len(data))):
                    break
                data += piece
        return bytes(data)


def _is_system_file(file: Readable) -> TypeGuard[io.BufferedReader]:
    return isinstance(file, io.BufferedReader) and isinstance(file.raw, io.FileIO)


def _open_without_waiting(path: str, flags: int) -> int:
    descriptor = os.open(path, flags | os.O_NONBLOCK)
    os.set_blocking(descriptor, True)
    return descriptor


def _first_lone_return(text: bytes) -> int | None:
    """The place of the first CR that has no LF before it, and no line end after it."""
    places = (found.start() for found in re.compile(RETURN_BEFORE_TEXT).finditer(text, 1))
    return next((place for place in places if text[place - 1] != ord("\n")), None)


def _line_ends(text: bytes) -> int:
    return text.count(b"\n") + text.count(b"\r") - text.count(b"\r\n")


def suffix_of(name: str) -> str:
    """What a file's name says of its format: `cnf` for `a.CNF.gz`."""
    last_two = os.path.basename(name).lower().split(".")[1:][-2:]
    known = SUFFIXES + LINEAR_SUFFIXES
    return next((suffix for suffix in reversed(last_two) if suffix in known), "")


def lines_of(blocks: Iterator[tuple[int, bytes]]) -> Iterator[tuple[int, bytes]]:
    for first, block in blocks:
        yield from enumerate(block[:-1].split(b"\n"), first)


def display_name(path: PathLike) -> str:
    return "<stdin>" if path == "-" else os.fspath(path)


def displayed_path(name: str) -> str:
    """The path that `display_name` shows as `name`."""
    return "-" if name == display_name("-") else name


@contextmanager
def open_input(
    path: PathLike,
    limit: int,
    on_block: Listener | None = None,
    until: Callable[[], bool] | None = None,
) -> Iterator[Source]:
    """Opens `path`. Reading more than `limit` bytes of content from it is an error.

    A pipe seems to end once `until` is true, so that is never given for a formula or a certificate.
    """
    name = display_name(path)
    with ExitStack() as stack:
        if path == "-":
            if sys.stdin is None:
                raise FileError(f"{name}: cannot read: it is closed")
            yield Source(name, sys.stdin.buffer, None, limit, on_block, until)
            return
        opener = _open_without_waiting if (on_block or until) and POLLS_PIPES else None
        try:
            file = stack.enter_context(open(path, "rb", opener=opener))
        except OSError as error:
            raise _cannot_read(name, error) from None
        yield Source(name, file, _regular_size(file.fileno()), limit, on_block, until)


@contextmanager
def _reporting(source: Source) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _cannot_read(source.name, error) from None
    except PackingError as error:
        raise FormatError(source.name, source.line, str(error)) from None


def _cannot_read(name: str, error: OSError) -> FileError:
    return FileError(f"{name}: cannot read: {error.strerror or error}")


def _regular_size(descriptor: int) -> int | None:
    status = os.fstat(descriptor)
    return status.st_size if stat.S_ISREG(status.st_mode) else None


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    # UTF-16 with no mark: the first two characters are ASCII in every format read here.
    zeros = [byte == 0 for byte in head[:4]]
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    return "utf-16-be" if zeros == [True, False, True, False] else None


def _unix_newlines(blocks: Iterator[bytes]) -> Iterator[bytes]:
    after_return = False
    for block in blocks:
        if not block:
            continue
        skip_feed, after_return = after_return, block.endswith(b"\r")
        if skip_feed:
            block = block.removeprefix(b"\n")
        yield block.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in block else block
