# cython: boundscheck=False
"""Zero-half cuts: add some rows, halve the sum, and round up. Odd cycles are of this kind.

The sum must have an odd right side, and even coefficients on the columns that are far from their
bounds. Such sums are found by Gaussian elimination modulo 2, with integers as bit sets.
"""

from certify.engines.linear.integer.constants import NONE, TOLERANCE
from certify.engines.linear.integer.cut import Draft
from certify.engines.linear.integer.rounding import Rounding

MOST_LOSS = 0.9  # slacks and odd columns each take from a violation that starts at 1
MOST_PARTS = 40  # rows in one cut
MOST_ODD_COLUMNS = 12
MOST_CUTS = 100


def zero_half_cuts(rounding: Rounding, indexes: list[int]) -> list[Draft]:
    # Bit 0 is the parity of the right side. A column that is dearer to leave odd has a higher bit.
    inner = []
    for column in range(rounding.domain.columns):
        distance = rounding.distance(rounding.nearest_end(column))
        if abs(distance) > TOLERANCE:
            inner.append((abs(distance), column))
    inner.sort()
    bits, losses = {}, [0.0]
    for distance, column in inner:
        bits[column] = len(losses)
        losses.append(distance)
    tight = _tight_rows(rounding, indexes, bits)
    found = []
    for odd, parts in _combinations([each[3] for each in tight], rounding):
        loss, size = 0.0, 0
        for place in _places(odd):
            loss += losses[place]
        for place in _places(parts):
            loss, size = loss + tight[place][0], size + tight[place][1]
        if loss < MOST_LOSS:
            found.append((round(loss, 1), size, parts))
    cuts = []
    for _, _, parts in sorted(found)[:MOST_CUTS]:
        rows = []
        for place in _places(parts):
            rows.append(tight[place][2])
        if rounding.combine(rows, [1] * len(rows)):
            cuts.append(rounding.draft(2))
    return list(filter(None, cuts))


def _tight_rows(
    rounding: Rounding, indexes: list[int], bits: dict[int, int]
) -> list[tuple[float, int, int, int]]:
    """Each row of little slack, as its slack, length, index and parities, tightest first."""
    tight = []
    for index in indexes:
        twin = rounding.matrix.twins.items[index]
        if (twin != NONE or rounding.slack(index) < MOST_LOSS) and rounding.combine([index], [1]):
            slack = rounding.slack(rounding.rows.items[0])
            if slack < MOST_LOSS:
                odd, one = rounding.right_side() & 1, 1
                for place in range(rounding.ends.size):
                    if rounding.coefficient(place) & 1 and rounding.ends.items[place] >> 1 in bits:
                        odd ^= one << bits[rounding.ends.items[place] >> 1]
                tight.append((round(max(slack, 0.0), 6), rounding.ends.size, index, odd))
    return sorted(tight)


def _combinations(rows: list[int], rounding: Rounding) -> list[tuple[int, int]]:
    """Reduces each row by the earlier ones. Gives the promising sums, each with its set of rows."""
    pivots: dict[int, tuple[int, int]] = {}
    found, parts_of_first = [], 1
    for place, odd in enumerate(rows):
        parts = parts_of_first << place
        while True:
            if odd & 1 and odd.bit_count() <= MOST_ODD_COLUMNS and parts.bit_count() <= MOST_PARTS:
                found.append((odd, parts))
            if odd.bit_length() not in pivots:
                break
            other, others = pivots[odd.bit_length()]
            odd, parts = odd ^ other, parts ^ others
            rounding.ticks += 100
        if odd > 1:
            pivots[odd.bit_length()] = odd, parts
    return found


def _places(bits: int) -> list[int]:
    places, one = [], 1
    while bits:
        places.append(bits.bit_length() - 1)
        bits ^= one << bits.bit_length() - 1
    return places
