"""A lower bound on the cost that is a sum over single variables, so its minimum needs no search.

A `weigh` step only suggests which such function to try. The function is a lower bound whatever the
step says, because a multiplier that is too large for its clause is reduced.
"""

from collections import Counter
from fractions import Fraction
from itertools import chain

from checker.semantic.search import Box, cut
from checker.semantic.separable import Separable
from checker.semantic.shadow import Shadow
from formats.proofs import steps
from formats.values.weight import HARD


class Floor:
    """A function that is at most `scale` times the soft cost wherever every hard entry holds."""

    def __init__(self, shadow: Shadow, advice: steps.Weigh) -> None:
        self.shadow = shadow
        self.scale = max(advice.denominator, 1)
        self.uses_soft = False
        self.function = Separable()
        self._take_clauses(advice)
        for variable, factor in advice.counts:
            self._take_definition(variable, factor)
        self.function.minimise({x: shadow.domain_of(x) for x in self.function.variables()})

    def caps(self, box: Box) -> bool:
        """Whether it shows that every assignment in the box costs `top` or more."""
        value = self.function.least_with({variable: (low, high) for variable, low, high in box})
        if value is None:
            return False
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
            if (row := self.shadow.row_of(box)) is not None:
                self.function.add_miss(row, factor)  # That is at most its shortfall.
            else:
                self._add(box, factor)

    def _take_definition(self, variable: int, factor: int) -> None:
        """Adds a multiple of count - variable, which is 0, if that can be done exactly."""
        members = self.shadow.sums.get(variable)
        if members is not None and all(len(member) <= 1 for member in members):
            self.function.per_unit[variable] -= factor
            for member in members:
                self._add(member, factor)

    def _add(self, box: Box, factor: int) -> None:
        """Adds `factor` * (1 - the number of the box's sides that fail).

        That is `factor` inside the box. Outside it is at most 0 for a positive factor, and exactly
        0 if the box has only one side.
        """
        sides = cut(box, {variable: self.shadow.domain_of(variable) for variable, _, _ in box})
        if sides is not None:
            self.function.constant -= factor * (len(sides) - 1)
            for variable, low, high in sides:
                self.function.on_interval[variable][low, high] += factor
