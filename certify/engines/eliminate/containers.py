# cython: boundscheck=False, cdivision=True
"""A hash table and a heap of machine words, so that the hot loops touch no Python object."""

from array import array

from certify.engines.common.arrays import grown

FIRST_CELLS = 512  # the size of an empty hash table; a power of two
WORD = (1 << 64) - 1  # masks a product to 64 bits when the module is not compiled
# Two odd multipliers for multiplicative hashing.
ODD_ONE = 0x9E3779B97F4A7C15
ODD_OTHER = 0xD6E8FEB86659FD93


class PairTable:
    """A hash table with linear probing that numbers distinct pairs of words 0, 1, 2, ..."""

    def __init__(self) -> None:
        self.low = array("Q", [0]) * FIRST_CELLS
        self.high = array("Q", [0]) * FIRST_CELLS
        self.cells = array("i", [0]) * FIRST_CELLS
        self.clear()

    def clear(self) -> int:
        self.count = 0
        return self.spread(FIRST_CELLS)

    def find(self, low: int, high: int) -> int:
        """The pair's number, or -1."""
        return self.cells[self.cell_of(low, high)]

    def intern(self, low: int, high: int) -> int:
        """The pair's number. A new pair gets the next one."""
        cell = self.cell_of(low, high)
        pair = self.cells[cell]
        if pair >= 0:
            return pair
        pair = self.count
        if pair == len(self.low):
            self.low, self.high = grown(self.low), grown(self.high)
        self.low[pair], self.high[pair], self.cells[cell] = low, high, pair
        self.count += 1
        if 2 * self.count > self.mask:
            self.spread(2 * (self.mask + 1))
        return pair

    def cell_of(self, low: int, high: int) -> int:
        mixed = (low * ODD_ONE + high) & WORD
        cell = (((mixed ^ mixed >> 32) * ODD_OTHER & WORD) >> 32) & self.mask
        while True:
            pair = self.cells[cell]
            if pair < 0 or (self.low[pair] == low and self.high[pair] == high):
                return cell
            cell = (cell + 1) & self.mask

    def spread(self, cells: int) -> int:
        """Rehashes every pair into a table of this many cells."""
        if cells > len(self.cells):
            self.cells = array("i", [0]) * cells
        self.mask = cells - 1
        for cell in range(cells):
            self.cells[cell] = -1
        for pair in range(self.count):
            self.cells[self.cell_of(self.low[pair], self.high[pair])] = pair
        return 0


class Heap:
    """A binary min-heap of integer keys."""

    def __init__(self) -> None:
        self.keys = array("q", [0]) * 256
        self.count = 0

    def push(self, key: int) -> int:
        if self.count == len(self.keys):
            self.keys = grown(self.keys)
        place = self.count
        self.count += 1
        while place and self.keys[(place - 1) >> 1] > key:
            self.keys[place] = self.keys[(place - 1) >> 1]
            place = (place - 1) >> 1
        self.keys[place] = key
        return 0

    def pop(self) -> int:
        least = self.keys[0]
        self.count -= 1
        key = self.keys[self.count]
        place, child = 0, 1
        while child < self.count:
            child += self.keys[child + 1] < self.keys[child]
            if key <= self.keys[child]:
                break
            self.keys[place] = self.keys[child]
            place, child = child, 2 * child + 1
        self.keys[place] = key
        return least
