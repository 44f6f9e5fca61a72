"""Represents a clause by the set of assignments that falsify it.

Variables range over integers, and a literal is `x >= k` or `x <= k`. So a clause is false exactly
where each of its variables lies in one interval, and that product of intervals is the clause's
*box*. The Boolean clause (1 -2) has the box {1: (0, 0), 2: (1, 1)}. A variable that a box does not
mention may take any value, so a shorter clause has a larger box.
"""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from formats.values.formula import Formula
from formats.values.literal import Literal

# The lowest and the highest value, both included.
Interval: TypeAlias = tuple[int, int]
# Maps variables to intervals. The empty clause is {}, and a tautology has an empty interval.
Box: TypeAlias = dict[int, Interval]


class Refused(Exception):
    """A condition of a step does not hold. The message says which one."""


def overlap(one: Interval, other: Interval) -> Interval:
    return max(one[0], other[0]), min(one[1], other[1])


def is_empty(interval: Interval) -> bool:
    return interval[0] > interval[1]


class Domains:
    """The values that each variable can still take under the current assumptions.

    This plays the part of a SAT solver's partial assignment, with a trail for backtracking.
    """

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        # The range of each variable that the certificate has defined.
        self.defined: dict[int, Interval] = {}
        # The current domain of each variable that has ever been narrowed.
        self.narrowed: dict[int, Interval] = {}
        # For each narrowing, the variable and its domain before it.
        self.trail: list[tuple[int, Interval]] = []

    def declared(self, variable: int) -> Interval:
        """The variable's full range, regardless of assumptions. An unknown variable is refused."""
        if variable in self.defined:
            return self.defined[variable]
        if not 1 <= variable <= self.formula.variables:
            raise Refused(f"variable {variable} is neither in the formula nor defined")
        return self.formula.range_of(variable)

    def of(self, variable: int) -> Interval:
        """The variable's current domain."""
        return self.narrowed.get(variable) or self.declared(variable)

    def narrow(self, box: Box) -> None:
        """Keeps only the assignments inside the box.

        The box must lie within the current domains, as one that `read` returned does.
        """
        for variable, interval in box.items():
            self.trail.append((variable, self.of(variable)))
            self.narrowed[variable] = interval

    def undo(self, mark: int) -> None:
        """Backtracks to the point at which the trail had the length `mark`."""
        while len(self.trail) > mark:
            variable, interval = self.trail.pop()
            self.narrowed[variable] = interval

    def box(self, literals: Iterable[Literal]) -> Box:
        """The box on which all the literals are false.

        Its variables are in order of first appearance. Assumptions play no part.
        """
        box: Box = {}
        for variable, at_least, bound in literals:
            low, high = box.get(variable) or self.declared(variable)
            box[variable] = (low, min(high, bound - 1)) if at_least else (max(low, bound + 1), high)
        return box

    def read(self, box: Box) -> Box | None:
        """Simplifies a clause under the current domains.

        Returns None if every remaining assignment satisfies the clause. Otherwise it cuts each
        interval down to its domain and drops the variables whose literals are already false, so a
        falsified clause gives {}.
        """
        rest: Box = {}
        for variable, interval in box.items():
            domain = self.of(variable)
            left = overlap(interval, domain)
            if is_empty(left):
                return None
            if left != domain:
                rest[variable] = left
        return rest

    def literals(self, box: Box) -> Iterator[Literal]:
        """The literals of the clause that is false exactly on the box."""
        for variable, (low, high) in box.items():
            first, last = self.declared(variable)
            if low > first:
                yield Literal(variable, False, low - 1)
            if high < last:
                yield Literal(variable, True, high + 1)

    def text(self, box: Box) -> str:
        return f"({' '.join(map(str, self.literals(box)))})"


def subsumes(subclause: Box, clause: Box) -> bool:
    """Whether `subclause` is false wherever `clause` is. Both come from `read`."""
    return all(
        variable in clause and overlap(interval, clause[variable]) == clause[variable]
        for variable, interval in subclause.items()
    )


def falsifies(values: dict[int, int], box: Box) -> bool:
    """Whether a complete assignment lies in the box, and so falsifies the clause."""
    return all(low <= values[variable] <= high for variable, (low, high) in box.items())
