"""A hash table for compiled code, from 64-bit keys to small indexes that the caller chooses."""

from array import array
from typing import Any

WORD = 0xFFFFFFFFFFFFFFFF
GOLDEN = 0x9E3779B97F4A7C15  # Multiplying by this spreads consecutive keys over the high bits.


def grown(items: Any, length: int) -> "array[int]":
    """A copy of an array, followed by enough zeros to make it twice `length` long."""
    view = memoryview(items)
    longer = array(view.format, view.tobytes())
    longer.frombytes(bytes((2 * length - len(view)) * view.itemsize))
    return longer


class Table:
    """Indexes are above 0, and several may share a key. Each bucket is a linked list of them."""

    def __init__(self) -> None:
        self.keys = array("q", [0])  # by index; a key stays here after its removal
        self.links = array("i", [0])  # by index: the next index in its bucket, or 0
        self.heads = array("i", [0, 0])  # by bucket
        self.shift = 63
        self.count = 0

    def bucket(self, key: int) -> int:
        return (key * GOLDEN & WORD) >> self.shift

    def find(self, key: int) -> int:
        """An index that has this key, or 0."""
        return self.search(self.heads[self.bucket(key)], key)

    def find_next(self, index: int) -> int:
        """The next index that has the same key, or 0."""
        return self.search(self.links[index], self.keys[index])

    def search(self, index: int, key: int) -> int:
        while index != 0 and self.keys[index] != key:
            index = self.links[index]
        return index

    def insert(self, key: int, index: int) -> int:
        if index >= len(self.keys):
            self.keys, self.links = grown(self.keys, index), grown(self.links, index)
        self.count += 1
        if 2 * self.count > len(self.heads):
            self.rehash()
        self.keys[index] = key
        return self.link(index)

    def link(self, index: int) -> int:
        bucket = self.bucket(self.keys[index])
        self.links[index] = self.heads[bucket]
        self.heads[bucket] = index
        return 0

    def remove(self, index: int) -> int:
        bucket = self.bucket(self.keys[index])
        before = self.heads[bucket]
        if before == index:
            self.heads[bucket] = self.links[index]
        else:
            while self.links[before] != index:
                before = self.links[before]
            self.links[before] = self.links[index]
        self.count -= 1
        return 0

    def rehash(self) -> int:
        old = self.heads
        self.heads = array("i", [0]) * (2 * len(old))
        self.shift -= 1
        for bucket in range(len(old)):
            index = old[bucket]
            while index != 0:
                following = self.links[index]
                self.link(index)
                index = following
        return 0
