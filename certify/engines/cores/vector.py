"""A growing array of 64-bit integers that compiled code reads without calling Python."""

from array import array


class Vector:
    """The items are `items[:size]`. Growing replaces `items`, so keep no reference to it."""

    def __init__(self) -> None:
        self.items = array("q", [0]) * 16
        self.size = 0

    def push(self, item: int) -> int:
        if self.size == len(self.items):
            self.grow()
        self.items[self.size] = item
        self.size += 1
        return 0

    def pop(self) -> int:
        self.size -= 1
        return self.items[self.size]

    def grow(self) -> int:
        larger = array("q", [0]) * (2 * self.size)
        memoryview(larger)[: self.size] = memoryview(self.items)
        self.items = larger
        return 0
