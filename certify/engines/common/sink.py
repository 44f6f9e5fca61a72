"""Where an engine's steps go."""

import io

from formats.quick_typing import Any, Protocol


class Sink(Protocol):
    """A binary file, or anything else that can be written to and cut short."""

    def write(self, data: Any, /) -> object: ...

    def truncate(self, size: int, /) -> object:
        """Keeps only the first `size` bytes. Later writes continue from there."""


class MemorySink(io.BytesIO):
    """A sink in memory. Unlike a plain BytesIO, it moves to the new end when it is truncated."""

    def truncate(self, size: int | None = None, /) -> int:
        return self.seek(super().truncate(size))
