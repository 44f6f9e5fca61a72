"""Gomory's mixed-integer cuts, from rows of the inverse of the simplex basis."""

from fractions import Fraction

import numpy as np

from certify.engines.linear.integer.constants import LARGEST_SUM
from certify.engines.linear.integer.rounding import Cut, Rounding
from certify.engines.linear.integer.simplex import Simplex

LEAST_FRACTION = 0.02  # how far from an integer a basic column must be
MOST_PARTS = 400  # rows in one cut
LARGEST_EXACT_DIVISOR = 10_000  # multipliers with such a common denominator are used exactly
LARGEST_DIVISOR = 1 << 32  # for the others, which are rounded
ROW_WORK = 100_000  # on the work clock, for each row of the inverse


def gomory_cuts(simplex: Simplex, rounding: Rounding, most: int) -> list[Cut]:
    active, found = np.asarray(simplex.active), []
    sizes = np.array([simplex.domain.row_size(index) for index in simplex.active])
    for position in simplex.fractional_basics(LEAST_FRACTION)[:most]:
        simplex.run.spend(ROW_WORK)
        multipliers = simplex.inverse_row(position)
        # Every slack is an integer, so a whole multiple of a row makes no difference to the cut.
        multipliers -= np.rint(multipliers)
        parts = np.flatnonzero(np.abs(multipliers) * sizes > 1e-9)
        if not 0 < len(parts) <= MOST_PARTS:
            continue
        multipliers = multipliers[parts]
        fitting = int(LARGEST_SUM / 16 / (1 + sizes[parts].sum()))
        divisor = _common_denominator(multipliers, sizes[parts]) or min(LARGEST_DIVISOR, fitting)
        whole = np.rint(multipliers * divisor).astype(np.int64)
        if divisor > 1 and rounding.combine(active[parts].tolist(), whole.tolist()):
            found.append(rounding.cut(divisor))
    return list(filter(None, found))


def _common_denominator(values: np.ndarray, sizes: np.ndarray) -> int | None:
    denominator = 1
    while denominator <= LARGEST_EXACT_DIVISOR:
        scaled = values * denominator
        errors = np.abs(scaled - np.rint(scaled)) * sizes
        worst = int(errors.argmax())
        if errors[worst] < 1e-6:
            return denominator
        factor = Fraction(float(scaled[worst])).limit_denominator(LARGEST_EXACT_DIVISOR).denominator
        if factor == 1:
            break
        denominator *= factor
    return None
