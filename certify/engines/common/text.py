# cython: boundscheck=False, cdivision=True
"""The step writer's output buffer. It knows nothing of the format, and no engine uses it."""

from certify.engines.common.sink import Sink

CAPACITY = 1 << 18  # The size of the buffer, in bytes.
LONGEST_NUMBER = 21  # bytes: a prefix, a sign and the 19 digits of a 64-bit integer


class TextBuffer:
    """Collects bytes, and passes them to the sink in large blocks."""

    def __init__(self, sink: Sink | None) -> None:
        self.sink = sink
        self.storage = bytearray(CAPACITY)
        self.buffer = self.storage  # When compiled this is a C pointer, so never resize `storage`.
        self.used = 0
        self.flushed = 0

    def size(self) -> int:
        return self.flushed + self.used

    def rewind(self, size: int) -> int:
        """Discards everything after the first `size` bytes, even if it has reached the sink."""
        if size < self.flushed:
            self.flushed = size
            if self.sink is not None:
                self.sink.truncate(size)
        self.used = size - self.flushed
        return 0

    def flush(self) -> int:
        if self.sink is not None and self.used:
            self.sink.write(memoryview(self.storage)[: self.used])
        self.flushed += self.used
        self.used = 0
        return 0

    def put(self, text: bytes) -> int:
        if self.used + len(text) > CAPACITY:
            self.flush()
            if len(text) > CAPACITY:
                self.flushed += len(text)
                if self.sink is not None:
                    self.sink.write(text)
                return 0
        buffer, place = self.buffer, self.used
        for symbol in text:
            buffer[place] = symbol
            place += 1
        self.used = place
        return 0

    def symbol(self, symbol: int) -> int:
        if self.used == CAPACITY:
            self.flush()
        self.buffer[self.used] = symbol
        self.used += 1
        return 0

    def number(self, prefix: int, value: int) -> int:
        """Writes one character and then a 64-bit integer."""
        if self.used + LONGEST_NUMBER > CAPACITY:
            self.flush()
        buffer, place = self.buffer, self.used + 1
        buffer[place - 1] = prefix
        if value < 0:
            buffer[place] = ord("-")
            place += 1
        magnitude, limit = abs(value), 10
        while magnitude >= limit:
            limit *= 10
            place += 1
        self.used = place + 1
        while magnitude >= 10:
            rest = magnitude // 10
            buffer[place] = ord("0") + magnitude - 10 * rest
            magnitude = rest
            place -= 1
        buffer[place] = ord("0") + magnitude
        return 0
