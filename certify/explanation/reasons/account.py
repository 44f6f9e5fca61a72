"""A lower bound and its reasons, as values. Amounts are scaled, as a formula's weights are."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import attrs

from formats.values.weight import Weight


class Price(NamedTuple):
    """The multiplier that a linear bound gives to one hard clause or count."""

    amount: Fraction
    rules: tuple[int, ...]  # the hard input clauses behind one weighed clause or count


@attrs.frozen
class Reason:
    """A statement about input clauses that explains `amount` of the lower bound.

    `rules` are hard entries, and `shares` maps soft clauses to portions of their weights. In every
    assignment that satisfies the rules, the shares of the falsified clauses add up to at least
    `amount`. Over all reasons, a clause's shares add up to at most its weight.

    A reason without shares says that the rules cannot all hold. Only a linear bound has prices.
    """

    amount: Weight
    shares: Mapping[int, int]
    rules: tuple[int, ...]
    prices: tuple[Price, ...] = ()


@attrs.frozen(kw_only=True)
class Account:
    """A lower bound broken into reasons. Their amounts, `unlisted` and `rest` add up to it."""

    bound: Weight
    reasons: tuple[Reason, ...]
    unlisted: int  # The total amount of the reasons that are too light to be listed.
    rest: Weight
    # How many cases were ruled out by their cost. If none were, `rest` could not be traced.
    cases: int
    uses: Mapping[int, int]  # how often steps cite each input clause
    prices: tuple[Price, ...]  # of the first linear bound, if the cases began with one
    is_from_second_proof: bool = False
    cuts: int = 0  # How many rows the proof derives.
    # Where there is no solution, the one reason is a set of rules that cannot all hold. This says
    # whether none of them can be spared. It is None where no such set was looked for.
    is_minimal: bool | None = None
