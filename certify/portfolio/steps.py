"""One engine's steps, which wait in a nameless file until the best proof is chosen."""

import threading
from collections.abc import Iterator
from typing import IO

from certify.portfolio.reporter import Dismissed
from formats.io.output import reporting

BLOCK_BYTES = 1 << 20
NAME = "a temporary file"


class StepFile:
    """A `StepWriter`'s sink. It buffers nothing, so processes can share it."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._lock = threading.Lock()
        self._sealed = False

    def write(self, data: bytes) -> None:
        with self._lock, reporting(NAME):
            self._require_open()
            self._file.write(data)
            self._file.flush()

    def truncate(self, size: int) -> None:
        with self._lock, reporting(NAME):
            self._require_open()
            self._file.seek(size)
            self._file.truncate()

    def seal(self) -> None:
        """Shuts out an engine's thread that is still running."""
        with self._lock:
            self._sealed = True

    def blocks(self, size: int) -> Iterator[bytes]:
        with reporting(NAME):
            self._file.seek(0)
            for offset in range(0, size, BLOCK_BYTES):
                yield self._file.read(min(BLOCK_BYTES, size - offset))

    def _require_open(self) -> None:
        if self._sealed:
            raise Dismissed
