"""At-most-one detection: finds groups of soft literals that exclude each other by propagation.

A group is relaxed as a chain of cores of two literals: first its first two, then "one of those
holds" with the third, and so on. With the heaviest literal first, this leaves the same weights as a
sum for each level of weight would, and the proof stays linear in the size of the group.
"""

import heapq
from collections import Counter
from collections.abc import Iterator

from certify.engines.cores.internal_solver import InternalSolver

PROBING_WORK = 6_000_000  # The solver's ticks that one call of `probe` may spend.


def probe(
    internal: InternalSolver, fresh: list[int], literals: list[int]
) -> tuple[list[int], dict[int, set[int]]]:
    """Propagates each literal of `fresh`, while the budget lasts.

    Returns the failed literals, and a graph whose edges join literals that cannot both hold.
    """
    wanted = set(literals)
    failed: list[int] = []
    excluded: dict[int, set[int]] = {}
    end = internal.work() + PROBING_WORK
    for literal in fresh:
        rivals = internal.falsified_by(literal, wanted)
        if rivals is None:
            failed.append(literal)
        elif rivals:
            excluded.setdefault(literal, set()).update(rivals)
            for rival in rivals:
                if rival not in excluded:
                    excluded[rival] = set()
                excluded[rival].add(literal)
        if internal.work() > end:
            break
    return failed, excluded


def groups(excluded: dict[int, set[int]], weights: dict[int, int]) -> Iterator[list[int]]:
    """Greedily finds disjoint cliques among the literals in `weights`, lowest degree first.

    Each clique is given with its heaviest literal first.
    """
    free = excluded.keys() & weights.keys()
    degrees = {literal: len(excluded[literal] & free) for literal in free}
    queue = [(degree, literal) for literal, degree in degrees.items()]
    heapq.heapify(queue)
    while queue:
        _, seed = heapq.heappop(queue)
        if seed not in free:
            continue
        group, candidates = [seed], excluded[seed] & free
        for literal in sorted(candidates, key=degrees.__getitem__):
            if literal in candidates:
                group.append(literal)
                candidates &= excluded[literal]
        free.difference_update(group)
        touched: Counter[int] = Counter()
        for literal in group:
            touched.update(excluded[literal] & free)
        for rival, lost in touched.items():
            degrees[rival] -= lost
            heapq.heappush(queue, (degrees[rival], rival))
        if len(group) > 1:
            yield sorted(group, key=weights.__getitem__, reverse=True)
