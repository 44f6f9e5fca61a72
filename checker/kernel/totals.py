"""Weighted sums of constraints, and their least values over the domains.

Each constraint has a *bracket*: an expression that is at most 0 where the constraint holds, and at
most its shortfall where it does not. A sum of brackets has one function for each variable, so its
minimum is found one variable at a time.

In a range with an open end, the value UNBOUNDED stands for itself and for every greater value, and
-UNBOUNDED likewise. No literal tells those values apart, so only a slope has to know of it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from checker.kernel.boxes import Box, Domains, Interval, is_empty
from formats.limits import UNBOUNDED
from formats.values.literal import Literal
from formats.values.row import Row


class Total:
    """A constant plus one function of each variable, over the present domains.

    At the value k, the function of x is `slopes[x] * k` plus all `jumps[x][j]` with j <= k.
    """

    def __init__(self, domains: Domains) -> None:
        self.domains = domains
        self.constant = 0
        self.slopes: Counter[int] = Counter()
        self.jumps: defaultdict[int, Counter[int]] = defaultdict(Counter)

    def add_clause(self, multiplier: int, box: Box) -> None:
        """Adds `multiplier` * (1 - the number of variables whose value lies outside the box).

        That bracket is 1 where the clause is false. A satisfied clause adds nothing.
        """
        rest = self.domains.read(box)
        if rest is not None:
            self.constant += multiplier * (1 - len(rest))
            for variable, (low, high) in rest.items():
                self.jumps[variable][low] += multiplier
                self.jumps[variable][high + 1] -= multiplier

    def add_row(self, multiplier: int, row: Row) -> None:
        """Adds `multiplier` * (the row's bound - its sum)."""
        self.constant += multiplier * row.bound
        for coefficient, subject in row.terms:
            if isinstance(subject, Literal):
                # A literal is 1 less the bracket of its unit clause, where that is not satisfied.
                self.constant -= multiplier * coefficient
                self.add_clause(multiplier * coefficient, self.domains.box([subject]))
            else:
                self.slopes[subject] -= multiplier * coefficient

    def least(self, variable: int, values: Interval) -> int | None:
        """The minimum of the variable's function over a non-empty interval, if it has one."""
        slope, (low, high) = self.slopes[variable], values
        if (slope > 0 and low == -UNBOUNDED) or (slope < 0 and high == UNBOUNDED):
            return None
        pieces = self._pieces(variable, values)
        return min(level + slope * end for level, piece in pieces for end in piece)

    def hull(self, variable: int, most: int) -> Interval:
        """From the first to the last value of the domain at which the function is `most` or less.

        There must be such a value.
        """
        slope, kept = self.slopes[variable], []
        for level, (low, high) in self._pieces(variable, self.domains.of(variable)):
            if slope > 0:
                high = min(high, max((most - level) // slope, -UNBOUNDED))
            elif slope < 0:
                low = max(low, min(-((most - level) // -slope), UNBOUNDED))
            if (slope or level <= most) and not is_empty((low, high)):
                kept += [low, high]
        return kept[0], kept[-1]

    def _pieces(self, variable: int, values: Interval) -> Iterator[tuple[int, Interval]]:
        """Cuts an interval at the jumps, and gives each piece after the sum of the jumps so far."""
        jumps, (low, high), level = self.jumps[variable], values, 0
        for start, stop in pairwise(sorted({low, high + 1, *jumps})):
            level += jumps[start]
            if low <= start <= high:
                yield level, (start, stop - 1)


class Minimum:
    """The least value of a total. None stands for a value that can be made as low as one likes."""

    def __init__(self, total: Total) -> None:
        variables = {*total.jumps, *total.slopes}
        self.parts = {x: total.least(x, total.domains.of(x)) for x in variables}
        self._unbounded = {x for x, part in self.parts.items() if part is None}
        self._sum = total.constant + sum(part or 0 for part in self.parts.values())
        self.value = None if self._unbounded else self._sum

    def without(self, variable: int) -> int | None:
        """The least value of the constant and the functions of all the other variables."""
        if len(self._unbounded) > (variable in self._unbounded):
            return None
        return self._sum - (self.parts.get(variable) or 0)
