"""The two growing containers that the compiled replay is built from."""

from array import array

from formats.quick_typing import Any

MAPPED_WORDS = 1 << 17  # From this length on, an array is made of fresh pages from the system.
SHORT = 24  # A box of up to this many variables is sorted by insertion, which is faster there.


def words(count: int, old: "array[int] | None" = None) -> "array[int]":
    """A new array of `count` 64-bit words, which begins with `old` and is otherwise 0."""
    fresh = array("q", [0]) * count if count < MAPPED_WORDS else _mapped(count)
    if old is not None:
        memoryview(fresh)[: len(old)] = memoryview(old)
    return fresh


def _mapped(count: int) -> Any:
    """Zeros that take memory only where they are written. A forked process gets its own copy."""
    import mmap

    try:
        return memoryview(mmap.mmap(-1, 8 * count, access=mmap.ACCESS_COPY)).cast("q")
    except OSError:
        raise MemoryError from None


class Stack:
    """A growing array of 64-bit integers. Hot loops call `reserve` and then write to `items`."""

    def __init__(self) -> None:
        self.items = words(64)
        self.size = 0

    def reserve(self, extra: int) -> int:
        if self.size + extra > len(self.items):
            self.items = words(self.size + extra + len(self.items), self.items)
        return 0

    def push(self, item: int) -> int:
        if self.size == len(self.items):
            self.reserve(1)
        self.items[self.size] = item
        self.size += 1
        return 0

    def extend(self, other: "Stack", start: int, end: int) -> int:
        self.reserve(end - start)
        for index in range(start, end):
            self.items[self.size] = other.items[index]
            self.size += 1
        return 0

    def pad(self, size: int) -> int:
        """Grows to at least `size` items. On a stack that never shrinks, the new ones are 0."""
        if size > self.size:
            self.reserve(size - self.size)
            self.size = size
        return 0

    def as_view(self) -> memoryview:
        return memoryview(self.items)[: self.size]

    def as_list(self) -> list[int]:
        return self.as_view().tolist()


class Box:
    """A reusable box: an ordered list of variables, each with an interval.

    It is a sparse set, so `find` takes constant time and setting `size` to 0 empties it.
    `append_all` also lets one Box hold several boxes end to end.
    """

    def __init__(self) -> None:
        self.variables = words(16)
        self.lows = words(16)
        self.highs = words(16)
        self.size = 0
        # Each variable's index in the arrays above. It is never cleared, so `find` verifies it.
        self.places = words(16)

    def find(self, variable: int) -> int:
        """The variable's place, or `size` if it is absent."""
        if variable < len(self.places):
            place = self.places[variable]
            if place < self.size and self.variables[place] == variable:
                return place
        return self.size

    def put(self, place: int, variable: int, low: int, high: int) -> int:
        self.variables[place] = variable
        self.lows[place] = low
        self.highs[place] = high
        self.places[variable] = place
        return 0

    def append(self, variable: int, low: int, high: int) -> int:
        if self.size == len(self.variables) or variable >= len(self.places):
            self.grow(variable)
        self.put(self.size, variable, low, high)
        self.size += 1
        return 0

    def grow(self, variable: int) -> int:
        if self.size == len(self.variables):
            capacity = 2 * self.size
            self.variables = words(capacity, self.variables)
            self.lows = words(capacity, self.lows)
            self.highs = words(capacity, self.highs)
        if variable >= len(self.places):
            self.places = words(variable + len(self.places), self.places)
        return 0

    def append_all(self, other: "Box") -> int:
        for place in range(other.size):
            self.append(other.variables[place], other.lows[place], other.highs[place])
        return 0

    def copy(self, other: "Box") -> int:
        self.size = 0
        return self.append_all(other)

    def intersect(self, other: "Box") -> int:
        for index in range(other.size):
            place = self.find(other.variables[index])
            if place == self.size:
                self.append(other.variables[index], other.lows[index], other.highs[index])
            else:
                self.lows[place] = max(self.lows[place], other.lows[index])
                self.highs[place] = min(self.highs[place], other.highs[index])
        return 0

    def equals(self, other: "Box") -> bool:
        return self.size == other.size and self.lies_within(other) and other.lies_within(self)

    def lies_within(self, other: "Box") -> bool:
        for index in range(other.size):
            place = self.find(other.variables[index])
            if place == self.size:
                return False
            if self.lows[place] < other.lows[index] or self.highs[place] > other.highs[index]:
                return False
        return True

    def sort(self) -> int:
        if self.size > SHORT:
            return self.sort_long()
        for index in range(1, self.size):
            variable, low, high = self.variables[index], self.lows[index], self.highs[index]
            place = index
            while place > 0:
                before = place - 1
                if self.variables[before] < variable:
                    break
                self.put(place, self.variables[before], self.lows[before], self.highs[before])
                place = before
            if place != index:
                self.put(place, variable, low, high)
        return 0

    def sort_long(self) -> int:
        for place, (variable, (low, high)) in enumerate(sorted(self.as_list(0, self.size))):
            self.put(place, variable, low, high)
        return 0

    def as_list(self, start: int, end: int) -> list[tuple[int, tuple[int, int]]]:
        return [(self.variables[i], (self.lows[i], self.highs[i])) for i in range(start, end)]
