"""The tuples that a WCSP table lists, and their lexicographic order."""

from array import array
from collections.abc import Callable

from formats import limits
from formats.quick_typing import Any

VALUE_BITS = limits.RANGE_SIZE.bit_length()  # Any value of a variable fits in this many bits.
HEAD_VALUES = 63 // VALUE_BITS  # This many values fit in one signed 64-bit word.


class Tuples:
    """The tuples of one table, stored flat in the order of the file.

    For each tuple, `cells` holds its values and then the line on which it ends, and `leaves` holds
    the decision diagram's leaf for its cost.
    """

    def __init__(self, arity: int, pulse: Callable[[], None]) -> None:
        self.arity = arity
        self.pulse = pulse
        self.cells = array("q", [0]) * 64
        self.used = 0
        self.leaves: list[Any] = []
        self.order = self.spare = array("i", [0])
        self.heads = array("q", [0])  # each tuple's first values in one word, to compare quickly

    def add(self, cell: int) -> int:
        if self.used == len(self.cells):
            self.cells = array("q", bytes(self.cells)) * 2
        self.cells[self.used] = cell
        self.used += 1
        return 0

    def end_tuple(self, leaf: Any, line: int) -> int:
        self.leaves.append(leaf)
        return self.add(line)

    def value(self, index: int, place: int) -> int:
        return self.cells[index * (self.arity + 1) + place]

    def shared_length(self, first: int, second: int) -> int:
        """The number of leading values that two tuples have in common."""
        place = 0
        while place < self.arity and self.value(first, place) == self.value(second, place):
            place += 1
        return place

    def precedes(self, first: int, second: int) -> bool:
        if self.heads[first] != self.heads[second]:
            return self.heads[first] < self.heads[second]
        place = self.shared_length(first, second)
        return place < self.arity and self.value(first, place) < self.value(second, place)

    def sort(self) -> int:
        """Fills `order`. `sorted` would need an object for each tuple, and cannot be stopped."""
        count = len(self.leaves)
        self.order, self.spare = array("i", [0]) * (count + 1), array("i", [0]) * (count + 1)
        self.heads = array("q", [0]) * (count + 1)
        for index in range(count):
            self.order[index] = index
            for place in range(min(self.arity, HEAD_VALUES)):
                self.heads[index] = self.heads[index] << VALUE_BITS | self.value(index, place)
        return self.sort_span(0, count)

    def sort_span(self, start: int, end: int) -> int:
        """Merge sort, which keeps equal tuples in the file's order."""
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
            earlier, index = self.order[place - 1], self.order[place]
            if self.leaves[earlier] is not self.leaves[index] and not self.precedes(earlier, index):
                lines.append(self.value(index, self.arity))
        return min(lines, default=0)
