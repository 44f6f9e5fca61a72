"""Finds groups of soft literals of which at most one can hold, by unit propagation.

A group is paid as a chain of cores of two: its first two literals, then "one of those" with the
third, and so on. With the heaviest first, that leaves each weight where a sum over every level
of weights would, and the proof stays linear in the group.
"""

import heapq
from collections.abc import Iterator

from certify.engines.cores.oracles import Scout

IMPLICATIONS = 2_000_000  # the effort of one search for exclusions


def probe(
    scout: Scout, fresh: list[int], literals: list[int]
) -> tuple[list[int], dict[int, set[int]]]:
    """Propagates each fresh literal. Returns those that fail, and who excludes whom."""
    negations = {-literal for literal in literals}
    failed: list[int] = []
    excluded: dict[int, set[int]] = {}
    effort = 0
    scout.load()
    for literal in fresh:
        scout.poll()
        implied = scout.implied(literal)
        if implied is None:
            failed.append(literal)
        elif len(implied) > 1:
            for negation in negations.intersection(implied):
                excluded.setdefault(literal, set()).add(-negation)
                excluded.setdefault(-negation, set()).add(literal)
            effort += len(implied)
            if effort > IMPLICATIONS:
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
        touched = set()
        for literal in group:
            for rival in excluded[literal] & free:
                degrees[rival] -= 1
                touched.add(rival)
        for rival in touched:
            heapq.heappush(queue, (degrees[rival], rival))
        if len(group) > 1:
            yield sorted(group, key=weights.__getitem__, reverse=True)
