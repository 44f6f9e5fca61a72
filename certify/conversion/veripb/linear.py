"""Linear expressions over VeriPB's literals."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import TypeAlias

import attrs

from certify.conversion.veripb.lines import negated

Term: TypeAlias = tuple[int, str]  # A coefficient and a literal.


@attrs.frozen(slots=False)
class Linear:
    """A constant plus terms whose coefficients are positive.

    So its least value is the constant, and VeriPB knows both ends of its range without a proof.
    """

    terms: tuple[Term, ...] = ()
    constant: int = 0

    @staticmethod
    def of(terms: Iterable[Term], constant: int = 0) -> "Linear":
        """Normalises terms of any sign as VeriPB does, so that each variable occurs once."""
        slopes = Counter[str]()
        for coefficient, literal in terms:
            if literal[0] == "~":
                constant += coefficient
                slopes[literal[1:]] -= coefficient
            else:
                slopes[literal] += coefficient
        constant += sum([slope for slope in slopes.values() if slope < 0])
        kept = [(abs(slope), x if slope > 0 else f"~{x}") for x, slope in slopes.items() if slope]
        return Linear(tuple(kept), constant)

    @cached_property
    def largest(self) -> int:
        return self.constant + sum([coefficient for coefficient, _ in self.terms])

    @cached_property
    def opposite(self) -> "Linear":
        """Minus one times this expression."""
        return Linear(tuple([(each, negated(x)) for each, x in self.terms]), -self.largest)

    @cached_property
    def text(self) -> str:
        """The terms, without the constant."""
        return "".join([f"{coefficient} {literal} " for coefficient, literal in self.terms])

    def __add__(self, other: "Linear") -> "Linear":
        return Linear(self.terms + other.terms, self.constant + other.constant)

    def at_least(self, bound: int) -> str:
        return f"{self.text}>= {bound - self.constant}"

    def at_least_unless(self, bound: int, literal: str) -> tuple[str, int]:
        """The constraint that `literal` holds or the bound does, and the literal's coefficient."""
        # A negative degree says no more than 0, and VeriPB 3.0.2 can overflow in negating it.
        degree = max(bound - self.constant, 0)
        coefficient = max(degree, 1)
        return f"{coefficient} {literal} {self.text}>= {degree}", coefficient
