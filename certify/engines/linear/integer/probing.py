# cython: boundscheck=False, cpow=True
"""Probing: a 0/1 column is given a value, and propagation shows what follows.

A *literal* is an end of a 0/1 column, and holds once that end has been lowered. Probing finds
literals that fail, bounds that a literal implies, and the literals that it excludes.
"""

from array import array

from certify.engines.common.arrays import ints
from certify.engines.linear.integer.constants import LARGEST_SUM, NONE, OPEN, TOLERANCE
from certify.engines.linear.integer.cut import Cut, Probe
from certify.engines.linear.integer.domain import Domain
from formats.quick_typing import Any

LEAST_VIOLATION = 1e-3


class Prober:
    """What it has found stays true, since the root's bounds only get tighter."""

    def __init__(self, domain: Domain, unlinked: list[int]) -> None:
        """The `unlinked` columns are not in the linear program, so no cut may have them."""
        self.domain, self.is_unlinked = domain, ints(len(domain.limits))
        for column in unlinked:
            self.is_unlinked[column] = True
        self.rows = self.domain.matrix.snapshot()
        self.failed: list[Probe] = []  # those that ended in a conflict
        self.probes: dict[int, Probe] = {}
        self.excluded: dict[int, int] = {}  # by literal, as a set of bits
        self.turn = self.unswept = 0  # the last literal of a sweep, and how many are still to try
        self.narrowed: dict[int, int] = {}  # the last probe's new limit, by end

    def _has_two_values(self, column: int) -> bool:
        high, low = self.domain.limits[2 * column], self.domain.limits[2 * column + 1]
        return high + low == 1 and high != OPEN and low != OPEN and not self.is_unlinked[column]

    def open_literals(self) -> int:
        literals = []
        for literal in range(2 * self.domain.columns):
            if self._has_two_values(literal >> 1):
                literals.append(literal)
        return bit_set(literals)

    def exclusive_pair(self, row: int) -> tuple[int, int] | None:
        """The two literals, if a row of two entries says only that they cannot both hold."""
        domain, matrix, sizes, literals = self.domain, self.domain.matrix, [], []
        greatest = -matrix.bounds.items[row]
        for entry in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
            column, coefficient = matrix.columns.items[entry], matrix.coefficients.items[entry]
            if not self._has_two_values(column) or matrix.twins.items[row] != NONE:
                return None
            literals.append(2 * column + (coefficient < 0))
            sizes.append(abs(coefficient))
            greatest += abs(coefficient) * domain.limits[2 * column + (coefficient < 0)]
        # With unequal coefficients, the row would say more about fractional points.
        return (literals[0], literals[1]) if sizes[0] == sizes[1] == greatest else None

    def sweep(self, last_tick: int) -> None:
        """Looks for a literal that fails, from the one at which the last sweep ended."""
        ends = 2 * self.domain.columns
        while self.unswept and self.domain.ticks < last_tick and not self.failed:
            self.turn, self.unswept = (self.turn + 1) % ends, self.unswept - 1
            if self._has_two_values(self.turn >> 1) and self.domain.fails(self.turn):
                self.probe(self.turn)

    def probe(self, literal: int) -> Probe | None:
        """None if the literal fails."""
        domain, start, limit = self.domain, self.domain.trail.size, self.domain.limits[literal] - 1
        domain.open_level()
        consistent = domain.tighten(literal, limit) and domain.propagate()
        fired, moved, self.narrowed, excluded = array("i"), array("i"), {}, []
        for place in range(0, domain.fired.size, 2):
            fired.append(domain.fired.items[place])
            fired.append((domain.fired.items[place + 1] - start) // 2)
        for place in range(start, domain.trail.size, 2):
            end = domain.trail.items[place]
            moved.append(end)
            if end != literal and not self.is_unlinked[end >> 1]:
                self.narrowed[end] = domain.limits[end]
        domain.ticks += 200 + 10 * (domain.trail.size - start) + domain.columns // 8
        domain.backtrack(domain.levels.size - 1)
        for end in self.narrowed:
            if self._has_two_values(end >> 1):
                excluded.append(end ^ 1)
        probe = self.probes[literal] = Probe(literal, limit, fired, moved, self.rows)
        self.excluded[literal] = bit_set(excluded) if consistent else 0
        if not consistent:
            self.failed.append(probe)
        return probe if consistent else None

    def implied_bounds(
        self, columns: list[int], point: Any, last_tick: int
    ) -> tuple[list[Cut], dict[int, float]]:
        """Probes these columns both ways, and gives how far each of those literals holds.

        It also gives the implied bounds that cut the point off, and those on wide columns that
        nearly do, such as `x <= 40y`. Other cuts may use the latter.
        """
        found: list[Cut] = []
        truths = {}
        for column in columns:
            for literal in range(2 * column, 2 * column + 2):
                if self._has_two_values(column) and self.domain.ticks < last_tick:
                    probe = self.probe(literal)
                    if probe is not None:
                        truths[literal] = self.domain.limits[literal] - _value(point, literal)
                        self._imply(probe, point, found)
        return found, truths

    def _imply(self, probe: Probe, point: Any, found: list[Cut]) -> None:
        """An end's value, plus `gain` times the literal's truth, is at most the end's limit."""
        literal, limits = probe.end, self.domain.limits
        truth = limits[literal] - _value(point, literal)
        for end, new in self.narrowed.items():
            if _value(point, end) <= new + TOLERANCE or limits[end] == OPEN:
                continue
            gain = limits[end] - new
            violation = _value(point, end) + gain * truth - limits[end]
            is_wanted = violation > LEAST_VIOLATION or self.domain.width(end >> 1) > 1
            if is_wanted and abs(float(gain) * limits[literal]) < LARGEST_SUM / 16:
                columns = [end >> 1, literal >> 1]
                coefficients = [1 if end & 1 else -1, -gain if literal & 1 else gain]
                bound, norm = gain * limits[literal] - limits[end], (1.0 + gain * gain) ** 0.5
                found.append(Cut(violation / norm, columns, coefficients, bound, [probe]))


def _value(point: Any, end: int) -> float:
    value: float = point[end >> 1]
    return -value if end & 1 else value


def bit_set(members: list[int]) -> int:
    bits = bytearray(max(members, default=0) // 8 + 1)
    for member in members:
        bits[member >> 3] |= 1 << (member & 7)
    return int.from_bytes(bits, "little")
