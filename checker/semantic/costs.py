"""The cost functions of sets of weighted clauses, and their comparison under a cap."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain

from checker.semantic.search import EVERYWHERE, Box, Region, Terms, avoid, cut, positive_point
from formats.values.literal import Literal
from formats.values.weight import HARD, Weight

Point = dict[int, int]


class Cost:
    """The weight of the clauses that an assignment falsifies, as a function."""

    def __init__(self, clauses: Iterable[tuple[Box, Weight]]) -> None:
        self.hard: dict[Box, None] = {}  # a set that keeps the order of citation
        self.soft: Terms = {}
        for box, weight in clauses:
            if weight is HARD:
                self.hard[box] = None
            elif weight:
                self.soft[box] = self.soft.get(box, 0) + weight


class Comparison:
    """Compares costs on the assignments within `domain_of`.

    A variable in `sums` equals the number of its boxes that hold the assignment. Other defined
    variables range freely, which can only make a comparison harder to pass. So do the indicators of
    rows, except that no assignment lies in a box of `impossible`.
    """

    def __init__(
        self,
        domain_of: Callable[[int], tuple[int, int]],
        sums: Mapping[int, Sequence[Box]],
        advice: Sequence[Literal],
        impossible: Sequence[Box] = (),
    ) -> None:
        self.domain_of = domain_of
        self.sums = sums
        self.advice = advice
        self.impossible = dict.fromkeys(impossible)

    def excess(self, high: Cost, low: Cost, top: Weight) -> Point | None:
        """An assignment where `high` is greater than `low`, with both capped at `top`."""
        excluded = low.hard | self.impossible
        new_hard = [box for box in high.hard if box not in excluded]
        difference = dict(high.soft)
        for box, weight in low.soft.items():
            difference[box] = difference.get(box, 0) - weight
        self._substitute_sums(difference)
        if not new_hard and all(weight <= 0 for weight in difference.values()):
            return None
        region = self._region(chain(new_hard, excluded, difference, *self.sums.values()))
        forbidden = avoid(region, list(excluded)) if len(new_hard) > 1 else list(excluded)
        if forbidden is None:
            return None
        for box in new_hard:
            if (point := self._below_top(box, region, forbidden, low.soft, top)) is not None:
                return point
        while (point := positive_point(region, forbidden, difference, self.advice)) is not None:
            holding = [box for box in low.soft if _holds(box, point)]
            if sum(low.soft[box] for box in holding) < top:
                return point
            forbidden.append(_intersection(holding))  # all of it is capped
        return None

    def _below_top(
        self, box: Box, region: Region, forbidden: Sequence[Box], soft: Terms, top: Weight
    ) -> Point | None:
        """A point of the box at which the forbidden boxes and `soft` cost less than `top`."""
        rest = cut(box, region)
        if rest is None:
            return None
        inside = region | {variable: (low, high) for variable, low, high in rest}
        if any(self._miscounts(variable, inside) for variable in self.sums):
            return None
        slack = {EVERYWHERE: 1}
        if top is not HARD:
            slack = {each: -weight for each, weight in soft.items()}
            slack[EVERYWHERE] = slack.get(EVERYWHERE, 0) + top
        return positive_point(inside, forbidden, slack, self.advice)

    def _miscounts(self, variable: int, region: Region) -> bool:
        """Whether the sum's count is too low on the whole region, or too high on all of it."""
        low, high = region[variable]
        reaches_low, within_high = {EVERYWHERE: 1 - low}, {EVERYWHERE: high + 1}
        for member in self.sums[variable]:
            reaches_low[member] = reaches_low.get(member, 0) + 1
            within_high[member] = within_high.get(member, 0) - 1
        # These tests need no search when they succeed, and may need a long one when they fail.
        return _never_positive(reaches_low, region) or _never_positive(within_high, region)

    def _substitute_sums(self, terms: Terms) -> None:
        """Adds a multiple of count - variable, which is 0, so that the variable's units cancel."""
        for variable, members in self.sums.items():
            units = [frozenset([(variable, k + 1, len(members))]) for k in range(len(members))]
            if factor := terms.get(units[0], 0) if units else 0:
                for unit, member in zip(units, members, strict=True):
                    terms[unit] = terms.get(unit, 0) - factor
                    terms[member] = terms.get(member, 0) + factor

    def _region(self, boxes: Iterable[Box]) -> Region:
        variables = {side[0] for side in EVERYWHERE.union(*boxes)}.union(self.sums)
        return {variable: self.domain_of(variable) for variable in variables}


def _never_positive(terms: Terms, region: Region) -> bool:
    best = 0
    for box, weight in terms.items():
        rest = cut(box, region)
        if rest == EVERYWHERE or (rest is not None and weight > 0):
            best += weight
    return best <= 0


def _holds(box: Box, point: Point) -> bool:
    return all(low <= point[variable] <= high for variable, low, high in box)


def _intersection(boxes: Iterable[Box]) -> Box:
    ends: Region = {}
    for variable, low, high in chain.from_iterable(boxes):
        first, last = ends.get(variable, (low, high))
        ends[variable] = max(low, first), min(high, last)
    return frozenset((variable, *interval) for variable, interval in ends.items())
