"""The order encoding: a Boolean variable for each `x>=k`. A Boolean formula encodes as itself."""

from array import array
from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate

from checker.kernel.boxes import Box, Domains
from formats.values.formula import Formula


class OrderEncoding:
    """A formula as a plain CNF, in the order encoding.

    The formula's clauses keep their numbers. After them come the *rungs*, the clauses by which
    `x>=k+1` implies `x>=k`.
    """

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.is_identity = formula.is_boolean
        self._domains = Domains(formula)
        ranges = map(formula.range_of, range(1, formula.variables + 1))
        widths = [high - low for low, high in ranges]
        # At index x - 1: how many Boolean variables, and how many rungs, come before those of x.
        self._variables_before = array("q", accumulate(widths, initial=0))
        self._rungs_before = array("q", accumulate((max(w - 1, 0) for w in widths), initial=0))
        self.clauses = len(formula) + self._rungs_before[-1]
        # A clause that always holds is written `1 -1`, which needs a variable.
        self.variables = max(self._variables_before[-1], min(formula.variables, 1))

    def at_least(self, variable: int, bound: int) -> int:
        return self._variables_before[variable - 1] + bound - self.formula.range_of(variable)[0]

    def rung(self, variable: int, bound: int) -> int:
        """The number of the clause by which `variable >= bound + 1` implies `variable >= bound`."""
        low = self.formula.range_of(variable)[0]
        return len(self.formula) + self._rungs_before[variable - 1] + bound - low

    def literals(self, box: Box) -> list[int]:
        if self.is_identity:
            return [-x if low else x for x, (low, high) in box.items() if low == high]
        return [
            self.at_least(x, bound) if at_least else -self.at_least(x, bound + 1)
            for x, at_least, bound in self._domains.literals(box)
        ]

    def clause(self, number: int) -> list[int]:
        """A clause of the plain CNF."""
        if number > len(self.formula):
            return self._rung_literals(number - len(self.formula))
        box = self._domains.box(self.formula.literals(number))
        return [1, -1] if self._domains.read(box) is None else self.literals(box)

    def legend(self) -> Iterator[str]:
        """Says what the Boolean variables stand for."""
        for x in range(1, 1 if self.is_identity else self.formula.variables + 1):
            low, high = self.formula.range_of(x)
            if low < high:
                first, last = self.at_least(x, low + 1), self.at_least(x, high)
                yield f"{first}..{last} stand for x{x}>={low + 1}..{high}"

    def _rung_literals(self, rung: int) -> list[int]:
        index = bisect_left(self._rungs_before, rung) - 1
        weaker = self._variables_before[index] + rung - self._rungs_before[index]
        return [-weaker - 1, weaker]
