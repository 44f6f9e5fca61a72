"""Linear constraints, which are called rows."""

from collections.abc import Mapping, Sequence

from formats.quick_typing import NamedTuple, TypeAlias
from formats.values.literal import Literal
from formats.values.weight import Weight

# A coefficient, times a variable or times a literal. A literal is 1 where it holds, and else 0.
Term: TypeAlias = tuple[int, int | Literal]


class Row(NamedTuple):
    """The constraint that the sum of `terms` is at least `bound`."""

    terms: tuple[Term, ...]
    bound: int

    def negated(self) -> "Row":
        """Holds exactly where this row does not, since every sum is an integer."""
        terms = tuple([(-coefficient, subject) for coefficient, subject in self.terms])
        return Row(terms, 1 - self.bound)

    def total(self, values: Mapping[int, int] | Sequence[int]) -> int:
        """The sum of the terms. `values[x]` is the value of variable x."""
        total = 0
        for coefficient, subject in self.terms:
            if isinstance(subject, Literal):
                total += coefficient * subject.holds(values[subject.variable])
            else:
                total += coefficient * values[subject]
        return total

    def shortfall(self, values: Mapping[int, int] | Sequence[int]) -> int:
        """By how much the sum misses the bound. It is 0 where the row holds."""
        return max(0, self.bound - self.total(values))

    def __str__(self) -> str:
        """As a certificate writes it, such as `{3x1 -2x4 5[7>=2] >= 9}`."""
        terms = [
            f"{coefficient}[{subject}] "
            if isinstance(subject, Literal)
            else f"{coefficient}x{subject} "
            for coefficient, subject in self.terms
        ]
        return f"{{{''.join(terms)}>= {self.bound}}}"


class WeightedRow(NamedTuple):
    """A row of a formula. A soft one costs its weight for each unit of shortfall.

    The row is `scale` times what the user wrote: a power of ten that made its numbers whole,
    negated for `<=`. That only serves to show the row as it was written.
    """

    row: Row
    weight: Weight
    scale: int = 1


def variable_of(subject: int | Literal) -> int:
    return subject.variable if isinstance(subject, Literal) else subject
