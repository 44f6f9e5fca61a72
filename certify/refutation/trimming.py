"""Proof trimming: keeps only what the empty clause needs, as numbered resolution chains."""

from collections.abc import Iterator
from typing import NamedTuple

from certify.refutation.classical import Derived, Ranges
from certify.refutation.encoding import OrderEncoding
from checker.kernel.boxes import Interval


class Chain(NamedTuple):
    """A derived clause with its hints, as in LRAT.

    The last hint, resolved with each of the others from right to left, gives the literals.
    """

    number: int
    literals: list[int]
    hints: list[int]


def trimmed(empty: Derived, encoding: OrderEncoding) -> Iterator[Chain]:
    """Numbers the clauses that `empty` needs, and yields each after its antecedents."""
    number = encoding.clauses
    # An empty input clause is derived once more, because checkers expect a derived one.
    stack = [Derived({}, (empty,)) if empty.number else empty]
    while stack:
        clause = stack[-1]
        waiting = [] if clause.number else [hint for hint in clause.hints if not hint.number]
        if waiting:
            stack += reversed(waiting)
        elif not stack.pop().number:
            clause.number = number = number + 1
            if encoding.is_identity:
                hints = [hint.number for hint in clause.hints]
            else:
                hints = list(_Ladder(encoding, clause).hints())
            yield Chain(number, encoding.literals(clause.box), hints)


class _Ladder:
    """Translates a clause's hints into the order encoding, adding the rungs that they need."""

    def __init__(self, encoding: OrderEncoding, clause: Derived) -> None:
        self._encoding = encoding
        self._clause = clause
        self._open = Ranges(encoding.formula)
        self._assigned: set[tuple[int, int]] = set()  # (x, k) once `x>=k` has a truth value

    def hints(self) -> Iterator[int]:
        for variable, interval in self._clause.box.items():
            self._narrow(variable, interval)
        for hint in self._clause.hints:
            for variable, (low, high) in hint.box.items():
                yield from self._use(variable, low, high)
            yield hint.number

    def _use(self, variable: int, low: int, high: int) -> Iterator[int]:
        """Falsifies a hint's literals on this variable, or makes true the one that is open."""
        first, last = self._open[variable]
        lowest, highest = self._encoding.formula.range_of(variable)
        if lowest < low <= first:
            yield from (self._encoding.rung(variable, k) for k in self._reach(variable, low, 1))
        if last <= high < highest:
            bounds = self._reach(variable, high + 1, -1)
            yield from (self._encoding.rung(variable, k - 1) for k in bounds)
        if first < low:
            self._narrow(variable, (first, low - 1))
        elif high < last:
            self._narrow(variable, (high + 1, last))

    def _reach(self, variable: int, bound: int, direction: int) -> Iterator[int]:
        """Returns the thresholds that must be propagated, in order, to give `bound` a value.

        The path starts just past the nearest threshold in `direction` that has a value already.
        """
        path = []
        while (variable, bound) not in self._assigned:
            self._assigned.add((variable, bound))
            path.append(bound)
            bound += direction
        return reversed(path)

    def _narrow(self, variable: int, interval: Interval) -> None:
        self._open[variable] = interval
        self._assigned.update([(variable, interval[0]), (variable, interval[1] + 1)])
