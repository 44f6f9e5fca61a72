# cython: boundscheck=False
"""Cuts from one row at a time: complemented MIR cuts (Marchand and Wolsey), and cover cuts."""

from certify.engines.linear.integer.constants import OPEN, ROW_SCALE, TOLERANCE
from certify.engines.linear.integer.cut import Draft
from certify.engines.linear.integer.rounding import Rounding

MOST_DIVISORS = 8
MOST_FLIPS = 12  # columns that are tried from their other bound


def knapsack_cuts(rounding: Rounding, indexes: list[int]) -> list[Draft]:
    found = []
    for index in indexes:
        for sign in range(2 if rounding.matrix.is_equation(index) else 1):
            if rounding.combine([index], [ROW_SCALE - 2 * ROW_SCALE * sign]) and _is_uneven(
                rounding
            ):
                found.append(complemented_mir(rounding))
                found.append(_cover(rounding))
    return list(filter(None, found))


def _is_uneven(rounding: Rounding) -> bool:
    """Rounding gains nothing on a row with coefficients of 1 alone, or where all is at a bound."""
    uneven = fractional = False
    for place in range(rounding.ends.size):
        uneven = uneven or abs(rounding.coefficient(place)) != ROW_SCALE
        fractional = fractional or rounding.is_fractional(place)
    return uneven and fractional


def complemented_mir(rounding: Rounding) -> Draft | None:
    """Tries the coefficients of the columns that are off their bounds, then halves, then flips."""
    inner, largest = [], 0
    for place in range(rounding.ends.size):
        largest = max(largest, abs(rounding.coefficient(place)))
        if rounding.is_fractional(place):
            inner.append((-rounding.distance(rounding.ends.items[place]), place))
    inner.sort()
    divisors: list[int] = []
    for _, place in inner:
        if len(divisors) < MOST_DIVISORS and abs(rounding.coefficient(place)) not in divisors:
            divisors.append(abs(rounding.coefficient(place)))
    if largest > ROW_SCALE:  # Beyond every coefficient, the rounding only caps them.
        divisors.append(2 * largest)
    divisor = _best_divisor(rounding, divisors)
    if not divisor:
        return None
    divisor = _best_divisor(rounding, [divisor, divisor // 2, divisor // 4, divisor // 8])
    best = rounding.promise(divisor)
    for _, place in inner[:MOST_FLIPS]:
        if rounding.domain.limits[rounding.ends.items[place] ^ 1] != OPEN:
            rounding.ends.items[place] ^= 1
            promise = rounding.promise(divisor)
            rounding.ends.items[place] ^= promise <= best
            best = max(best, promise)
    return rounding.draft(divisor)


def _best_divisor(rounding: Rounding, divisors: list[int]) -> int:
    """0 if none gives a violated cut."""
    best, chosen = TOLERANCE, 0
    for divisor in divisors:
        promise = rounding.promise(divisor)
        if promise > best:
            best, chosen = promise, divisor
    return chosen


def _cover(rounding: Rounding) -> Draft | None:
    """Finds 0/1 columns that cannot all be at their worse bound, and lifts that fact by rounding.

    Every column starts from the bound that helps the row most. A column joins the cover by being
    measured from its other bound, and the cover is complete once the right side is above 0.
    """
    limits, items = rounding.domain.limits, []
    for place in range(rounding.ends.size):
        rounding.ends.items[place] ^= rounding.coefficient(place) > 0
        end = rounding.ends.items[place]
        if limits[end] == OPEN:
            return None
        if limits[end] + limits[end ^ 1] == 1 and rounding.is_fractional(place):
            items.append((rounding.distance(end ^ 1) / -rounding.coefficient(place), place))
    items.sort()
    excess, cover = rounding.right_side(), []
    for _, place in items:
        if excess <= 0:
            rounding.ends.items[place] ^= 1
            excess += rounding.coefficient(place)
            cover.append((-rounding.distance(rounding.ends.items[place]), place))
    cover.sort()
    divisors = set()
    for _, place in cover:  # A column that the cover can do without only weakens it.
        if rounding.coefficient(place) < excess:
            excess -= rounding.coefficient(place)
            rounding.ends.items[place] ^= 1
        else:
            divisors.add(rounding.coefficient(place))
    divisor = _best_divisor(rounding, sorted(divisors)[-MOST_DIVISORS:]) if excess > 0 else 0
    return rounding.draft(divisor) if divisor else None
