# cython: boundscheck=False, cdivision=True
"""Gomory's mixed-integer cuts, from rows of the inverse of the simplex basis."""

from certify.engines.linear.integer.constants import LARGEST_SUM
from certify.engines.linear.integer.cut import Draft
from certify.engines.linear.integer.rounding import Rounding
from certify.engines.linear.integer.simplex import Simplex, nearest
from certify.engines.linear.lp.sparse import doubles
from formats.quick_typing import Any

LEAST_FRACTION = 0.02  # how far from an integer a basic column must be
MOST_PARTS = 400  # rows in one cut
LARGEST_EXACT_DIVISOR = 10_000  # multipliers with such a common denominator are used exactly
LARGEST_DIVISOR = 1 << 32  # for the others, which are rounded


def gomory_cuts(simplex: Simplex, rounding: Rounding, most: int) -> list[Draft]:
    found, rows = [], simplex.active.size
    all_sizes, values, sizes = doubles(rows), doubles(rows), doubles(rows)
    for row in range(rows):
        all_sizes[row] = rounding.size(simplex.active.items[row])
    for position in simplex.fractional_basics(LEAST_FRACTION)[:most]:
        multipliers, count, total = simplex.inverse_row(position), 0, 1.0
        parts: list[int] = []
        for row in range(rows):
            # Every slack is an integer, so a whole multiple of a row makes no difference.
            value = (
                multipliers[row] - nearest(multipliers[row]) if abs(multipliers[row]) < 1e9 else 0
            )
            if abs(value) * all_sizes[row] > 1e-9 and abs(value) > 1e-12:
                parts.append(simplex.active.items[row])
                values[count], sizes[count] = value, all_sizes[row]
                count, total = count + 1, total + all_sizes[row]
        rounding.ticks += rows
        if 0 < count <= MOST_PARTS:
            divisor = _common_denominator(values, sizes, count)
            divisor = divisor or nearest(min(LARGEST_DIVISOR, LARGEST_SUM / 16 / total))
            whole = []
            for place in range(count):
                whole.append(nearest(values[place] * divisor))
            if divisor > 1 and rounding.combine(parts, whole):
                found.append(rounding.draft(divisor))
    return list(filter(None, found))


def _common_denominator(values: Any, sizes: Any, count: int) -> int:
    """0 if there is no small one."""
    denominator = 1
    for place in range(count):
        denominator *= _denominator(values[place] * denominator, 1e-6 / sizes[place])
        if not 0 < denominator <= LARGEST_EXACT_DIVISOR:
            return 0
    return denominator


def _denominator(value: float, tolerance: float) -> int:
    """The least factor that makes the value whole, by its continued fraction, or 0."""
    before, factor, rest = 0, 1, abs(value - nearest(value))
    while abs(value * factor - nearest(value * factor)) > tolerance:
        if rest * LARGEST_EXACT_DIVISOR < 1 or factor > LARGEST_EXACT_DIVISOR:
            return 0
        whole = nearest(1 / rest - 0.499999)
        before, factor, rest = factor, whole * factor + before, 1 / rest - whole
    return factor
