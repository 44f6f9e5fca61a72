"""The MaxSAT resolution rule on boxes. One rule serves Boolean and many-valued clauses alike.

Let the premises be false for the pivot in [a, b] and in [p, q], and call their other parts A and B.
Where A and B are both false, the two intervals cover each value as often as their union [a, q] and
their intersection [p, b] do: these give the resolvent and the overlap. What is left of each
premise's box is cut into disjoint boxes, its extensions. So every assignment falsifies as many
conclusions as premises.
"""

from collections.abc import Iterator
from typing import NamedTuple

from checker.kernel.boxes import Box, Domains, Refused, is_empty, overlap


class Conclusions(NamedTuple):
    """The clauses that replace the two premises.

    Each gets the step's weight. None stands for a tautology.
    """

    resolvent: Box | None
    overlap: Box | None  # This clause is false exactly where both premises are.
    # The extensions are built lazily, because their total size is quadratic in the premises' length
    # and a hard premise makes its own unnecessary.
    extend_first: Iterator[Box]
    extend_second: Iterator[Box]


def apply_rule(domains: Domains, pivot: int, first: Box, second: Box) -> Conclusions:
    """Resolves two clauses on the pivot, without changing any state.

    The premises must come from `Domains.read`. The order of their variables decides how the
    extensions are cut.
    """
    if pivot not in first or pivot not in second:
        raise Refused(f"the pivot {pivot} is not in both premises")
    (a, b), (p, q) = sorted((first[pivot], second[pivot]))
    # The two intervals must touch or overlap, and neither may contain the other.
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
    """Yields the extensions of `premise`.

    They are disjoint boxes that cover the part of `premise` where `other`, without its pivot, is
    true. For each variable of `other` in turn, the parts below and above its interval are cut off,
    and the work goes on with the part inside.
    """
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
