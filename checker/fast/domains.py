"""The variables' domains, and the operations on clauses under them. layout.py explains facets."""

from checker.fast.containers import Box, Stack
from checker.fast.layout import END, FACETS, NEGATE, NEVER, ROW, SIDE, SIDE_BITS, Declined


def at_least(variable: int, low: int) -> int:
    return low << SIDE_BITS | 2 * variable


def at_most(variable: int, high: int) -> int:
    return at_least(variable, high + 1) ^ NEGATE


def low_of(facet: int) -> int:
    return facet >> SIDE_BITS


def high_of(facet: int) -> int:
    return ~(facet >> SIDE_BITS) - 1


class Domains:
    """The current bounds of every variable, with a trail for backtracking."""

    def __init__(self) -> None:
        # For each side, the facet of the variable's full range, or 0 if there is no such variable.
        self.declared = Stack()
        self.tightest = Stack()  # For each side, the tightest facet that holds now.
        self.trail = Stack()  # the facets that tighter ones replaced
        self.scratch = Box()
        self.declare(0, 0, 0)

    def declare(self, variable: int, low: int, high: int) -> int:
        self.declared.pad(2 * variable + 2)
        self.tightest.pad(2 * variable + 2)
        self.declared.items[2 * variable] = at_least(variable, low)
        self.declared.items[2 * variable + 1] = at_most(variable, high)
        self.tightest.items[2 * variable] = at_least(variable, low)
        self.tightest.items[2 * variable + 1] = at_most(variable, high)
        return 0

    def require_variable(self, facet: int) -> int:
        side = facet & SIDE
        if side >= self.declared.size or self.declared.items[side] == 0:
            raise Declined
        return 0

    def is_variable(self, variable: int) -> bool:
        return 0 < variable < self.declared.size // 2 and self.declared.items[2 * variable] != 0

    def range_of(self, variable: int) -> tuple[int, int]:
        low = low_of(self.declared.items[2 * variable])
        return low, high_of(self.declared.items[2 * variable + 1])

    def in_range(self, variable: int, value: int) -> bool:
        low = low_of(self.declared.items[2 * variable])
        return low <= value <= high_of(self.declared.items[2 * variable + 1])

    def low(self, variable: int) -> int:
        side = 2 * variable
        return low_of(self.tightest.items[side])

    def high(self, variable: int) -> int:
        side = 2 * variable + 1
        return high_of(self.tightest.items[side])

    def holds(self, facet: int) -> bool:
        side = facet & SIDE
        return self.tightest.items[side] >= facet

    def impose(self, facet: int) -> int:
        """Narrows a domain so that the facet holds, and records the old bound on the trail."""
        side = facet & SIDE
        old = self.tightest.items[side]
        if old < facet:
            self.tightest.items[side] = facet
            size = self.trail.size
            if size >= len(self.trail.items):
                self.trail.reserve(1)
            self.trail.items[size] = old
            self.trail.size = size + 1
        return 0

    def restrict(self, variable: int, low: int, high: int) -> int:
        self.impose(at_least(variable, low))
        return self.impose(at_most(variable, high))

    def narrow(self, box: Box) -> int:
        for place in range(box.size):
            self.impose(at_least(box.variables[place], box.lows[place]))
            self.impose(at_most(box.variables[place], box.highs[place]))
        return 0

    def undo(self, mark: int) -> int:
        place = self.trail.size
        while place > mark:
            place -= 1
            facet = self.trail.items[place]
            side = facet & SIDE
            self.tightest.items[side] = facet
        self.trail.size = mark
        return 0

    def satisfy(self, facets: Stack, start: int, end: int) -> bool:
        """Whether the domains satisfy the clause of these facets."""
        while start < end and not self.holds(facets.items[start] ^ NEGATE):
            start += 1
        return start < end

    def falsify(self, facets: Stack, start: int, end: int) -> bool:
        while start < end and self.holds(facets.items[start]):
            start += 1
        return start == end

    def propagate(self, arena: Stack, records: Stack, start: int) -> int:
        """Propagates the records from `start` on, and returns the index at which it stopped.

        That is at a falsified clause, at a row, or at the end.
        """
        for index in range(start, records.size):
            record = records.items[index]
            if arena.items[record + FACETS] == ROW:
                return index
            end = arena.items[record + END]
            undecided, last = 0, 0
            for place in range(record + FACETS, end):
                facet = arena.items[place]
                is_open = not self.holds(facet)
                undecided += is_open
                last += facet & -is_open  # This avoids an unpredictable branch.
            if undecided == 1:
                self.impose(last ^ NEGATE)  # This changes nothing if the clause is satisfied.
            elif undecided == 0:
                return index
            elif not self.satisfy(arena, record + FACETS, end):
                raise Declined
        return records.size

    def cut(self, box: Box, facet: int) -> int:
        """Cuts a box down to a facet. A variable that is new to it starts from its range."""
        self.require_variable(facet)
        variable = (facet & SIDE) >> 1
        place = box.find(variable)
        if place == box.size:
            low = low_of(self.declared.items[2 * variable])
            box.append(variable, low, high_of(self.declared.items[2 * variable + 1]))
        if facet & 1:
            box.highs[place] = min(box.highs[place], high_of(facet))
        else:
            box.lows[place] = max(box.lows[place], low_of(facet))
        return 0

    def enclose(self, box: Box, facets: Stack, start: int, end: int) -> int:
        """Sets `box` to the region where these facets hold, regardless of assumptions."""
        box.size = 0
        for place in range(start, end):
            if facets.items[place] != NEVER:
                self.cut(box, facets.items[place])
        return 0

    def reduce(self, box: Box) -> bool:
        """Simplifies a box under the domains, in place. Returns False if it is satisfied."""
        kept = 0
        for place in range(box.size):
            variable = box.variables[place]
            first, last = self.low(variable), self.high(variable)
            low, high = max(first, box.lows[place]), min(last, box.highs[place])
            if low > high:
                return False
            if low > first or high < last:
                box.put(kept, variable, low, high)
                kept += 1
        box.size = kept
        return True

    def read(self, box: Box, arena: Stack, record: int) -> int:
        """Puts a stored clause, simplified under the domains, in `box`.

        A satisfied clause is declined. This relies on a variable's two facets being adjacent.
        """
        box.size = previous = 0
        for place in range(record + FACETS, arena.items[record + END]):
            facet = arena.items[place]
            if self.holds(facet):
                continue
            if self.holds(facet ^ NEGATE):
                raise Declined
            variable = (facet & SIDE) >> 1
            if variable == previous:
                box.highs[box.size - 1] = high_of(facet)
            else:
                low, high = self.low(variable), self.high(variable)
                upper = facet & 1
                box.append(
                    variable, low if upper else low_of(facet), high_of(facet) if upper else high
                )
            previous = variable
        return 0

    def write(self, facets: Stack, box: Box, start: int, end: int) -> int:
        """Appends the facets of the box at `start:end`, without those that always hold."""
        if facets.size + 2 * (end - start) >= len(facets.items):
            facets.reserve(2 * (end - start) + 1)
        size, tautology = facets.size, False
        for place in range(start, end):
            variable, low, high = box.variables[place], box.lows[place], box.highs[place]
            side = 2 * variable
            facets.items[size] = facet = at_least(variable, low)
            size += facet > self.declared.items[side]
            side += 1
            facets.items[size] = facet = at_most(variable, high)
            size += facet > self.declared.items[side]
            tautology |= low > high
        facets.items[size] = NEVER
        facets.size = size + tautology
        return 0

    def box_of(self, facets: Stack, start: int, end: int) -> dict[int, tuple[int, int]]:
        self.enclose(self.scratch, facets, start, end)
        return dict(self.scratch.as_list(0, self.scratch.size))
