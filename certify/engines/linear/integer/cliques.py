"""Cliques: sets of literals of which at most one can hold. A set of literals is an integer's bits.

One row for a clique is far stronger than a row for each of its pairs, and models often state only
the pairs.
"""

from collections.abc import Iterator

from certify.engines.linear.integer.cut import Cut
from certify.engines.linear.integer.probing import Prober, bit_set

STARTS = 200  # literals from which a violated clique is grown, in one round
LEAST_VIOLATION = 1e-3
# Merging leaves a literal after so many pairs in succession that are in no clique. It ends after so
# many literals in succession that are in none.
MOST_MISSES = 5
PATIENCE = 100
STEP_TICKS = 60  # for each operation on sets, besides one for each machine word


class _Uncovered(dict[int, int]):
    """By literal, its partners that no clique shares with it yet. Each set is made on demand."""

    def __init__(self, partners: dict[int, list[int]]) -> None:
        self.partners = partners

    def __missing__(self, literal: int) -> int:
        bits = self[literal] = bit_set(self.partners.get(literal, []))
        return bits


class Cliques:
    """It probes further literals only until the domain's ticks reach `last_tick`."""

    def __init__(self, prober: Prober, last_tick: int) -> None:
        self.prober, self.domain, self.last_tick = prober, prober.domain, last_tick
        self.open = prober.open_literals()
        self.step_ticks = STEP_TICKS + self.open.bit_length() // 256

    def merge(self, pairs: dict[int, tuple[int, int]]) -> tuple[list[Cut], list[int]]:
        """Covers rows that each exclude two literals. Gives the cliques and the covered rows."""
        partners: dict[int, list[int]] = {}
        for first, second in pairs.values():
            partners.setdefault(first, []).append(second)
            partners.setdefault(second, []).append(first)
        uncovered, patience = _Uncovered(partners), PATIENCE
        cliques: list[Cut] = []
        for first in sorted(partners, key=lambda literal: -len(partners[literal])):
            if not patience or self.domain.ticks >= self.last_tick:
                break
            found = self._cover(first, uncovered)
            patience = PATIENCE if found else patience - (found is not None)
            cliques += found or ()
        covered = [
            row for row, (a, b) in pairs.items() if a in uncovered and not uncovered[a] >> b & 1
        ]
        return cliques, covered

    def _cover(self, first: int, uncovered: _Uncovered) -> list[Cut] | None:
        """Cliques for the pairs of one literal. None if earlier cliques have covered them all."""
        if not uncovered[first]:
            return None
        untried, cliques, misses = uncovered[first] & self._excluded(first), [], 0
        while untried and misses < MOST_MISSES and self.domain.ticks < self.last_tick:
            second = untried.bit_length() - 1
            members = self._extended([first, second], uncovered)
            if len(members) > 2:
                cliques.append(self._cut(members, 0.0))
                outside = ~bit_set(members)
                for literal in members:
                    uncovered[literal] &= outside
            misses = 0 if len(members) > 2 else misses + 1
            untried &= uncovered[first] & ~(1 << second)
        return cliques

    def violated(self, truths: dict[int, float]) -> list[Cut]:
        """Grown greedily from the literals that hold most. `truths` says how far each does."""
        order = sorted(truths, key=truths.__getitem__, reverse=True)
        holding, found, seen = bit_set(order), [], set()
        starts = [each for each in order if (self._excluded(each) & holding).bit_count() > 1]
        for first in starts[:STARTS]:
            members, others = [first], self._excluded(first) & holding
            while others:
                self.domain.ticks += self.step_ticks * others.bit_count()
                members.append(max(_literals(others), key=truths.__getitem__))
                others &= self._excluded(members[-1])
            violation = sum([truths[literal] for literal in members]) - 1
            if violation > LEAST_VIOLATION and frozenset(members) not in seen:
                seen.add(frozenset(members))
                found.append(
                    self._cut(
                        self._extended(members, _Uncovered({})), violation / len(members) ** 0.5
                    )
                )
        return found

    def _excluded(self, literal: int) -> int:
        self.domain.ticks += self.step_ticks
        if literal not in self.prober.excluded and self.domain.ticks < self.last_tick:
            self.prober.probe(literal)
        return self.prober.excluded.get(literal, 0) & self.open

    def _extended(self, members: list[int], preferred: _Uncovered) -> list[int]:
        """Adds literals while any is excluded by all. Those `preferred` by the members go first."""
        members, others, liked = list(members), -1, -1
        for literal in members:
            others &= self._excluded(literal)
            liked &= preferred[literal]
        while others:
            literal = (others & liked or others).bit_length() - 1
            members.append(literal)
            others &= self._excluded(literal)
            liked &= preferred[literal]
        return members

    def _cut(self, members: list[int], efficacy: float) -> Cut:
        """Each member excludes those after it, and that is all that the proof needs."""
        bound = sum([self.domain.limits[literal] for literal in members]) - 1
        columns = [literal >> 1 for literal in members]
        coefficients = [-1 if literal & 1 else 1 for literal in members]
        probes = [self.prober.probes[literal] for literal in members[:-1]]
        return Cut(efficacy, columns, coefficients, bound, probes)


def _literals(bits: int) -> Iterator[int]:
    while bits:
        yield (literal := bits.bit_length() - 1)
        bits ^= 1 << literal
