# cython: boundscheck=False, cdivision=True
"""A sparse matrix of floats, stored one line after another. A line is a row or a column."""

from array import array

from certify.engines.common.arrays import grown, ints


def doubles(length: int, fill: float = 0.0) -> "array[float]":
    return array("d", [fill]) * max(length, 1)


class Sparse:
    """Line i has the entries from `starts[i]` to `starts[i + 1]`.

    To add a line, call `reserve`, then `push` for each entry, and then `end_line`.
    """

    def __init__(self) -> None:
        self.starts, self.indexes, self.values = ints(16), ints(64), doubles(64)
        self.lines = self.size = 0

    def clear(self) -> None:
        self.lines = self.size = 0

    def truncate(self, lines: int) -> None:
        self.lines, self.size = lines, self.starts[lines]

    def reserve(self, entries: int, lines: int) -> int:
        if self.size + entries > len(self.indexes):
            self.indexes = grown(self.indexes, entries)
            self.values = grown(self.values, entries)
        if self.lines + lines + 2 > len(self.starts):
            self.starts = grown(self.starts, lines + 2)
        return 0

    def push(self, index: int, value: float) -> None:
        self.indexes[self.size], self.values[self.size] = index, value
        self.size += 1

    def end_line(self) -> None:
        self.lines += 1
        self.starts[self.lines] = self.size

    def transpose(self, source: "Sparse", lines: int) -> int:
        """Becomes the transpose of `source`, whose indexes are below `lines`."""
        self.clear()
        self.reserve(source.size, lines)
        starts, indexes, values = self.starts, self.indexes, self.values
        for line in range(lines + 2):
            starts[line] = 0
        for entry in range(source.size):
            starts[source.indexes[entry] + 2] += 1
        for line in range(2, lines + 2):
            starts[line] += starts[line - 1]
        for line in range(source.lines):
            for entry in range(source.starts[line], source.starts[line + 1]):
                place = starts[source.indexes[entry] + 1]
                starts[source.indexes[entry] + 1] = place + 1
                indexes[place], values[place] = line, source.values[entry]
        self.lines, self.size = lines, source.size
        return 0
