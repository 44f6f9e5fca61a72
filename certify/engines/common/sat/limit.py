# cython: boundscheck=False, cdivision=True
"""A limit on the cost of a model, propagated as a pseudo-Boolean constraint with no encoding."""

from certify.engines.common.arrays import longs
from certify.engines.common.sat.constants import BY_LIMIT, GARBAGE, NONE
from certify.engines.common.sat.trail import Trail
from certify.engines.common.vector import Vector


class CostLimit:
    """The constraint that the prices of the true literals add up to at most `most`.

    No atom has a price on both its literals. Learned clauses rely on `most`, so it may only fall.
    The reason for a propagated literal is made lazily, when conflict analysis asks for it.
    """

    def __init__(self, trail: Trail, prices: dict[int, int]) -> None:
        self.trail = trail
        self.price = longs(len(self.trail.value))
        self.dearest = Vector()  # The literals that have a price, highest price first.
        for literal in sorted(prices, key=prices.__getitem__, reverse=True):
            self.price[literal] = prices[literal]
            self.dearest.push(literal)
        self.most = sum(prices.values())
        self.paid = Vector()  # the true literals with a price, in the trail's order
        self.total = 0
        self.head = 0  # the first place on the trail that is not counted
        self.forced = 0  # This many literals at the start of `dearest` are known to be assigned.
        self.clause = Vector()

    def propagate(self) -> int:
        """Falsifies each literal that would exceed the limit. Returns a conflict, or NONE."""
        trail = self.trail
        while self.head < trail.size:
            literal = trail.literals[self.head]
            self.head += 1
            if self.price[literal]:
                self.total += self.price[literal]
                self.paid.push(literal)
        if self.total > self.most:
            return self.explain(NONE)
        while self.forced < self.dearest.size:
            literal = self.dearest.items[self.forced]
            if self.total + self.price[literal] <= self.most:
                break
            if trail.value[literal] == 0:
                trail.assign(literal ^ 1, BY_LIMIT)
            self.forced += 1
            trail.work += 1
        return NONE

    def undo(self) -> None:
        """Takes off the prices of the literals that backtracking has unassigned."""
        while self.paid.size and self.trail.value[self.paid.items[self.paid.size - 1]] == 0:
            self.total -= self.price[self.paid.pop()]
        self.head = min(self.head, self.trail.size)
        self.forced = 0

    def explain(self, forced: int) -> int:
        """Stores and returns the reason for a forced literal, or for NONE the conflict."""
        self.clause.size = 0
        spare = self.most
        if forced != NONE:
            self.clause.push(forced)
            spare -= self.price[forced ^ 1]
        count = 0
        while spare >= 0:
            spare -= self.price[self.paid.items[count]]
            count += 1
        for place in range(count - 1, -1, -1):
            literal = self.paid.items[place]
            if spare + self.price[literal] < 0:
                spare += self.price[literal]
            else:
                self.clause.push(literal ^ 1)
        self.trail.work += count
        return self.trail.arena.store(self.clause, GARBAGE, 0)
