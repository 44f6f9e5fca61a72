"""Keeps CaDiCaL's proof log, in nameless files so that a killed process leaves nothing behind.

CaDiCaL ignores failed writes, so a full disk would damage its log in silence. It therefore writes
to a file in memory, where the system has those. After each call the log is moved from there by code
that sees every error. A long log is moved on to disk.
"""

import io
import os

from formats.errors import FileError
from formats.quick_typing import IO

MEMORY_BYTES = 64 << 20  # A log of more bytes than this is kept on disk.


def log_error(cause: object) -> FileError:
    return FileError(f"cannot keep the SAT solver's temporary log: {cause}")


class Log:
    """One solver's log.

    The solver writes to `spool`, and `collect` adds that to `content[:size]`.
    """

    def __init__(self) -> None:
        self.content: bytearray | memoryview = bytearray(1 << 16)
        self.size = 0
        self._archive: IO[bytes] | None = None
        try:
            self.spool = _memory_file()
        except OSError as error:
            raise log_error(error.strerror) from None

    def collect(self) -> None:
        try:
            if not self.spool.tell():
                return
            self.spool.seek(0)
            added = self.spool.read()
            self.spool.seek(0)
            self.spool.truncate()
            if self._archive is None and self.size + len(added) <= MEMORY_BYTES:
                self._keep_in_memory(added)
            else:
                self._keep_on_disk(added)
        except OSError as error:
            raise log_error(error.strerror) from None
        self.size += len(added)

    def close(self) -> None:
        self.spool.close()
        if self._archive is not None:
            self._archive.close()

    def _keep_in_memory(self, added: bytes) -> None:
        end = self.size + len(added)
        if end > len(self.content):
            # The old buffer cannot be resized while the reader holds a view of it.
            larger = bytearray(2 * end)
            larger[: self.size] = memoryview(self.content)[: self.size]
            self.content = larger
        self.content[self.size : end] = added

    def _keep_on_disk(self, added: bytes) -> None:
        import mmap

        if self._archive is None:
            self._archive = _disk_file()
            added = bytes(self.content[: self.size]) + added
        unwritten = memoryview(added)
        while unwritten:
            unwritten = unwritten[self._archive.write(unwritten) :]
        self.content = memoryview(mmap.mmap(self._archive.fileno(), 0, access=mmap.ACCESS_READ))


def _memory_file() -> IO[bytes]:
    if hasattr(os, "memfd_create"):
        return io.FileIO(os.memfd_create("maxcert"), "r+")
    return _disk_file()


def _disk_file() -> IO[bytes]:
    import tempfile

    return tempfile.TemporaryFile(buffering=0)
