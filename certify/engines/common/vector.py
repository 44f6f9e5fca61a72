# cython: boundscheck=False, cdivision=True
"""A growing array of 64-bit integers that compiled code reads without calling Python."""

from collections.abc import Iterable

from certify.engines.common.arrays import grown, longs


class Vector:
    """The items are `items[:size]`. Growing replaces `items`, so keep no reference to it."""

    def __init__(self, items: Iterable[int] = ()) -> None:
        self.items = longs(16)
        self.size = 0
        for item in items:
            self.push(item)

    def push(self, item: int) -> int:
        if self.size == len(self.items):
            self._grow()
        self.items[self.size] = item
        self.size += 1
        return 0

    def _grow(self) -> int:
        """Kept apart from `push`, which would otherwise set up for a Python call every time."""
        self.items = grown(self.items)
        return 0

    def pop(self) -> int:
        self.size -= 1
        return self.items[self.size]

    def holds(self, item: int) -> bool:
        place = 0
        while place < self.size and self.items[place] != item:
            place += 1
        return place < self.size

    def insert_sorted(self, item: int) -> int:
        self.push(item)
        place = self.size - 1
        while place > 0 and self.items[place - 1] > item:
            self.items[place] = self.items[place - 1]
            place -= 1
        self.items[place] = item
        return 0

    def reverse(self) -> None:
        for place in range(self.size // 2):
            mirror = self.size - 1 - place
            self.items[place], self.items[mirror] = self.items[mirror], self.items[place]
