"""Decides which separators run in a round of cuts. One that gains little for its work rests."""

from collections.abc import Callable, Sequence

from certify.engines.linear.integer.cut import Cut, Draft
from certify.engines.linear.integer.rounding import Rounding
from certify.engines.linear.integer.simplex import Simplex

# A separator rests if its gain for its work is less than this share of the whole round's.
WEAK = 0.25
LONGEST_REST = 8  # in rounds

Find = Callable[[Rounding, list[int]], Sequence[Cut | Draft]]


class Separator:
    """`work` and `violations` are those of its last round. The latter are by its cuts' rows."""

    def __init__(self, find: Find) -> None:
        self.find = find
        self.work = self.rest = self.rounds_to_wait = 0
        self.violations: dict[int, float] = {}


class Schedule:
    def __init__(self, finders: list[Find]) -> None:
        self.separators = [Separator(find) for find in finders]
        self.last: list[Separator] = []  # those that have run since the last judgement

    def judge(self, simplex: Simplex) -> None:
        """A cut's gain is taken to be its new dual value times its old violation."""
        duals = dict(zip(simplex.rows_in_use(), simplex.duals, strict=False))
        gains = [
            sum([abs(duals.get(row, 0.0)) * size for row, size in each.violations.items()])
            for each in self.last
        ]
        work = sum([each.work for each in self.last])
        for each, gain in zip(self.last, gains, strict=True):
            is_weak = gain * work < WEAK * sum(gains) * each.work
            each.rounds_to_wait = each.rest = min(max(1, 2 * each.rest), LONGEST_REST) * is_weak
            each.violations = {}

    def due(self) -> list[Separator]:
        self.last = [each for each in self.separators if not each.rounds_to_wait]
        for each in self.separators:
            each.rounds_to_wait = max(0, each.rounds_to_wait - 1)
        return self.last

    def wake(self) -> list[Separator]:
        """Those that were not due. They run when the others have found nothing."""
        resting = [each for each in self.separators if each not in self.last]
        self.last = self.separators
        return resting
