"""The MaxSAT resolution rule on boxes: Boolean, weighted and regular in one."""

from collections.abc import Iterator
from typing import NamedTuple

from checker.kernel.boxes import Box, Domains, Refused, is_empty, overlap


class Conclusions(NamedTuple):
    """Each with the step's weight. None stands for a tautology."""

    resolvent: Box | None
    overlap: Box | None  # false where both premises are
    # Lazy, since they are quadratic in the premises' length and often absorbed or not written.
    extend_first: Iterator[Box]
    extend_second: Iterator[Box]


def apply_rule(domains: Domains, pivot: int, first: Box, second: Box) -> Conclusions:
    """The premises come from `Domains.read`. The order of their variables decides the result."""
    if pivot not in first or pivot not in second:
        raise Refused(f"the pivot {pivot} is not in both premises")
    (a, b), (p, q) = sorted((first[pivot], second[pivot]))
    if not (a < p <= b + 1 and b < q):
        raise Refused(f"the premises do not clash on the pivot {pivot}")
    both = dict(first)
    for variable, interval in second.items():
        both[variable] = overlap(both.get(variable, interval), interval)
    return Conclusions(
        domains.read(both | {pivot: (a, q)}),
        domains.read(both),
        _outside(domains, pivot, first, second),
        _outside(domains, pivot, second, first),
    )


def _outside(domains: Domains, pivot: int, premise: Box, other: Box) -> Iterator[Box]:
    """Cuts into disjoint boxes the part of `premise` where the rest of `other` is true."""
    inside = dict(premise)
    for variable, (low, high) in other.items():
        if variable == pivot:
            continue
        held = inside.get(variable) or domains.of(variable)
        for side in (held[0], low - 1), (high + 1, held[1]):
            if not is_empty(overlap(held, side)):
                yield inside | {variable: overlap(held, side)}
        inside[variable] = overlap(held, (low, high))
        if is_empty(inside[variable]):
            return
