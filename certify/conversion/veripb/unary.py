"""A variable of which the file has every threshold, as in the order encoding.

A Boolean variable is the case with one threshold.
"""

from collections.abc import Callable
from functools import cached_property

from certify.conversion.veripb.linear import Linear
from certify.conversion.veripb.lines import Lines, implication


class Unary:
    def __init__(
        self,
        lines: Lines,
        values: tuple[int, int],
        threshold: Callable[[int], str],
        first_rung: int = 0,
    ) -> None:
        """`first_rung` numbers the file's clause by which the second threshold implies the first.

        The other rungs follow it in order.
        """
        self.threshold = threshold
        self._lines = lines
        self._low, self._high = values
        self._first_rung = first_rung

    @cached_property
    def value(self) -> Linear:
        bounds = range(self._low + 1, self._high + 1)
        return Linear(tuple([(1, self.threshold(bound)) for bound in bounds]), self._low)

    def rung(self, lower: int, higher: int) -> str:
        """The clause by which the higher threshold implies the lower."""
        first = self._first_rung + lower - self._low - 1
        if higher == lower + 1:
            return str(first)
        clause = implication(self.threshold(higher), [self.threshold(lower)])
        rungs = " ".join(map(str, range(first, first + higher - lower)))
        return self._lines.rup(clause, rungs, lasting=True)
