"""Lets a certificate be read a second time, even from a pipe."""

from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager, suppress

from formats import limits
from formats.errors import FileError, MaxcertError
from formats.io.files import PathLike, Source, open_input
from formats.quick_typing import TypeAlias

Blocks: TypeAlias = Iterator[tuple[int, bytes]]  # each with the number of its first line
BYTES_IN_MEMORY = 1 << 20  # The copy of a pipe moves to disk once it is larger than this.


@contextmanager
def rereadable(
    path: PathLike, source: Source, raw: bool = False
) -> Iterator[tuple[Blocks, Blocks]]:
    """Gives two iterators over the source's blocks. Do not use the first after the second."""
    if source.stored_bytes is None:
        with closing(_KeptBlocks(source.name, _blocks(source, raw))) as kept:
            yield kept, kept.again()
    else:
        with closing(_reopened(path, source, raw)) as again:
            yield _blocks(source, raw), again


class Reread(Source):
    """Presents either reading as a Source."""

    def __init__(self, first: Source, again: Blocks) -> None:
        self.name, self.head, self._again = first.name, first.head, again
        self._first = first

    def pulse(self) -> None:
        self._first.pulse()

    def blocks(self) -> Blocks:
        return self._again

    def raw_blocks(self) -> Iterator[bytes]:
        return (block for _, block in self._again)


def _blocks(source: Source, raw: bool) -> Blocks:
    return enumerate(source.raw_blocks()) if raw else source.blocks()


def _reopened(path: PathLike, first: Source, raw: bool) -> Generator[tuple[int, bytes], None, None]:
    with open_input(path, limits.CERTIFICATE_BYTES) as source:
        source.on_block = first.on_block
        yield from _blocks(source, raw)


class _KeptBlocks:
    """Passes blocks on, and keeps them in a nameless temporary file."""

    def __init__(self, name: str, blocks: Blocks) -> None:
        import tempfile  # It is slow to load, and only a pipe needs it.

        self._name = name
        self._blocks = blocks
        self._file = tempfile.SpooledTemporaryFile(BYTES_IN_MEMORY)  # noqa: SIM115
        self._kept: list[tuple[int, int]] = []  # each block's line and length
        self._read_error: MaxcertError | None = None
        self._write_error: OSError | None = None  # it matters only to a second reading

    def __iter__(self) -> Blocks:
        return self

    def __next__(self) -> tuple[int, bytes]:
        try:
            line, block = next(self._blocks)
        except MaxcertError as error:
            self._read_error = error
            raise
        if self._write_error is None:
            try:
                self._file.write(block)
                self._file.flush()
                self._kept.append((line, len(block)))
            except OSError as error:
                self._write_error = error
                self.close()
        return line, block

    def again(self) -> Blocks:
        """All the blocks from the first on, read or not."""
        if self._write_error:
            raise FileError(
                f"{self._name}: cannot keep a copy to check it again: {self._write_error.strerror};"
                " use --reference, or give it as a file"
            )
        self._file.seek(0)
        yield from ((line, self._file.read(length)) for line, length in self._kept)
        if self._read_error:
            raise self._read_error
        yield from self._blocks

    def close(self) -> None:
        with suppress(OSError):
            self._file.close()
