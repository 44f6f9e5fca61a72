"""A lower bound on the cost that is a sum over single variables, so its minimum needs no search.

A `weigh` step only suggests which such function to try. The function is a lower bound whatever the
step says, because a multiplier that is too large for its clause is reduced.
"""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import chain

from checker.semantic.search import Box, cut
from checker.semantic.shadow import Shadow
from formats.proofs import steps
from formats.values.weight import HARD


class Floor:
    """A function that is at most `scale` times the soft cost wherever no hard clause is false."""

    def __init__(self, shadow: Shadow, advice: steps.Weigh) -> None:
        self.shadow = shadow
        self.scale = max(advice.denominator, 1)
        self.uses_soft = False
        self.constant = 0
        self.per_unit: Counter[int] = Counter()  # times the variable's value
        self.on_interval: defaultdict[int, Counter[tuple[int, int]]] = defaultdict(Counter)
        self._take_clauses(advice)
        for variable, factor in advice.counts:
            self._take_definition(variable, factor)
        self.lowest = {
            variable: self._lowest(variable, *shadow.domain_of(variable))
            for variable in {*self.per_unit, *self.on_interval}
        }
        self.minimum = self.constant + sum(self.lowest.values())

    def caps(self, box: Box) -> bool:
        """Whether it shows that every assignment in the box costs `top` or more."""
        value = self.minimum
        for variable, low, high in box:
            value += self._lowest(variable, low, high) - self.lowest.get(variable, 0)
        if value > 0 and not self.uses_soft:
            return True
        lower, top = self.shadow.lower, self.shadow.top
        if lower is HARD or top is HARD:
            return lower is HARD
        return lower + Fraction(value, self.scale) > top - 1  # costs are whole numbers

    def _take_clauses(self, advice: steps.Weigh) -> None:
        clauses, wanted = self.shadow.clauses, Counter[int]()
        for number, factor in advice.clauses:
            wanted[number] += factor
        whole = set(chain.from_iterable(advice.spans))
        for number in filter(clauses.__contains__, whole.union(wanted)):
            box, weight, _ = clauses[number]
            factor = max(wanted[number], 0)
            if weight is not HARD:
                most = self.scale * weight
                factor = most if number in whole else min(factor, most)
                self.uses_soft |= factor > 0
            self._add(box, factor)

    def _take_definition(self, variable: int, factor: int) -> None:
        """Adds a multiple of count - variable, which is 0, if that can be done exactly."""
        members = self.shadow.sums.get(variable)
        if members is not None and all(len(member) <= 1 for member in members):
            self.per_unit[variable] -= factor
            for member in members:
                self._add(member, factor)

    def _add(self, box: Box, factor: int) -> None:
        """Adds `factor` * (1 - the number of the box's sides that fail).

        That is `factor` inside the box. Outside it is at most 0 for a positive factor, and exactly
        0 if the box has only one side.
        """
        sides = cut(box, {variable: self.shadow.domain_of(variable) for variable, _, _ in box})
        if sides is not None:
            self.constant -= factor * (len(sides) - 1)
            for variable, low, high in sides:
                self.on_interval[variable][low, high] += factor

    def _lowest(self, variable: int, first: int, last: int) -> int:
        """Tries the ends of the range, and the values on both sides of each interval's ends."""
        intervals = self.on_interval[variable]
        near = chain.from_iterable((low - 1, low, high, high + 1) for low, high in intervals)
        return min(
            self.per_unit[variable] * value
            + sum(factor for (low, high), factor in intervals.items() if low <= value <= high)
            for value in {first, last, *near}
            if first <= value <= last
        )
