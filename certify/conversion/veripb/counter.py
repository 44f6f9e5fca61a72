"""Expresses one of our defined variables in VeriPB, as the number of true literals in a list."""

from collections.abc import Sequence

from certify.conversion.veripb.integer import Integer, define_digits
from certify.conversion.veripb.linear import Linear
from certify.conversion.veripb.lines import Lines, times

# When all thresholds of a count with more members than this are needed, they are defined on its
# binary digits. Defining each on the members would take text of quadratic size.
LONGEST_SPELLED_OUT = 24


class Counter(Integer):
    """The count of a list of literals, which are its *members*."""

    def __init__(self, lines: Lines, name: str, members: Sequence[str]) -> None:
        super().__init__(lines, name, Linear(tuple([(1, member) for member in members])))
        self.size = len(members)
        self._unary: dict[bool, str] = {}

    def unary(self, at_least: bool) -> str:
        """The constraint that the count is at least, or at most, its number of true thresholds."""
        if at_least not in self._unary:
            if self.size > LONGEST_SPELLED_OUT and not self._ties[0]:
                self._count_in_binary()
            self._unary[at_least] = self._derive_unary(at_least)
        return self._unary[at_least]

    def _derive_unary(self, at_least: bool) -> str:
        """Derives `unary` by induction over the thresholds, with a case split on each."""
        pol = self._lines.pol
        first, *others = range(1, self.size + 1) if at_least else range(self.size, 0, -1)

        def axiom(bound: int) -> str:
            return f"~{self.threshold(bound)}" if at_least else self.threshold(bound)

        side = self.side(first, at_least)
        so_far = side.expression
        if side.coefficient > 1:  # the digits can hold more than the count can reach
            trivial = self._lines.rup(f"{self.value.opposite.text}>= 0", "", lasting=True)
            so_far = _rounded(so_far, trivial, side.coefficient)
        so_far = pol(so_far, lasting=True)
        axioms = pol(axiom(first), lasting=True)
        for bound in others:
            earlier, side = (so_far, axioms), self.side(bound, at_least)
            case = f"{side.expression} {axioms} +"
            so_far = pol(_rounded(case, so_far, side.coefficient), lasting=True)
            axioms = pol(f"{axioms} {axiom(bound)} +", lasting=True)
            self._lines.delete(earlier)
        return so_far

    def _count_in_binary(self) -> None:
        self._spelled, above, below = define_digits(self._lines, self._name, self.value, self.size)
        self._ties = f" {above} +", f" {below} +"


def _rounded(case: str, known: str, coefficient: int) -> str:
    """From P + c·x >= 1 and P >= 0, gives P + x >= 1."""
    return f"{case} {times(known, coefficient - 1)} + {coefficient} d"
