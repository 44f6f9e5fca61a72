"""One engine's steps, which wait in a nameless file until the best proof is chosen."""

import os
from _thread import allocate_lock  # This is `threading.Lock`, and that module is slow to load.
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from certify.portfolio.reporter import Dismissed
from formats.errors import FileError
from formats.io.files import PathLike
from formats.io.output import reporting
from formats.io.scratch import scratch_file, scratch_name

BLOCK_BYTES = 1 << 20


class StepFile:
    """The sink of an engine's writer. It buffers nothing, so two processes can share it."""

    def __init__(self, near: PathLike | None, files: ExitStack) -> None:
        self._name = scratch_name(near)
        self._file = files.enter_context(scratch_file(near, buffered=False))
        self._lock = allocate_lock()
        self._sealed = False
        self._failure: FileError | None = None

    def write(self, data: bytes) -> None:
        with self._changing():
            unwritten = memoryview(data)
            while unwritten:
                unwritten = unwritten[self._file.write(unwritten) :]

    def truncate(self, size: int) -> None:
        with self._changing():
            self._file.seek(size)
            self._file.truncate()

    def seal(self) -> None:
        """Shuts out an engine's thread that is still running."""
        with self._lock:
            self._sealed = True

    def size(self) -> int:
        return os.fstat(self._file.fileno()).st_size

    def discard(self, kept: int = 0) -> None:
        """Once it is sealed: gives the disk back all but the first `kept` bytes."""
        with suppress(OSError):
            self._file.truncate(kept)

    def blocks(self, size: int) -> Iterator[bytes]:
        with reporting(self._name):
            self._file.seek(0)
            for offset in range(0, size, BLOCK_BYTES):
                yield self._file.read(min(BLOCK_BYTES, size - offset))

    @contextmanager
    def _changing(self) -> Iterator[None]:
        with self._lock:
            if self._sealed:
                raise Dismissed
            # A failed write may have been done in part, so nothing can be added after it.
            if self._failure is not None:
                raise self._failure
            try:
                with reporting(self._name):
                    yield
            except FileError as error:
                self._failure = error
                raise
