# cython: boundscheck=False, cdivision=True
"""The Lagrangian bound of a dual solution, computed in integers as the `weigh` step does."""

from certify.engines.common.arrays import longs
from certify.engines.linear.assignment import Assignment
from certify.engines.linear.constants import UNBOUNDED
from certify.engines.linear.program import Program

# Multipliers are refused if their sum, weighted by row length, passes this. That keeps the
# arithmetic within 64 bits.
LARGEST_SUM = 2.0**58


class Weighing:
    """The objective plus each row's shortfall times its multiplier, as a linear function.

    The function is a constant, plus `slopes[a]` for each true atom a. `least` is its minimum over
    the completions of the current assignment.
    """

    def __init__(self, program: Program, assignment: Assignment) -> None:
        self.program = program
        self.assignment = assignment
        self.trail = self.assignment.trail
        self.slopes = longs(self.program.atoms + 1)
        self.least = 0
        self.terms: list[tuple[int, int]] = []  # a row's name and its multiplier

    def weigh(self, indexes: list[int], duals: list[float], scale: float, priced: bool) -> int:
        """Rounds `duals` times `scale` to multipliers for the rows `indexes`, and gives `least`.

        It gives -UNBOUNDED if they are too large. The objective is left out unless `priced`.
        """
        program, rows = self.program, self.program.rows
        factor = program.denominator if priced else 0
        for atom in range(1, program.atoms + 1):
            self.slopes[atom] = factor * program.prices[atom]
        least, size, self.terms = factor * program.constant, 0.0, []
        for place in range(len(indexes)):
            dual = duals[place]
            if not dual * scale >= 0.5:
                continue
            index = indexes[place]
            start, end = rows.starts.items[index], rows.starts.items[index + 1]
            size += dual * scale * (end - start + 1)
            if size > LARGEST_SUM:
                self.least = -UNBOUNDED
                return self.least
            if rows.names.items[index]:
                multiplier = int(dual * scale + 0.5)
                self.terms.append((rows.names.items[index], multiplier))
                least += multiplier * rows.needs.items[index]
                for entry in range(start, end):
                    literal = rows.literals.items[entry]
                    self.slopes[literal >> 1] += multiplier if literal & 1 else -multiplier
                    least -= multiplier * (literal & 1)
        atom = 1
        while atom <= program.atoms:
            end = self._end_of_variable(atom)
            least += self._lowest(atom, end)
            atom = end
        self.least = least
        return least

    def fixings(self, enough: int) -> list[int]:
        """The literals whose negation would raise the minimum from `least` to `enough` or more."""
        literals: list[int] = []
        first = 1
        while first <= self.program.atoms:
            end = self._end_of_variable(first)
            if end > first + 1 or self.trail.value[2 * first] == 0:
                self._trim(first, end, enough - self.least + self._lowest(first, end), literals)
            first = end
        return literals

    def _end_of_variable(self, atom: int) -> int:
        order = self.program.order
        return atom + 1 if atom > order.atoms else order.first[order.variables[atom] + 1]

    def _lowest(self, first: int, end: int) -> int:
        """The least that one variable's atoms can add to the sum.

        In the order encoding the true atoms come first, then the unassigned ones, then the false
        ones.
        """
        total = lowest = 0
        for atom in range(first, end):
            value = self.trail.value[2 * atom]
            if value >= 0:
                total += self.slopes[atom]
                lowest = total if value > 0 else min(lowest, total)
        return lowest

    def _trim(self, first: int, end: int, too_much: int, literals: list[int]) -> int:
        """Appends literals that cut off both ends of a domain, where it adds `too_much` or more."""
        total = 0
        while first < end and self.trail.value[2 * first] > 0:
            total += self.slopes[first]
            first += 1
        while first < end and self.trail.value[2 * end - 2] < 0:
            end -= 1
        low = high = first - 1 if total < too_much else -1  # values, by last true atom
        for atom in range(first, end):
            total += self.slopes[atom]
            if total < too_much:
                low, high = atom if low < 0 else low, atom
        if low >= first:
            literals.append(2 * low)
        if high < end - 1:
            literals.append(2 * high + 3)
        return 0
