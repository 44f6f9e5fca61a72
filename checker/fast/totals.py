"""Weighted sums of constraints and their least values, which `checker.kernel.totals` explains.

A value lies outside a clause's interval exactly when one of the variable's two facets fails, and
both cannot fail. So a clause's bracket is 1 minus the number of its facets that fail.

Whatever could reach LARGEST_SUM in magnitude raises TooLarge, before it is computed.
"""

from checker.fast.containers import Box, Stack, words
from checker.fast.domains import Domains
from checker.fast.layout import (
    BOUND,
    KIND,
    LARGE,
    NEGATE,
    NORM,
    SIDE,
    SIDE_BITS,
    STEP,
    TERMS,
    VALUE,
    TooLarge,
)
from checker.fast.wide import LARGEST_SUM, SAFE_FACTOR
from formats.limits import UNBOUNDED

NO_BOUND = -LARGEST_SUM  # The least value of a function that falls for ever on an open range.
INDEX_BITS = 32  # A jump's key is its value, above this many bits for its index.
INDEX = (1 << 32) - 1  # When compiled, a shift by INDEX_BITS would be done in 32 bits.
LOW_PART = (1 << 62) - 1


class Wides:
    """A growing array of values below LARGEST_SUM in magnitude.

    Each is a high word times 2**62, plus a low word that is less than that in magnitude.
    """

    def __init__(self) -> None:
        self.items = words(64)
        self.size = 0

    def get(self, index: int) -> int:
        value = self.items[2 * index]
        return (value << 62) + self.items[2 * index + 1]

    def put(self, index: int, value: int) -> int:
        self.items[2 * index] = value >> 62
        self.items[2 * index + 1] = value & LOW_PART
        return 0

    def add(self, index: int, value: int) -> int:
        value += self.items[2 * index + 1]
        if not -LOW_PART <= value <= LOW_PART:
            self.items[2 * index] += value >> 62
            value &= LOW_PART
        self.items[2 * index + 1] = value
        return 0

    def push(self, value: int) -> int:
        if 2 * self.size == len(self.items):
            self.grow()
        self.size += 1
        return self.put(self.size - 1, value)

    def grow(self) -> int:
        self.items = words(2 * len(self.items), self.items)
        return 0


class Total:
    """A constant plus one function of each variable: a slope, and jumps at some values."""

    def __init__(self, domains: Domains) -> None:
        self.domains = domains
        self.tightest = self.domains.tightest
        self.constant = 0
        # The sum of the magnitudes of all that was added. No slope, no sum of jumps and no constant
        # is larger, so only this needs a check for overflow.
        self.spent = 0
        # The variables that occur, with their domains. A variable's index here is its *place*.
        self.variables = Box()
        self.slopes = Wides()
        self.last_jumps = Wides()  # For each place, the jump at the last value of the domain.
        # The other jumps, which Boolean variables never have. Those of a place form a linked list.
        self.jumps = Wides()
        self.links = Stack()  # For each jump, its value and the index of the next in its list.
        self.heads = Stack()  # For each place, the index of the first jump in its list, or -1.
        # `minimum` sets the rest.
        self.keys = Stack()  # The jumps' keys, place by place, in increasing order.
        self.first_keys = Stack()  # For each place, where its keys start, and then their end.
        self.unbounded = 0  # The number of functions that have no least value.
        self.finite = 0  # The constant, plus the least values of the other functions.

    def clear(self) -> int:
        self.constant = self.spent = 0
        self.variables.size = self.slopes.size = self.last_jumps.size = self.jumps.size = 0
        self.links.size = self.heads.size = self.keys.size = self.first_keys.size = 0
        return 0

    # The next four repeat the work of `Stack`, `Domains` and `Box`: calls to another module would
    # take most of a step's time.
    def push(self, stack: Stack, item: int) -> int:
        size = stack.size
        if size >= len(stack.items):
            stack.reserve(1)
        stack.items[size] = item
        stack.size = size + 1
        return 0

    def holds(self, facet: int) -> bool:
        side = facet & SIDE
        return self.tightest.items[side] >= facet

    def place_of(self, variable: int) -> int:
        """The variable's place. A new variable is added with the function 0."""
        if variable < len(self.variables.places):
            place = self.variables.places[variable]
            if place < self.variables.size and self.variables.variables[place] == variable:
                return place
        return self.new_place(variable)

    def new_place(self, variable: int) -> int:
        low = self.tightest.items[2 * variable] >> SIDE_BITS
        high = ~(self.tightest.items[2 * variable + 1] >> SIDE_BITS) - 1
        self.variables.append(variable, low, high)
        self.push(self.heads, -1)
        self.slopes.push(0)
        self.last_jumps.push(0)
        return self.variables.size - 1

    def is_bit(self, side: int) -> bool:
        """Whether the domain of the variable with this even side lies within 0..1."""
        return self.holds(side) and self.holds((2 * STEP + side) ^ NEGATE)

    def checked(self, value: int) -> int:
        if not -LARGEST_SUM < value < LARGEST_SUM:
            raise TooLarge
        return value

    def product(self, one: int, other: int) -> int:
        """`one` must be below LARGEST_SUM in magnitude, and then so is the result."""
        size = one if one >= 0 else -one
        if size >= SAFE_FACTOR:
            factor = max(other, -other)
            if factor > 1 and size > (LARGEST_SUM - 1) // factor:
                raise TooLarge
        return one * other

    def spend(self, multiplier: int, times: int) -> int:
        if multiplier < 0:
            multiplier = -multiplier
        self.spent = self.checked(self.spent + self.product(multiplier, times))
        return 0

    def add_count(self, multiplier: int, variable: int, members: Stack, start: int) -> int:
        """Adds `multiplier` * (the number of false members - the variable) for a definition."""
        count, start = members.items[start], start + 1
        self.spend(multiplier, 1 + 4 * count)  # A member has at most three facets.
        for _ in range(count):
            end = members.items[start]
            self.add_bracket(multiplier, members, start + 1, end)
            start = end
        return self.slopes.add(self.place_of(variable), -multiplier)

    def add_clause(self, multiplier: int, facets: Stack, start: int, end: int) -> int:
        self.spend(multiplier, 1 + end - start)
        return self.add_bracket(multiplier, facets, start, end)

    def add_bracket(self, multiplier: int, facets: Stack, start: int, end: int) -> int:
        for index in range(start, end):
            if self.holds(facets.items[index] ^ NEGATE):
                return 0  # it is satisfied
        times = 1
        for index in range(start, end):
            facet = facets.items[index]
            if self.holds(facet):
                continue
            if facet & 1:
                self.add_jump(facet ^ NEGATE, -multiplier)
            else:
                self.add_jump(facet, multiplier)
                times -= 1
        self.constant += multiplier * times
        return 0

    def add_row(self, multiplier: int, words: Stack, start: int, end: int) -> int:
        """Adds `multiplier` * (the row's bound - its sum)."""
        if words.items[start + KIND] == LARGE:
            raise TooLarge
        self.spend(multiplier, words.items[start + NORM])
        self.constant += multiplier * words.items[start + BOUND]
        for index in range(start + TERMS, end, 2):
            amount, subject = -multiplier * words.items[index], words.items[index + 1]
            if subject >= VALUE and self.is_bit(subject & SIDE):
                subject = STEP + (subject & SIDE)  # Within 0..1, x equals the literal x >= 1.
            if subject >= VALUE:
                self.slopes.add(self.place_of((subject & SIDE) >> 1), amount)
            elif self.holds(subject):
                self.constant += amount
            elif self.holds(subject ^ NEGATE):
                continue
            elif subject & 1:
                self.constant += amount
                self.add_jump(subject ^ NEGATE, -amount)
            else:
                self.add_jump(subject, amount)
        return 0

    def add_jump(self, facet: int, jump: int) -> int:
        """Adds `jump` where the facet holds. It is some `x >= k` that the domain leaves open."""
        place, value = self.place_of((facet & SIDE) >> 1), facet >> SIDE_BITS
        if value == self.variables.highs[place]:
            return self.last_jumps.add(place, jump)
        if self.jumps.size > INDEX:
            raise TooLarge
        self.push(self.links, value)
        self.push(self.links, self.heads.items[place])
        self.heads.items[place] = self.jumps.size
        return self.jumps.push(jump)

    def minimum(self) -> int:
        """The total's least value, or NO_BOUND. Call it once, before the methods that follow."""
        self.finite, self.unbounded = self.constant, 0
        self.push(self.first_keys, 0)
        for place in range(self.variables.size):
            if self.heads.items[place] >= 0:
                self.sort_jumps(place)
            self.push(self.first_keys, self.keys.size)
            if self.heads.items[place] < 0 and self.slopes.get(place) == 0:
                # The function is 0 but for its last value, and the domain has another one too.
                part = self.last_jumps.get(place)
                part = part if part < 0 else 0
            else:
                part = self.least(place, -UNBOUNDED, UNBOUNDED)
            if part == NO_BOUND:
                self.unbounded += 1
            else:
                self.finite = self.checked(self.finite + part)
        return NO_BOUND if self.unbounded else self.finite

    def without(self, place: int) -> int:
        """The least value of the constant and all the other functions, or NO_BOUND."""
        part = self.least(place, -UNBOUNDED, UNBOUNDED)
        if part == NO_BOUND:
            return NO_BOUND if self.unbounded > 1 else self.finite
        return NO_BOUND if self.unbounded else self.checked(self.finite - part)

    def least_where_false(self, facet: int) -> int:
        """The total's least value where the facet fails, or NO_BOUND. It must fail somewhere."""
        place, bound = self.variables.find((facet & SIDE) >> 1), facet >> SIDE_BITS
        if place == self.variables.size:
            return NO_BOUND if self.unbounded else self.finite
        others = self.without(place)
        if facet & 1:
            own = self.least(place, ~bound, UNBOUNDED)
        else:
            own = self.least(place, -UNBOUNDED, bound - 1)
        if own == NO_BOUND or others == NO_BOUND:
            return NO_BOUND
        return self.checked(own + others)

    def narrow(self) -> int:
        """Cuts each domain down to the hull of the values with which the total can be 0 or less.

        The minimum must be 0 or less. All are judged on the earlier domains, which `variables` has.
        """
        for place in range(self.variables.size):
            others = self.without(place)
            if others != NO_BOUND:
                low, high = self.first_value(place, -others), self.last_value(place, -others)
                self.domains.restrict(self.variables.variables[place], low, high)
        return 0

    def first_value(self, place: int, most: int) -> int:
        """The first value at which the function is `most` or less, found by bisection."""
        low, high = self.variables.lows[place], self.variables.highs[place]
        middle = low  # Most domains keep their ends, so the end is tried first.
        while low < high:
            if self.least(place, low, middle) <= most:
                high = middle
            else:
                low = middle + 1
            middle = (low + high) >> 1
        return low

    def last_value(self, place: int, most: int) -> int:
        low, high = self.variables.lows[place], self.variables.highs[place]
        middle = high
        while low < high:
            if self.least(place, middle, high) <= most:
                low = middle
            else:
                high = middle - 1
            middle = (low + high + 1) >> 1
        return high

    def least(self, place: int, low: int, high: int) -> int:
        """The minimum of one function over its domain's values in `low..high`, or NO_BOUND."""
        slope = self.slopes.get(place)
        first, last = self.variables.lows[place], self.variables.highs[place]
        low, high = max(low, first), min(high, last)
        if (low == -UNBOUNDED and slope > 0) or (high == UNBOUNDED and slope < 0):
            return NO_BOUND
        least, level, start = LARGEST_SUM, 0, low
        # The function is linear from one jump to the next, and up to the domain's last value.
        for index in range(self.first_keys.items[place], self.first_keys.items[place + 1]):
            stop = self.keys.items[index] >> INDEX_BITS
            if stop > high:
                break
            if start < stop:
                least = self.lowered(least, level, slope, start, stop - 1)
                start = stop
            level += self.jumps.get(self.keys.items[index] & INDEX)
        if start < last:
            least = self.lowered(least, level, slope, start, min(high, last - 1))
        if high == last:
            least = self.lowered(least, level + self.last_jumps.get(place), slope, last, last)
        return self.checked(least)

    def lowered(self, least: int, level: int, slope: int, low: int, high: int) -> int:
        """The lesser of `least` and the minimum of `level + slope * x` over `low..high`."""
        if slope != 0:
            level += self.product(slope, low if slope > 0 else high)
        return level if level < least else least

    def sort_jumps(self, place: int) -> int:
        """Appends the keys of a place's jumps, and puts them in order by Shell's sort."""
        start, index = self.keys.size, self.heads.items[place]
        while index >= 0:
            self.push(self.keys, self.links.items[2 * index] << INDEX_BITS | index)
            index = self.links.items[2 * index + 1]
        gap = self.keys.size - start
        while gap > 1:
            gap = gap // 3 + 1 if gap > 2 else 1
            for index in range(start + gap, self.keys.size):
                key, at = self.keys.items[index], index
                while at >= start + gap and self.keys.items[at - gap] > key:
                    self.keys.items[at] = self.keys.items[at - gap]
                    at -= gap
                self.keys.items[at] = key
        return 0
