# cython: boundscheck=False, cdivision=True
"""The clauses outside the current bucket: those that wait, and those kept for the model."""

from array import array

from certify.engines.common.arrays import grown
from certify.engines.eliminate.bucket import Bucket
from formats.values.weight import Weight

BLOCK = 4096  # the number of boxes in one block of `Leftovers`


class LaterBuckets:
    """The derived clauses that wait for their bucket, in a linked list for each position.

    Entry 0 ends each list. An entry's box is packed for the scope at the position `source[entry]`.
    """

    def __init__(self, positions: int) -> None:
        self.first = array("i", [0]) * (positions + 1)
        self.next = array("i", [0]) * 256
        self.source = array("i", [0]) * 256
        self.low = array("Q", [0]) * 256
        self.high = array("Q", [0]) * 256
        self.number = array("q", [0]) * 256
        self.weights: list[Weight] = [0]
        self.first_free = 0

    def put(self, position: int, source: int, bucket: Bucket, slot: int) -> int:
        entry = self.first_free or self.new_entry()
        self.first_free = self.next[entry]
        self.next[entry], self.first[position] = self.first[position], entry
        self.low[entry], self.high[entry] = bucket.boxes.low[slot], bucket.boxes.high[slot]
        self.source[entry], self.number[entry] = source, bucket.number[slot]
        self.weights[entry] = bucket.weights[slot]
        return 0

    def take(self, position: int) -> int:
        """Removes an entry, which can be read until the next `put`. Gives 0 if there is none."""
        entry = self.first[position]
        if entry:
            self.first[position] = self.next[entry]
            self.next[entry], self.first_free = self.first_free, entry
        return entry

    def new_entry(self) -> int:
        if len(self.weights) == len(self.next):
            self.next, self.source = grown(self.next), grown(self.source)
            self.low, self.high = grown(self.low), grown(self.high)
            self.number = grown(self.number)
        self.weights.append(0)
        return len(self.weights) - 1


class Leftovers:
    """A stack of the left clauses that remain after saturation, from which the model is built.

    Those of the bucket at position p are the entries from ends[p] up to ends[p + 1].
    """

    def __init__(self, positions: int) -> None:
        self.ends = array("q", [0]) * (positions + 1)
        # Blocks of one size, so that growing neither copies nor doubles the memory.
        self.blocks: list[array[int]] = []
        self.count = 0

    def add(self, low: int, high: int) -> int:
        place = 2 * (self.count % BLOCK)
        if place == 0:
            self.blocks.append(array("Q", [0]) * (2 * BLOCK))
            self.block = self.blocks[len(self.blocks) - 1]
        self.block[place], self.block[place + 1] = low, high
        self.count += 1
        return 0

    def pop(self) -> int:
        """Removes the latest box, and puts it in `low` and `high`."""
        self.count -= 1
        place = 2 * (self.count % BLOCK)
        self.low, self.high = self.block[place], self.block[place + 1]
        if place == 0 and self.count:
            self.blocks.pop()
            self.block = self.blocks[len(self.blocks) - 1]
        return 0
