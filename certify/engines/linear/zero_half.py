"""Zero-half cuts: add some rows, halve the sum, and round up. Odd-cycle cuts are of this kind.

Rows are combined by Gaussian elimination modulo 2 on the fractional atoms, with integers as bit
sets.
"""

from collections import Counter
from collections.abc import Iterator

from certify.engines.linear.relaxation import Relaxation
from formats.quick_typing import NamedTuple

# A combination of rows is kept if its total slack s is below this. The LP solution then violates
# the cut by (1 - s) / 2.
MOST_SLACK = 0.9
MOST_ROWS = 3000  # how many of the LP's rows are considered
MOST_PARTS = 40  # the most rows that one cut may add up
ODD_BITS_LIMIT = 8  # a sum of rows is tried only if it has fewer odd entries than this
# The most literals in all the rows of one cut. A dense cut slows the simplex more than it helps.
MOST_LITERALS = 200


class Cut(NamedTuple):
    """The inequality that at least `need` of the literals are true."""

    literals: list[int]
    need: int
    parts: list[int]  # the rows that were added


def zero_half_cuts(node: Relaxation, most: int) -> Iterator[Cut]:
    """Up to `most` cuts that the LP solution violates, the most violated and shortest first."""
    rows, point = node.program.rows, node.simplex.point.tolist()
    nearness = {a: min(point[2 * a], point[2 * a + 1]) for a in node.simplex.atoms.tolist()}
    atoms = sorted(
        (atom for atom, near in nearness.items() if near > 1e-6), key=nearness.__getitem__
    )
    # Bit 0 is the parity of the right-hand side. An atom with a more fractional value adds more
    # slack if its coefficient stays odd, so it gets a higher bit and is eliminated first.
    bits = {atom: 2 << place for place, atom in enumerate(atoms)}
    tight = []
    for index in node.simplex.active[:MOST_ROWS]:
        literals, parity, _ = rows.row(index)
        if 3 * len(literals) > MOST_LITERALS:
            continue
        slack, odd = sum(map(point.__getitem__, literals)) - parity, 0
        if slack < MOST_SLACK / 2:
            for literal in literals:
                odd ^= bits.get(literal >> 1, 0)
                parity += (point[literal & ~1] >= 0.5) != (literal & 1)
            tight.append((max(slack, 0.0), len(literals), index, odd | parity & 1))
    tight.sort()
    node.poll()
    costs = [0.0, *map(nearness.__getitem__, atoms)]
    slacks = [each[0] for each in tight]
    found = []
    for odd, parts in _combinations([each[3] for each in tight]):
        if odd & 1 and parts.bit_count() <= MOST_PARTS:
            slack = sum(slacks[p] for p in _places(parts)) + sum(costs[p] for p in _places(odd))
            size = sum(tight[place][1] for place in _places(parts))
            if slack < MOST_SLACK and size <= MOST_LITERALS:
                found.append((round(slack, 1), size, parts))
    for _, _, parts in sorted(set(found))[:most]:
        yield _halved(node, point, [tight[place][2] for place in _places(parts)])


def _combinations(rows: list[int]) -> Iterator[tuple[int, int]]:
    """Each row as it is reduced by the earlier ones, with the set of rows that it then sums."""
    pivots: dict[int, tuple[int, int]] = {}
    for place, odd in enumerate(rows):
        parts = 1 << place
        while odd.bit_length() in pivots:
            other, others = pivots[odd.bit_length()]
            odd, parts = odd ^ other, parts ^ others
        if odd > 1:
            pivots[odd.bit_length()] = odd, parts
        if odd.bit_count() < ODD_BITS_LIMIT:
            yield odd, parts


def _places(bits: int) -> Iterator[int]:
    while bits:
        yield bits.bit_length() - 1
        bits ^= 1 << bits.bit_length() - 1


def _halved(node: Relaxation, point: list[float], parts: list[int]) -> Cut:
    """Adds up the rows, makes every coefficient even, and halves the result."""
    times: Counter[int] = Counter()
    need = 0
    for index in parts:
        literals, row_need, _ = node.program.rows.row(index)
        times.update(literals)
        need += row_need
    literals = []
    for atom in sorted({literal >> 1 for literal in times}):
        true, false = times[2 * atom], times[2 * atom + 1]
        if (true + false) & 1:  # adding the literal that is nearer 0 costs least
            true, false = (true + 1, false) if point[2 * atom] < 0.5 else (true, false + 1)
        need -= min(true, false)
        literals += [2 * atom + (false > true)] * (abs(true - false) // 2)
    return Cut(literals, (need + 1) // 2, parts)
