"""Expresses one of our defined variables in VeriPB, as the number of true literals in a list.

The literals are the *members*. A *threshold* is a Boolean variable that says that the count is at
least k, as in the order encoding. It is defined by reification when it is first needed.
"""

from collections.abc import Sequence
from typing import NamedTuple

from certify.conversion.veripb.lines import Lines, negated, terms, times

# When all thresholds of a count with more members than this are needed, they are defined on its
# binary digits. Defining each on the members would take text of quadratic size.
LONGEST_SPELLED_OUT = 24


class Side(NamedTuple):
    """One direction of a threshold's definition, as a constraint over the members."""

    expression: str  # Derives the constraint, in the reverse Polish notation of `pol`.
    coefficient: int  # of the threshold's variable


class Counter:
    """The count of one list of members, with the constraints derived about it so far."""

    def __init__(self, lines: Lines, name: str, members: Sequence[str]) -> None:
        self.size = len(members)
        self._lines = lines
        self._name = name
        # Thresholds are defined on `_value`, which is the sum of the members or, later, of the
        # binary digits. In that case `_ties` adds the constraints that equate the two sums.
        self._value = terms(members)
        self._complement = self._false_members = terms([negated(member) for member in members])
        self._largest = self.size
        self._ties = "", ""
        self._sides: dict[int, tuple[Side, Side]] = {}
        self._numbers: dict[str, str] = {}
        self._unary: dict[bool, str] = {}

    def threshold(self, bound: int) -> str:
        """The variable that says that the count is at least `bound`, which is 1 to `size`."""
        variable = f"{self._name}_{bound}"
        if bound not in self._sides:
            red, rest = self._lines.red, self._largest - bound + 1
            reached = red(f"{bound} ~{variable} {self._value}>= {bound}", variable, 0)
            missed = red(f"{rest} {variable} {self._complement}>= {rest}", variable, 1)
            self._sides[bound] = (
                Side(reached + self._ties[0], bound),
                Side(missed + self._ties[1], rest),
            )
        return variable

    def reached(self, bound: int) -> str:
        """The constraint that the count is at least `bound` if its threshold is true."""
        return self._number(self._side(bound, True).expression)

    def missed(self, bound: int) -> str:
        """The constraint that the count is below `bound` if its threshold is false."""
        return self._number(self._side(bound, False).expression)

    def rung(self, lower: int, higher: int) -> str:
        """The clause by which the higher threshold implies the lower."""
        reached, missed = self._side(higher, True), self._side(lower, False)
        divisor = max(reached.coefficient, missed.coefficient)
        return self._number(f"{reached.expression} {missed.expression} + {divisor} d")

    def unary(self, at_least: bool) -> str:
        """The constraint that the count is at least, or at most, its number of true thresholds."""
        if at_least not in self._unary:
            if self.size > LONGEST_SPELLED_OUT and not self._ties[0]:
                self._count_in_binary()
            self._unary[at_least] = self._staircase(at_least)
        return self._unary[at_least]

    def _staircase(self, at_least: bool) -> str:
        """Derives `unary` by induction over the thresholds, with a case split on each."""
        pol = self._lines.pol
        first, *others = range(1, self.size + 1) if at_least else range(self.size, 0, -1)

        def axiom(bound: int) -> str:
            return f"~{self.threshold(bound)}" if at_least else self.threshold(bound)

        side = self._side(first, at_least)
        so_far = side.expression
        if side.coefficient > 1:  # the digits can hold more than the count can reach
            trivial = self._lines.rup(f"{self._false_members}>= 0", "", lasting=True)
            so_far = _rounded(so_far, trivial, side.coefficient)
        so_far = pol(so_far, lasting=True)
        axioms = pol(axiom(first), lasting=True)
        for bound in others:
            earlier, side = (so_far, axioms), self._side(bound, at_least)
            case = f"{side.expression} {axioms} +"
            so_far = pol(_rounded(case, so_far, side.coefficient), lasting=True)
            axioms = pol(f"{axioms} {axiom(bound)} +", lasting=True)
            self._lines.delete(earlier)
        return so_far

    def _count_in_binary(self) -> None:
        """Defines the count's binary digits, from the highest down.

        After each digit, the count minus the digits so far is at least 0 and below that digit's
        value.
        """
        value = complement = ""
        self._largest = 0
        for place in reversed(range(self.size.bit_length())):
            digit, power = f"{self._name}_bit{place}", 1 << place
            value, complement = f"{value}{power} {digit} ", f"{complement}{power} ~{digit} "
            self._largest += power
            above = self._lines.red(f"{self._value}{complement}>= {self._largest}", digit, 0)
            degree = self.size - power + 1
            below = self._lines.red(f"{self._complement}{value}>= {degree}", digit, 1)
        self._value, self._complement = value, complement
        self._ties = f" {above} +", f" {below} +"

    def _side(self, bound: int, reached: bool) -> Side:
        self.threshold(bound)
        return self._sides[bound][not reached]

    def _number(self, expression: str) -> str:
        if " " not in expression:
            return expression
        if expression not in self._numbers:
            self._numbers[expression] = self._lines.pol(expression, lasting=True)
        return self._numbers[expression]


def _rounded(case: str, known: str, coefficient: int) -> str:
    """From P + c·x >= 1 and P >= 0, gives P + x >= 1."""
    return f"{case} {times(known, coefficient - 1)} + {coefficient} d"
