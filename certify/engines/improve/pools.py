# cython: boundscheck=False, cdivision=True
"""A set of small numbers that can be sampled."""

from certify.engines.common.arrays import ints


class Pool:
    """A set of numbers below `capacity`, with constant-time insertion, removal and sampling.

    The members are `items[:size]`. `place[item]` is an item's index there, or -1.
    """

    def __init__(self, capacity: int) -> None:
        self.items = ints(capacity)
        self.place = ints(capacity, -1)
        self.size = 0

    def add(self, item: int) -> None:
        if self.place[item] < 0:
            self.items[self.size], self.place[item] = item, self.size
            self.size += 1

    def remove(self, item: int) -> None:
        self.size -= 1
        last = self.items[self.size]
        self.items[self.place[item]], self.place[last] = last, self.place[item]
        self.place[item] = -1

    def clear(self) -> None:
        for place in range(self.size):
            self.place[self.items[place]] = -1
        self.size = 0
