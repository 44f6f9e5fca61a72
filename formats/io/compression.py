"""Recognises compressed input by its first bytes, and expands it within the limits."""

import io
from collections.abc import Callable
from contextlib import suppress

from formats import limits
from formats.quick_typing import Any, Protocol

MAGIC_BYTES = 6  # This many bytes at the start of a file identify its compression.
CHUNK_BYTES = 1 << 13  # Compressed data is read in pieces of this size.
# Once data has expanded by this factor, its opening is unpacked ahead to test for a bomb.
SUSPICIOUS_RATIO = 20
GZIP_WINDOW_BITS = 16 + 15  # to zlib: expect gzip's header and trailer, and the largest window
OTHER_PACKINGS = {
    b"PK\x03\x04": "zip",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"7z\xbc\xaf\x27\x1c": "7z",
    b"\x1f\x9d": "compress",
    b"\x5d\x00\x00": "lzma",
}


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class PackingError(Exception):
    """The compressed data is at fault. The text is a cause for the user."""


def content_of(file: Readable, pulse: Callable[[], None]) -> Readable:
    """A stream of the content, whose reads come up short only at its end."""
    magic = file.read(MAGIC_BYTES)
    for mark, packing in OTHER_PACKINGS.items():
        if magic.startswith(mark):
            raise PackingError(f"this is a {packing} file: only gzip, xz and bzip2 are unpacked")
    if magic.startswith(b"\x1f\x8b"):
        return _Expansion(_gzip, magic, file, pulse)
    if magic == b"\xfd7zXZ\x00":
        return _Expansion(_xz, magic, file, pulse)
    if magic.startswith(b"BZh") and magic[3:4].isdigit() and magic[4:] in (b"1A", b"\x17r"):
        return _Expansion(_bzip2, magic, file, pulse)
    return _Prefixed(magic, file)


class _Prefixed:
    """A stream with the bytes already taken from it put back, since a pipe cannot seek."""

    def __init__(self, prefix: bytes, rest: Readable) -> None:
        self._prefix = io.BytesIO(prefix)
        self._rest = rest
        self.taken = 0

    def read(self, size: int, /) -> bytes:
        data = self._prefix.read(size)
        if len(data) < size:
            data += self._rest.read(size - len(data))
        self.taken += len(data)
        return data


class _Expansion:
    """A decompressing stream that refuses a decompression bomb early, before it is all parsed."""

    def __init__(
        self,
        opener: Callable[[Readable], Readable],
        magic: bytes,
        file: Readable,
        pulse: Callable[[], None],
    ) -> None:
        self._pulse = pulse
        self._opener = opener
        self._opening = magic + file.read(limits.EXPANSION_FREE_BYTES // limits.EXPANSION_RATIO)
        self._packed = _Prefixed(self._opening, file)
        self._stream = opener(self._packed)
        self._produced = 0
        self._probed = False

    def read(self, size: int, /) -> bytes:
        data = _unpack(self._stream, size)
        self._produced += len(data)
        if self._is_bomb():
            raise PackingError(
                f"the compressed data expands past {limits.EXPANSION_FREE_BYTES} bytes by more than"
                f" the limit of {limits.EXPANSION_RATIO} times: if you trust it, unpack it first"
            )
        return data

    def _is_bomb(self) -> bool:
        ratio = self._produced // self._packed.taken
        if ratio >= SUSPICIOUS_RATIO and not self._probed:
            self._probed = True
            if self._opening_expands_too_far():
                return True
        return ratio >= limits.EXPANSION_RATIO and self._produced > limits.EXPANSION_FREE_BYTES

    def _opening_expands_too_far(self) -> bool:
        """Whether the file's opening alone expands past EXPANSION_FREE_BYTES.

        The opening is so short that this also breaks the limit on the ratio.
        """
        stream, size = self._opener(io.BytesIO(self._opening)), 0
        with suppress(PackingError):  # the opening may end anywhere
            while size <= limits.EXPANSION_FREE_BYTES and (data := _unpack(stream, 1 << 18)):
                size += len(data)
                self._pulse()
        return size > limits.EXPANSION_FREE_BYTES


class _Streams:
    """Decompresses concatenated streams.

    `lzma.open` and `bz2.open` are not used, because they silently drop a damaged later stream.
    """

    def __init__(self, new_decompressor: Callable[[], Any], packed: Readable) -> None:
        self._new_decompressor = new_decompressor
        self._decompressor = new_decompressor()
        self._packed = packed
        self._unused = b""

    def read(self, size: int, /) -> bytes:
        pieces = []
        while size and (not self._decompressor.eof or self._begin_next()):
            chunk, self._unused = self._unused, b""
            if not chunk and self._decompressor.needs_input:
                chunk = self._packed.read(CHUNK_BYTES)
                if not chunk:
                    raise EOFError("it ends before its end mark")
            pieces.append(self._decompressor.decompress(chunk, size))
            size -= len(pieces[-1])
            self._unused = self._decompressor.unused_data
        return b"".join(pieces)

    def _begin_next(self) -> bool:
        self._unused = self._unused.lstrip(b"\0")  # padding
        while not self._unused and (chunk := self._packed.read(CHUNK_BYTES)):
            self._unused = chunk.lstrip(b"\0")
        if self._unused:
            self._decompressor = self._new_decompressor()
        return bool(self._unused)


class _GzipDecompressor:
    """zlib behind the interface of the `lzma` and `bz2` decompressors.

    `gzip.GzipFile` is not used, because how far it reads ahead depends on the version of Python,
    and the limit on expansion is measured by the bytes read.
    """

    def __init__(self) -> None:
        import zlib

        self._zlib = zlib.decompressobj(GZIP_WINDOW_BITS)
        self.eof = False
        self.needs_input = True
        self.unused_data = b""

    def decompress(self, data: bytes, size: int) -> bytes:
        content = self._zlib.decompress(self._zlib.unconsumed_tail + data, size)
        self.eof, self.unused_data = self._zlib.eof, self._zlib.unused_data
        self.needs_input = len(content) < size
        return content


def _gzip(packed: Readable) -> Readable:
    return _Streams(_GzipDecompressor, packed)


def _xz(packed: Readable) -> Readable:
    import lzma

    return _Streams(lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ), packed)


def _bzip2(packed: Readable) -> Readable:
    import bz2

    return _Streams(bz2.BZ2Decompressor, packed)


def _unpack(stream: Readable, size: int) -> bytes:
    try:
        return stream.read(size)
    except _damage() as error:
        if isinstance(error, OSError) and error.errno is not None:
            raise
        raise PackingError(f"the compressed data is damaged or cut short ({error})") from None


def _damage() -> tuple[type[Exception], ...]:
    import lzma
    import zlib

    return OSError, EOFError, zlib.error, lzma.LZMAError
