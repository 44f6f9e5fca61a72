"""The step `weigh`, which `checker.kernel.linear` explains.

Every sum and product is checked to stay below LARGEST_SUM in magnitude. A value lies outside a
clause's interval exactly when one of the variable's two facets fails, and both cannot fail. So a
clause or a member contributes 1 minus the number of its facets that fail.
"""

from checker.fast.containers import Box, Stack
from checker.fast.definitions import Definitions
from checker.fast.layout import (
    COUNTED,
    END,
    FACETS,
    INFINITE,
    NEGATE,
    SIDE,
    SIDE_BITS,
    WEIGHT,
    Declined,
)
from checker.fast.lexer import Lexer
from checker.fast.multiset import Multiset

LARGEST_SUM = 1 << 62  # Two values below this can be added without overflow, and then checked.
FAR = 1 << 40  # A value beyond every domain, which stands for infinity.
OFFSET_BITS = 33  # The bits in a jump's key for a value's distance from its domain's start.


def checked(value: int) -> int:
    if not -LARGEST_SUM < value < LARGEST_SUM:
        raise Declined
    return value


def product(one: int, other: int) -> int:
    if one != 0 and max(other, -other) > (LARGEST_SUM - 1) // max(one, -one):
        raise Declined
    return one * other


class Total:
    """A constant plus one function of each variable: a slope, and jumps at some values."""

    def __init__(self, multiset: Multiset) -> None:
        self.domains = multiset.domains
        self.tightest = self.domains.tightest
        self.constant = 0
        # This Box serves as a map from variables to pairs. `lows` holds a variable's slope, and
        # `highs` its jump at the last value of its domain.
        self.functions = Box()
        # The other jumps, which Boolean variables never have. A key packs the variable's place in
        # `functions` and the value's offset in its domain.
        self.keys = Stack()
        self.jumps = Stack()
        self.first_jumps = Stack()  # For each place, the index of its first jump after sorting.

    def clear(self) -> int:
        self.constant = self.functions.size = 0
        self.keys.size = self.jumps.size = self.first_jumps.size = 0
        return 0

    # These two repeat `Domains.holds` and `Box.find`: calls to another module would take most of
    # a step's time.
    def holds(self, facet: int) -> bool:
        side = facet & SIDE
        return self.tightest.items[side] >= facet

    def place_of(self, variable: int) -> int:
        """The variable's index in `functions`. A new variable is added with the function 0."""
        if variable < len(self.functions.places):
            place = self.functions.places[variable]
            if place < self.functions.size and self.functions.variables[place] == variable:
                return place
        self.functions.append(variable, 0, 0)
        return self.functions.size - 1

    def add_slope(self, variable: int, slope: int) -> int:
        place = self.place_of(variable)
        self.functions.lows[place] = checked(self.functions.lows[place] + slope)
        return 0

    def add(self, multiplier: int, facets: Stack, start: int, end: int) -> int:
        for index in range(start, end):
            if self.holds(facets.items[index] ^ NEGATE):
                return 0  # it is satisfied
        self.constant = checked(self.constant + multiplier)
        for index in range(start, end):
            facet = facets.items[index]
            if self.holds(facet):
                continue
            if facet & 1:
                self.add_jump(facet ^ NEGATE, -multiplier)
            else:
                self.constant = checked(self.constant - multiplier)
                self.add_jump(facet, multiplier)
        return 0

    def add_jump(self, facet: int, jump: int) -> int:
        """Adds `jump` where the facet holds. It is some `x >= k` that the domain leaves open."""
        variable, value = (facet & SIDE) >> 1, facet >> SIDE_BITS
        place = self.place_of(variable)
        if self.holds((facet + (1 << SIDE_BITS)) ^ NEGATE):  # no value lies above this one
            self.functions.highs[place] = checked(self.functions.highs[place] + jump)
            return 0
        self.keys.push(place << OFFSET_BITS | (value - self.domains.low(variable)))
        return self.jumps.push(jump)

    def minimum(self) -> int:
        """The least value of the total. Call it once, after all additions and before `rise`."""
        self.sort_jumps()
        self.keys.push(-1)  # This sentinel belongs to no place, so every scan stops at it.
        total, index = self.constant, 0
        for place in range(self.functions.size):
            self.first_jumps.push(index)
            while self.keys.items[index] >> OFFSET_BITS == place:
                index += 1
            total = checked(total + self.least(place, -FAR, FAR))
        return total

    def rise(self, facet: int) -> int:
        """How much the minimum grows if the facet must fail. Some value must make it fail."""
        variable, bound = (facet & SIDE) >> 1, facet >> SIDE_BITS
        place = self.functions.find(variable)
        if place == self.functions.size:
            return 0
        least = self.least(place, -FAR, FAR)
        if facet & 1:
            return checked(self.least(place, ~bound, FAR) - least)
        return checked(self.least(place, -FAR, bound - 1) - least)

    def least(self, place: int, low: int, high: int) -> int:
        """The minimum of one variable's function over its domain's values in `low..high`."""
        variable, slope = self.functions.variables[place], self.functions.lows[place]
        first, last = self.domains.low(variable), self.domains.high(variable)
        least, level, start, index = LARGEST_SUM, 0, first, self.first_jumps.items[place]
        while start <= min(last, high):
            offset = self.keys.items[index] - (place << OFFSET_BITS)
            if offset >> OFFSET_BITS == 0:
                stop, jump = first + offset, self.jumps.items[index]
                index += 1
            elif start < last:
                stop, jump = last, self.functions.highs[place]
            else:
                stop, jump = last + 1, 0
            if max(start, low) < stop:
                value = max(start, low) if slope >= 0 else min(stop - 1, high)
                least = min(least, checked(level + product(slope, value)))
            level, start = checked(level + jump), stop
        return least

    def sort_jumps(self) -> int:
        """Shell's sort, by key."""
        gap = self.keys.size
        while gap > 1:
            gap = gap // 3 + 1 if gap > 2 else 1
            for index in range(gap, self.keys.size):
                key, jump, place = self.keys.items[index], self.jumps.items[index], index
                while place >= gap and self.keys.items[place - gap] > key:
                    self.keys.items[place] = self.keys.items[place - gap]
                    self.jumps.items[place] = self.jumps.items[place - gap]
                    place -= gap
                self.keys.items[place], self.jumps.items[place] = key, jump
        return 0


class Linear:
    """Checks `weigh` steps. The caller must ensure that a scope is open."""

    def __init__(self, lexer: Lexer, multiset: Multiset, definitions: Definitions) -> None:
        self.lexer = lexer
        self.multiset = multiset
        self.domains = multiset.domains
        self.definitions = definitions
        self.total = Total(multiset)
        self.denominator = 1
        self.heaviest = 0  # the greatest weight that can be multiplied by the denominator
        # The total multiplier of each soft clause so far in this step. A clause's COUNTED field is
        # `first_mark` plus its index here.
        self.given = Stack()
        self.first_mark = 0
        self.literals = Stack()

    def weigh(self) -> int:
        self.denominator = self.lexer.number()
        if self.denominator == 0:
            raise Declined
        self.heaviest = (LARGEST_SUM - 1) // self.denominator
        self.given.size, self.first_mark = 0, self.multiset.counting + 1
        self.total.clear()
        while self.term():
            self.lexer.end_token()
        minimum = self.total.minimum()
        if self.lexer.takes(b"=>"):
            return self.cut(minimum)
        self.lexer.end_line()
        self.require_enough(minimum)
        self.multiset.lower = INFINITE
        return 0

    def term(self) -> bool:
        if self.lexer.takes_symbol(ord("x")):
            variable = self.lexer.digits()
            self.lexer.expect_symbol(ord("*"))
            self.add_count(variable, checked(self.lexer.signed_digits()))
        elif self.lexer.at_digit():
            first = self.lexer.digits()
            if self.lexer.takes_symbol(ord("*")):
                self.add_clause(self.multiset.cite(first), checked(self.lexer.digits()))
            else:
                self.add_span(first, self.lexer.span_end(first))
        else:
            return False
        return True

    def add_span(self, first: int, last: int) -> int:
        for number in range(first, last + 1):
            record = self.multiset.cite(number)
            weight = self.multiset.arena.items[record + WEIGHT]
            if weight < INFINITE:
                if weight > self.heaviest:
                    raise Declined
                self.add_clause(record, weight * self.denominator)
        return 0

    def add_clause(self, record: int, multiplier: int) -> int:
        weight = self.multiset.arena.items[record + WEIGHT]
        if weight < INFINITE:
            if self.multiset.arena.items[record + COUNTED] < self.first_mark:
                self.multiset.counting += 1
                self.multiset.arena.items[record + COUNTED] = self.multiset.counting
                self.given.push(0)
            place = self.multiset.arena.items[record + COUNTED] - self.first_mark
            self.given.items[place] = checked(self.given.items[place] + multiplier)
            if weight <= self.heaviest and self.given.items[place] > weight * self.denominator:
                raise Declined
        end = self.multiset.arena.items[record + END]
        return self.total.add(multiplier, self.multiset.arena, record + FACETS, end)

    def add_count(self, variable: int, multiplier: int) -> int:
        if not self.definitions.is_count(variable):
            raise Declined
        place = self.definitions.starts.items[variable] + 1
        for _ in range(self.definitions.members.items[place - 1]):
            end = self.definitions.members.items[place]
            self.total.add(multiplier, self.definitions.members, place + 1, end)
            place = end
        return self.total.add_slope(variable, -multiplier)

    def cut(self, minimum: int) -> int:
        self.literals.size = 0
        while self.literals.size == 0 or not self.lexer.at_line_end():
            literal = self.lexer.literal()
            self.domains.require_variable(literal)
            if not self.domains.holds(literal):
                self.require_enough(checked(minimum + self.total.rise(literal)))
            self.literals.push(literal)
        for index in range(self.literals.size):
            if self.domains.holds(self.literals.items[index] ^ NEGATE):
                raise Declined
            self.domains.impose(self.literals.items[index])
        return 0

    def require_enough(self, value: int) -> int:
        lower, top = self.multiset.lower, self.multiset.top
        if lower >= INFINITE or (value > 0 and self.given.size == 0):
            return 0
        if top >= INFINITE or -(-value // self.denominator) < top - lower:
            raise Declined
        return 0
