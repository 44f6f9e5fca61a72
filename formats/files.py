"""Opens any input: a path or `-`, plain or compressed, in any common encoding, as a stream."""

import codecs
import io
import os
import stat
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import IO, Any, TypeAlias

from formats import limits
from formats.errors import FileError, FormatError

PathLike: TypeAlias = str | os.PathLike[str]
BLOCK_BYTES = 1 << 18
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Source:
    """An open input, to be read once through `raw_blocks`, `blocks` or `lines`."""

    def __init__(self, name: str, stream: IO[bytes], stored_bytes: int | None, limit: int) -> None:
        self.name = name
        self.stored_bytes = stored_bytes  # None for a pipe
        self.bytes_read = 0
        self.on_block: Callable[[int], None] | None = None  # hears `bytes_read`, for progress
        self._stream = stream
        self._limit = limit
        self.line = 1
        self.head = self._read()  # the first block, decompressed and no more

    def raw_blocks(self) -> Iterator[bytes]:
        return chain([self.head], iter(self._read, b""))

    def blocks(self) -> Iterator[tuple[int, bytes]]:
        """Yields (number of the first line, whole lines), each line ending in a bare LF."""
        pending: list[bytes] = []
        pending_bytes = 0
        for block in _unix_newlines(self._decoded_blocks()):
            end = block.rfind(b"\n") + 1
            if pending_bytes + (block.find(b"\n") if end else len(block)) > limits.LINE_BYTES:
                cause = f"the line is longer than the limit of {limits.LINE_BYTES} bytes"
                raise FormatError(self.name, self.line, cause)
            if end:
                whole = b"".join([*pending, block[:end]])
                pending, pending_bytes = [], 0
                first, self.line = self.line, self.line + whole.count(b"\n")
                yield first, whole
            pending.append(block[end:])
            pending_bytes += len(block) - end
        if pending_bytes:
            yield self.line, b"".join([*pending, b"\n"])

    def lines(self) -> Iterator[tuple[int, bytes]]:
        return lines_of(self.blocks())

    def text_head(self) -> bytes:
        """The first block as `blocks` would give it, for telling formats apart."""
        encoding = _wide_encoding(self.head)
        head = self.head.decode(encoding, "replace").encode() if encoding else self.head
        return b"".join(_unix_newlines(iter([head.removeprefix(codecs.BOM_UTF8)])))

    def _decoded_blocks(self) -> Iterator[bytes]:
        blocks = self.raw_blocks()
        encoding = _wide_encoding(self.head)
        if encoding is None:
            yield next(blocks).removeprefix(codecs.BOM_UTF8)
            yield from blocks
        else:
            yield from (text.encode() for text in codecs.iterdecode(blocks, encoding, "replace"))

    def _read(self) -> bytes:
        try:
            block = self._stream.read(BLOCK_BYTES)
        except _read_errors() as error:
            if isinstance(error, OSError) and error.errno is not None:
                raise FileError(f"{self.name}: cannot read: {error.strerror}") from None
            cause = f"the compressed data is damaged or cut short ({error})"
            raise FormatError(self.name, self.line, cause) from None
        self.bytes_read += len(block)
        if self.bytes_read > self._limit:
            cause = f"the content is larger than the limit of {self._limit} bytes"
            raise FormatError(self.name, self.line, cause)
        if self.on_block:
            self.on_block(self.bytes_read)
        return block


def lines_of(blocks: Iterator[tuple[int, bytes]]) -> Iterator[tuple[int, bytes]]:
    for first, block in blocks:
        yield from enumerate(block[:-1].split(b"\n"), first)


def display_name(path: PathLike) -> str:
    return "<stdin>" if path == "-" else os.fspath(path)


@contextmanager
def open_input(path: PathLike, limit: int) -> Iterator[Source]:
    """Opens `path`. Reading more than `limit` bytes of content from it is an error."""
    name = display_name(path)
    with ExitStack() as stack:
        try:
            file = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            magic = file.read(6)
            stored_bytes = None if path == "-" else _regular_size(file.fileno())
        except OSError as error:
            raise FileError(f"{name}: cannot read: {error.strerror}") from None
        whole = io.BufferedReader(_Prefixed(magic, file))
        yield Source(name, stack.enter_context(_decompressed(magic, whole)), stored_bytes, limit)


class _Prefixed(io.RawIOBase):
    """A stream with the bytes already taken from it put back, since a pipe cannot seek."""

    def __init__(self, prefix: bytes, rest: Any) -> None:
        self._prefix = io.BytesIO(prefix)
        self._rest = rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._prefix.readinto(buffer) or self._rest.readinto(buffer)


def _regular_size(descriptor: int) -> int | None:
    status = os.fstat(descriptor)
    return status.st_size if stat.S_ISREG(status.st_mode) else None


def _decompressed(magic: bytes, stream: IO[bytes]) -> Any:
    if magic.startswith(b"\x1f\x8b"):
        import gzip

        return gzip.open(stream)
    if magic == b"\xfd7zXZ\x00":
        import lzma

        return lzma.open(stream)
    if magic.startswith(b"BZh") and magic[3:4].isdigit() and magic[4:] in (b"1A", b"\x17r"):
        import bz2

        return bz2.open(stream)
    return stream


def _read_errors() -> tuple[type[Exception], ...]:
    import lzma

    return OSError, EOFError, zlib.error, lzma.LZMAError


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
