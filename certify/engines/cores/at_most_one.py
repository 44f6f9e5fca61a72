"""Finds groups of soft literals of which at most one can hold, by unit propagation.

A group is lower as a chain of cores of two: its first two literals, then "one of those" with the
third, and so on. With the heaviest first, that leaves each weight where a sum over every level
of weights would, and the proof stays linear in the group.
"""

import heapq
from collections import Counter
from collections.abc import Iterator

from certify.engines.cores.internal_solver import InternalSolver

PROBING_WORK = 6_000_000


def probe(
    internal: InternalSolver, fresh: list[int], literals: list[int]
) -> tuple[list[int], dict[int, set[int]]]:
    """Propagates each fresh literal. Returns those that fail, and who excludes whom."""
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
    """Disjoint cliques of the literals in `weights`, grown from those with the fewest rivals."""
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
