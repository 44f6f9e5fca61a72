"""Finds the tiers of an objective, as in "100 for each missing nurse, and 1 for each wish".

A *tier* is the sum of the columns times their prices, each divided by a large unit and rounded. It
is a whole number, and it decides most of the cost. Branching on it settles at once what branching
on its many columns settles only slowly.
"""

from collections import Counter

from certify.engines.linear.integer.objective import Linear, Priced

NEAR = 8  # a unit suits if every price is within this fraction of it from one of its multiples
COMMON_PRICES = 8  # the most frequent prices are tried as units, besides the powers of ten
MOST_TIERS = 4


def find_tiers(prices: list[int]) -> list[tuple[int, Linear]]:
    """Each tier's unit and terms, heaviest first."""
    counts = Counter(map(abs, filter(None, prices)))
    tried = [size for size, _ in counts.most_common(COMMON_PRICES)]
    tried += [10**power for power in range(1, len(str(max(counts, default=0))))]
    units = [unit for unit in tried if unit >= NEAR and _suits(unit, counts)]
    tiers: list[tuple[int, Linear]] = []
    distinct = 0
    for unit in sorted(units, reverse=True):
        if not tiers or NEAR * unit <= tiers[-1][0]:
            multiples = [(2 * price + unit) // (2 * unit) for price in prices]
            terms = {column: each for column, each in enumerate(multiples) if each}
            # A smaller unit that tells no more prices apart gives the same tier again.
            if len(terms) > 1 and len({0, *multiples}) > distinct:
                distinct = len({0, *multiples})
                tiers.append((unit, terms))
    return tiers[:MOST_TIERS]


def level_tiers(priced: list[Priced], units: list[int], scale: int) -> list[tuple[int, Linear]]:
    """The same for objectives in order of priority, whose units in the cost are known.

    Each level but the last is a tier. `scale` is the unit of the prices.
    """
    sums: list[Linear] = [{} for _ in units]
    for _, weight, linear, _ in priced:
        level = next(place for place, unit in enumerate(units) if weight >= unit)
        for column, coefficient in linear.items():
            sums[level][column] = sums[level].get(column, 0) - weight // units[level] * coefficient
    tiers = [
        (max(1, unit // scale), {column: each for column, each in terms.items() if each})
        for unit, terms in zip(units[:-1], sums, strict=False)
    ]
    return [tier for tier in tiers if len(tier[1]) > 1]


def _suits(unit: int, sizes: Counter[int]) -> bool:
    return all(NEAR * min(size % unit, -size % unit) <= unit for size in sizes)
