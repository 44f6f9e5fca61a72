# cython: boundscheck=False
"""Cuts from probing: a 0/1 column is given a value, and propagation shows what follows.

A *literal* is an end of a 0/1 column, and holds once that end has been lowered. Probing finds
literals that fail, bounds that a literal implies, and cliques of literals that exclude each other.
"""

from array import array
from typing import Any

from certify.engines.linear.integer.constants import LARGEST_SUM, OPEN, TOLERANCE
from certify.engines.linear.integer.cut import Cut, Probe
from certify.engines.linear.integer.domain import Domain

LEAST_VIOLATION = 1e-3
CLIQUE_STARTS = 100  # literals from which a clique is grown, in one round


class Prober:
    """`failed` are the probes that ended in a conflict, and `cuts` are violated by the point.

    `bounds` are variable bounds, such as `x <= 40y`, that the point meets. Other cuts may use them.
    """

    def __init__(self, domain: Domain, point: Any) -> None:
        self.domain, self.point = domain, point
        self.failed: list[Probe] = []
        self.cuts: list[Cut] = []
        self.bounds: list[Cut] = []
        self.probes: dict[int, Probe] = {}
        self.excluded: dict[int, set[int]] = {}  # by literal, among those that hold in part

    def probe_all(self, columns: list[int], ticks: int) -> None:
        """Probes both ways those that have two values, until so many ticks have passed."""
        last = self.domain.ticks + ticks
        for column in columns:
            if self._has_two_values(column) and self.domain.ticks < last:
                self._probe(2 * column)
                self._probe(2 * column + 1)

    def _has_two_values(self, column: int) -> bool:
        high, low = self.domain.limits[2 * column], self.domain.limits[2 * column + 1]
        return high + low == 1 and high != OPEN and low != OPEN

    def _truth(self, literal: int) -> float:
        """How far the literal holds at the point."""
        return self.domain.limits[literal] - self._value(literal)

    def _value(self, end: int) -> float:
        value: float = self.point[end >> 1]
        return -value if end & 1 else value

    def _probe(self, literal: int) -> None:
        domain, start, limit = self.domain, self.domain.trail.size, self.domain.limits[literal] - 1
        domain.open_level()
        consistent = domain.tighten(literal, limit) and domain.propagate(None)
        fired, moved, limits = array("q"), array("q"), {}
        for place in range(0, domain.fired.size, 2):
            fired.append(domain.fired.items[place])
            fired.append((domain.fired.items[place + 1] - start) // 2)
        for place in range(start, domain.trail.size, 2):
            end = domain.trail.items[place]
            moved.append(end)
            # Only a column that is off its new bound at the point can give a cut.
            if self._value(end) > domain.limits[end] + TOLERANCE and end != literal:
                limits[end] = domain.limits[end]
        domain.backtrack(domain.levels.size - 1)
        probe = self.probes[literal] = Probe(literal, limit, fired, moved)
        if not consistent:
            return self.failed.append(probe)
        self.excluded[literal] = {end ^ 1 for end in limits if self._has_two_values(end >> 1)}
        for end, new in limits.items():
            if domain.limits[end] != OPEN and end >> 1 != literal >> 1:
                self._imply(probe, end, new)

    def _imply(self, probe: Probe, end: int, new: int) -> None:
        """The end's value, plus `gain` times the literal's truth, is at most the end's limit."""
        literal, limits = probe.end, self.domain.limits
        gain = limits[end] - new
        violation = self._value(end) + gain * self._truth(literal) - limits[end]
        is_wide = self.domain.width(end >> 1) > 1
        if abs(float(gain) * limits[literal]) < LARGEST_SUM / 16 and (
            is_wide or violation > LEAST_VIOLATION
        ):
            coefficients = [1 if end & 1 else -1, -gain if literal & 1 else gain]
            bound, efficacy = (
                gain * limits[literal] - limits[end],
                violation / (1 + gain * gain) ** 0.5,
            )
            cut = Cut(efficacy, [end >> 1, literal >> 1], coefficients, bound, [probe])
            (self.cuts if efficacy > LEAST_VIOLATION else self.bounds).append(cut)

    def cliques(self) -> list[Cut]:
        """Grown greedily, from the literals that hold most."""
        truths = {literal: self._truth(literal) for literal in self.excluded}
        found, seen = [], set()
        order = sorted(truths, key=truths.__getitem__, reverse=True)
        for first in [each for each in order if len(self.excluded[each]) > 1][:CLIQUE_STARTS]:
            members, others = [first], self.excluded[first] & truths.keys()
            while others:
                members.append(max(sorted(others), key=truths.__getitem__))
                others &= self.excluded[members[len(members) - 1]]
                self.domain.ticks += 10 * len(others) + 50
            violation = sum([truths[literal] for literal in members]) - 1
            key = frozenset(members)
            if len(members) > 2 and violation > LEAST_VIOLATION and key not in seen:
                seen.add(key)
                found.append(self._clique_cut(members, violation))
        return found

    def _clique_cut(self, members: list[int], violation: float) -> Cut:
        """Each member excludes those after it, and that is all that the proof needs."""
        bound = sum([self.domain.limits[literal] for literal in members]) - 1
        columns = [literal >> 1 for literal in members]
        coefficients = [-1 if literal & 1 else 1 for literal in members]
        probes = [self.probes[literal] for literal in members[: len(members) - 1]]
        return Cut(violation / len(members) ** 0.5, columns, coefficients, bound, probes)
