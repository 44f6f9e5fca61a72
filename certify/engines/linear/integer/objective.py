"""The cost as a linear function of the columns, and the steps that bound it."""

from collections.abc import Sequence
from itertools import chain, pairwise
from math import gcd

from certify.engines.common.vector import Vector
from certify.engines.common.writer import SoftTerms, StepWriter
from certify.engines.linear.integer.cut import Cut
from formats.quick_typing import TypeAlias

PRICE_BITS = 50  # prices are rounded down until no cost within the ranges needs more bits

Linear: TypeAlias = dict[int, int]  # a coefficient for each column
# A soft entry whose shortfall is linear: its number, weight, terms and bound.
Priced: TypeAlias = tuple[int, int, Linear, int]


class Objective:
    """The cost is `base`, plus `unit` times the sum of each column's price times its value.

    If the true prices have a common divisor, that is the unit, and a bound can be rounded up to the
    next cost that a model can have. `weigh` rounds only to whole numbers. So the proof then derives
    the *cutoff row*, which says that the sum of the prices is that of a cost below `top`, and the
    steps weigh that row in place of the soft entries.

    If the true prices are too large, the unit is a power of two and the prices are rounded down.
    """

    def __init__(
        self, priced: list[Priced], ranges: list[tuple[int, int]], lower: int, number: int
    ) -> None:
        """`lower` is the weight of the empty clauses, and `number` is free for the cutoff row."""
        prices, self.lower, self.base = [0] * len(ranges), lower, lower
        for _, weight, linear, bound in priced:
            self.base += weight * bound
            for column, coefficient in linear.items():
                prices[column] -= weight * coefficient
        self.unit = gcd(*prices) or 1
        pairs = list(zip(prices, ranges, strict=True))
        size = sum([abs(price) * max(1, -low, high) for price, (low, high) in pairs if price])
        is_exact = (size // self.unit).bit_length() <= PRICE_BITS
        self.cutoff_number = number if is_exact and self.unit > 1 else 0
        if not is_exact:
            self.unit = 1 << size.bit_length() - PRICE_BITS
        for column, (price, (low, high)) in enumerate(pairs if self.unit > 1 else ()):
            # Measured from its bound on the cheap side, a column's price is rounded towards 0.
            prices[column] = price // self.unit if price > 0 else -(-price // self.unit)
            self.base += (price - prices[column] * self.unit) * (low if price > 0 else high)
        self.prices = prices
        numbers = sorted(number for number, *_ in priced)
        firsts = [n for n, before in zip(numbers, [-1, *numbers], strict=False) if n != before + 1]
        lasts = [n for n, after in pairwise([*numbers, -1]) if after != n + 1]
        self.softs = SoftTerms(range(a, b + 1) for a, b in zip(firsts, lasts, strict=True))

    def bound(self, least: int, denominator: int) -> int:
        """The least cost, where the sum of the prices is at least `least / denominator`."""
        if self.cutoff_number:
            return self.base - (-least // denominator) * self.unit
        return self.base - (-least * self.unit) // denominator

    def most(self, top: int, denominator: int) -> int:
        """The greatest `least` whose bound is below `top`."""
        if self.cutoff_number:
            return (top - 1 - self.base) // self.unit * denominator
        return (top - 1 - self.base) * denominator // self.unit

    def weigh(
        self, proof: StepWriter, denominator: int, terms: Sequence[int], literals: Vector | None
    ) -> None:
        numbers, multipliers = terms[::2], terms[1::2]
        if self.cutoff_number:
            pairs = chain(
                [(self.cutoff_number, denominator)], zip(numbers, multipliers, strict=True)
            )
            proof.weigh(1, None, pairs, literals)
        else:
            multipliers = multipliers if self.unit == 1 else [m * self.unit for m in multipliers]
            proof.weigh(denominator, self.softs, zip(numbers, multipliers, strict=True), literals)

    def cutoff_row(self, top: int) -> Cut:
        """Says that the cost is below `top`."""
        columns = [column for column, price in enumerate(self.prices) if price]
        coefficients = [-self.prices[column] for column in columns]
        return Cut(0.0, columns, coefficients, -self.most(top, 1), None)
