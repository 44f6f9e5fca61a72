"""Finished cubes on disk, so that no process holds the whole proof and a run can resume.

A resume file is a header line, then records: a line of JSON, the steps that it announces, and a
line with a checksum of both. A record cut short by a kill is dropped.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from formats import limits
from formats.errors import FileError
from formats.io.files import PathLike
from formats.io.output import reporting
from formats.io.scratch import scratch_file, scratch_name
from formats.quick_typing import IO, Any, NamedTuple
from formats.values.formula import Formula

MAGIC = b"maxcert cubes 1 "


class Extent(NamedTuple):
    """A range of bytes in the journal."""

    offset: int
    size: int


class Journal:
    """An append-only file of finished cubes. No later run reads it, so it keeps only steps."""

    def __init__(self, name: str, file: IO[bytes]) -> None:
        self._name = name
        self._file = file

    def records(self) -> Iterator[tuple[dict[str, Any], Extent]]:
        return iter(())

    def append(self, fields: dict[str, Any], steps: bytes = b"") -> Extent:
        return self._write(b"", steps, b"")

    def steps(self, extent: Extent) -> bytes:
        with reporting(self._name):
            self._file.seek(extent.offset)
            return self._file.read(extent.size)

    def _write(self, before: bytes, steps: bytes, after: bytes) -> Extent:
        with reporting(self._name):
            offset = self._file.seek(0, os.SEEK_END) + len(before)
            self._file.writelines([before, steps, after])
            self._file.flush()
        return Extent(offset, len(steps))


class _ResumeFile(Journal):
    """It keeps whole records, of the finished cubes and of the models found.

    The modules that this takes are imported only here, since most searches have no resume file.
    """

    def records(self) -> Iterator[tuple[dict[str, Any], Extent]]:
        """The whole records that an earlier run left. Read them all before appending."""
        with reporting(self._name):
            end = self._file.tell()
            while record := self._next_record():
                end = self._file.tell()
                yield record
            self._file.truncate(end)

    def append(self, fields: dict[str, Any], steps: bytes = b"") -> Extent:
        import json

        line = json.dumps({**fields, "size": len(steps)}).encode() + b"\n"
        return self._write(line, steps, _checksum(line, steps))

    def _next_record(self) -> tuple[dict[str, Any], Extent] | None:
        import json

        line = self._file.readline(limits.LINE_BYTES)
        try:
            fields = json.loads(line)
            extent = Extent(self._file.tell(), fields["size"])
            if not 0 <= extent.size <= os.fstat(self._file.fileno()).st_size:
                return None
            checksum = _checksum(line, self._file.read(extent.size))
        except (ValueError, KeyError, TypeError, RecursionError):
            return None
        return (fields, extent) if self._file.read(len(checksum)) == checksum else None


@contextmanager
def open_journal(
    path: PathLike | None, formula: Formula, near: PathLike | None
) -> Iterator[Journal]:
    """With no path, the journal is a nameless file in the folder of `near`."""
    if path is None:
        with scratch_file(near) as file:
            yield Journal(scratch_name(near), file)
        return
    name, header = os.fspath(path), MAGIC + _digest(formula) + b"\n"
    with reporting(name):
        file = open(path, "a+b")  # noqa: SIM115 - closing may fail again after a full disk
    try:
        with reporting(name):
            _begin(name, file, header)
        yield _ResumeFile(name, file)
    finally:
        with suppress(OSError):
            file.close()


def _begin(name: str, file: IO[bytes], header: bytes) -> None:
    """Writes the header to an empty file, or checks that an existing file is for this formula."""
    file.seek(0)
    found = file.read(len(header))
    if not found:
        file.write(header)
        file.flush()
    elif found != header:
        kind = "holds the cubes of another formula" if found.startswith(MAGIC) else "holds no cubes"
        raise FileError(f"{name}: cannot resume: the file {kind}; name a new file")


def _checksum(line: bytes, steps: bytes) -> bytes:
    import zlib

    return b"%08x\n" % zlib.crc32(steps, zlib.crc32(line))


def _digest(formula: Formula) -> bytes:
    import hashlib

    digest = hashlib.sha256()
    for numbers in formula.starts, formula.signed, formula.bounds:
        digest.update(numbers)
    ranges = formula.variables, formula.default_range, sorted(formula.ranges.items())
    digest.update(repr((formula.weights, formula.top, ranges)).encode())
    for row, weight, _ in formula.rows:
        digest.update(f"{row} {weight}".encode())
    return digest.hexdigest().encode()
