"""Finds the bounds that hard rows imply for the open ends of ranges.

docs/formulas.md states the rule, which a second checker has to follow exactly.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from formats import limits
from formats.quick_typing import TypeAlias
from formats.values.formula import BOOLEAN_RANGE
from formats.values.literal import Literal
from formats.values.row import Row, Term

End: TypeAlias = tuple[int, bool]  # A variable, and whether its upper end is meant.
TOO_LARGE = 10**limits.WEIGHT_DIGITS


class Ends:
    """The ends of the variables' ranges. Each is a number of any size, or None while it is open."""

    def __init__(
        self, ranges: Mapping[int, tuple[int, int]], default: tuple[int, int] = BOOLEAN_RANGE
    ) -> None:
        self._ranges = ranges
        self._default = default
        self._implied: dict[End, int] = {}

    def of(self, variable: int, is_upper: bool) -> int | None:
        stated = self._ranges.get(variable, self._default)[is_upper]
        if abs(stated) == limits.UNBOUNDED:
            return self._implied.get((variable, is_upper))
        return stated

    def greatest(self, term: Term) -> int | None:
        """The greatest value of a term, or None if it has none. A literal may be 0 or 1."""
        coefficient, subject = term
        if isinstance(subject, Literal):
            return max(coefficient, 0)
        end = self.of(subject, coefficient > 0)
        return None if end is None else coefficient * end

    def close(self, rows: Sequence[Row]) -> None:
        """Closes open ends in rounds, until a round closes none. A closed end never moves again.

        A row gives a bound only when at most one of its terms lacks a greatest value. So it is
        looked at when that count falls to 1 and to 0, and the time is linear in the rows' size.
        """
        lacking = [0] * len(rows)
        waiting: defaultdict[End, list[int]] = defaultdict(list)
        for index, row in enumerate(rows):
            for coefficient, subject in row.terms:
                if not isinstance(subject, Literal) and self.of(subject, coefficient > 0) is None:
                    lacking[index] += 1
                    waiting[subject, coefficient > 0].append(index)
        changed = set(range(len(rows)))
        while changed:
            found: dict[End, int] = {}
            for index in changed:
                for end, bound in self._bounds_from(rows[index]) if lacking[index] <= 1 else ():
                    found[end] = (min if end[1] else max)(bound, found.get(end, bound))
            self._implied |= found
            changed = set()
            for end in found:
                for index in waiting[end]:
                    lacking[index] -= 1
                    changed.add(index)

    def _bounds_from(self, row: Row) -> Iterator[tuple[End, int]]:
        """Bounds each term from below, by taking all the other terms at their greatest."""
        greatest = [self.greatest(term) for term in row.terms]
        lacking, total = greatest.count(None), sum(filter(None, greatest))
        for (coefficient, subject), own in zip(row.terms, greatest, strict=True):
            if isinstance(subject, Literal) or lacking > (own is None):
                continue
            if self.of(subject, coefficient < 0) is None:
                least = row.bound - (total - (own or 0))
                bound = least // coefficient if coefficient < 0 else -(-least // coefficient)
                if abs(bound) < TOO_LARGE:
                    yield (subject, coefficient < 0), bound
