"""The tuples that a WCSP table lists, and their lexicographic order."""

from array import array
from collections.abc import Callable
from typing import Any


class Rows:
    """Row r has the values `values[r * arity:][:arity]`, and ends on `lines[r]` of the file."""

    def __init__(self, arity: int, pulse: Callable[[], None]) -> None:
        self.arity = arity
        self.pulse = pulse
        self.values: list[int] = []
        self.leaves: list[Any] = []
        self.lines: list[int] = []
        self.order = self.spare = array("i", [0])

    def value(self, row: int, place: int) -> int:
        return self.values[row * self.arity + place]

    def shared_length(self, first: int, second: int) -> int:
        place = 0
        while place < self.arity and self.value(first, place) == self.value(second, place):
            place += 1
        return place

    def precedes(self, first: int, second: int) -> bool:
        place = self.shared_length(first, second)
        return place < self.arity and self.value(first, place) < self.value(second, place)

    def sort(self) -> int:
        """Fills `order`. Python's sort would need an object for each row, and cannot be stopped."""
        count = len(self.leaves)
        self.order, self.spare = array("i", [0]) * (count + 1), array("i", [0]) * (count + 1)
        for row in range(count):
            self.order[row] = row
        return self.sort_span(0, count)

    def sort_span(self, start: int, end: int) -> int:
        """Merge sort, which keeps equal rows in the file's order."""
        middle = (start + end) // 2
        if middle == start:
            return 0
        self.sort_span(start, middle)
        self.sort_span(middle, end)
        if end - start > 1024:
            self.pulse()
        if not self.precedes(self.order[middle], self.order[middle - 1]):
            return 0
        for place in range(start, middle):
            self.spare[place] = self.order[place]
        left, right = start, middle
        while left < middle:
            place = left + right - middle
            if right < end and self.precedes(self.order[right], self.spare[left]):
                self.order[place] = self.order[right]
                right += 1
            else:
                self.order[place] = self.spare[left]
                left += 1
        return 0

    def contradicting_line(self) -> int:
        """After `sort`: the first line that gives an earlier tuple another cost, or 0."""
        lines = []
        for place in range(1, len(self.leaves)):
            earlier, row = self.order[place - 1], self.order[place]
            if self.leaves[earlier] is not self.leaves[row] and not self.precedes(earlier, row):
                lines.append(self.lines[row])
        return min(lines, default=0)
