"""A growing array of 32-bit integers that compiled code reads without calling Python."""

from array import array

# The items of one vector are addressed with 32 signed bits.
MOST_ITEMS = 2**31 - 1
TOO_LARGE = f"the proof needs an array of more than the limit of {MOST_ITEMS} numbers"


class Vector:
    """The items are `items[:size]`. Keep no reference to `items` while the vector may grow."""

    def __init__(self, size: int = 0) -> None:
        self.storage = array("i", [0]) * (size + 16)
        self.items = self.storage
        self.size = size

    def push(self, item: int) -> int:
        if self.size == len(self.items):
            self.reserve(1)
        self.items[self.size] = item
        self.size += 1
        return 0

    def reserve(self, extra: int) -> int:
        """Grows in place and by little, since one vector holds most of a large proof."""
        if self.size + extra > len(self.items):
            more = extra + self.size // 8
            if len(self.items) + more > MOST_ITEMS:
                raise OverflowError(TOO_LARGE)
            self.items = array("i")  # An array cannot grow while compiled code has a view of it.
            self.storage.frombytes(bytes(more * self.storage.itemsize))
            self.items = self.storage
        return 0
