"""Finds an assignment on which a weighted sum of boxes is positive, or shows that there is none.

The search splits a variable at the ends of an interval. Equal boxes cancel, forbidden boxes
propagate, and a branch ends when its sum cannot become positive or was met before. Where that
takes long, counting points shows in quadratic time whether the sum is 0 everywhere.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations_with_replacement, filterfalse
from math import prod
from typing import NamedTuple, TypeAlias

from formats.values.literal import Literal

Side: TypeAlias = tuple[int, int, int]  # a variable, and the ends of its interval
Box: TypeAlias = frozenset[Side]
Region: TypeAlias = dict[int, tuple[int, int]]  # has every variable of the boxes in play
Terms: TypeAlias = dict[Box, int]

EVERYWHERE: Box = frozenset()
WORK_LIMIT = 200_000_000  # One search gives up after this many visits to sides and variables.


class Undecided(Exception):
    """The search passed its limit."""


class Node(NamedTuple):
    """A search node: the points of `region` that lie in no `forbidden` box.

    The sum there is `constant` plus the weights of the `terms` that contain the point. Every side
    of a box is a proper part of its variable's interval in `region`.
    """

    region: Region
    forbidden: list[Box]
    terms: Terms
    constant: int


def positive_point(
    region: Region, forbidden: Sequence[Box], terms: Terms, advice: Sequence[Literal] = ()
) -> dict[int, int] | None:
    """A point of the region, outside the forbidden boxes, at which the sum is positive, or None.

    `advice` names splits to try first. It affects the time taken, and not whether a point exists.
    """
    nonzero = {box: weight for box, weight in terms.items() if weight}
    root = _enter(Node({}, list(forbidden), nonzero, 0), dict(region))
    if root is None:
        return None
    work = 0
    patience = len(root.terms) * sum(map(len, root.terms)) // 4  # about what `_is_zero` takes
    for node in _nodes(root, advice):
        if not node.forbidden and not node.terms:
            return {variable: low for variable, (low, _) in node.region.items()}
        size = len(node.region) + sum(map(len, chain(node.forbidden, node.terms)))
        if work <= patience < work + size and _is_zero(root):
            return None
        work += size
        if work > WORK_LIMIT:
            raise Undecided
    return None


def _nodes(root: Node, advice: Sequence[Literal]) -> Iterator[Node]:
    stack = [root]
    searched: dict[object, int] = {}
    while stack:
        node = stack.pop()
        yield node
        children = list(_split(node, advice))
        if len(children) > 1:  # only forks are worth remembering
            key = _key(node)
            if key in searched and searched[key] >= node.constant:
                continue
            searched[key] = node.constant
        stack += children


def _is_zero(node: Node) -> bool:
    """Whether the sum is 0 on the whole region, which is so exactly if its squares add up to 0."""
    sizes = {variable: high - low + 1 for variable, (low, high) in node.region.items()}
    points, squares = prod(sizes.values()), 0
    terms = [
        ({variable: (low, high) for variable, low, high in box}, weight)
        for box, weight in [(EVERYWHERE, node.constant), *node.terms.items()]
    ]
    for (one, weight), (other, other_weight) in combinations_with_replacement(terms, 2):
        inside = whole = 1
        for variable, (low, high) in (one | other).items():
            first, last = one.get(variable, (low, high))
            inside *= max(0, min(high, last) - max(low, first) + 1)
            whole *= sizes[variable]
            if not inside:
                break
        squares += (1 if one is other else 2) * weight * other_weight * inside * (points // whole)
    return squares == 0


def cut(box: Iterable[Side], region: Region) -> Box | None:
    """What is undecided of a box in a region, or None if they do not meet."""
    rest = []
    for variable, low, high in box:
        first, last = region[variable]
        if low > first or high < last:
            low, high = max(low, first), min(high, last)
            if low > high:
                return None
            rest.append((variable, low, high))
    return frozenset(rest)


def avoid(region: Region, forbidden: Sequence[Box]) -> list[Box] | None:
    """Trims `region` in place. Gives the boxes that still meet it, or None if one covers it."""
    pending, trimmed = list(forbidden), True
    while trimmed:
        left, trimmed = [], False
        for box in pending:
            rest = cut(box, region)
            if rest == EVERYWHERE:
                return None
            if rest is not None and _trim(region, rest):
                trimmed = True
            elif rest is not None:
                left.append(rest)
        pending = left
    return pending


def _trim(region: Region, box: Box) -> bool:
    if len(box) > 1:
        return False
    ((variable, low, high),) = box
    first, last = region[variable]
    if low == first:
        region[variable] = high + 1, last
    elif high == last:
        region[variable] = first, low - 1
    return low == first or high == last


def _enter(parent: Node, region: Region) -> Node | None:
    """The part of `parent` within `region`, or None if no point of it can be positive."""
    cut_to, forbidden, terms, constant = parent
    while (remaining := avoid(region, forbidden)) is not None:
        narrowed = {variable for variable, _ in region.items() - cut_to.items()}
        terms, cut_to = _cut_terms(terms, region, narrowed), dict(region)
        constant += terms.pop(EVERYWHERE, 0)
        for box in remaining:
            terms.pop(box, None)
        best = constant + sum([weight for weight in terms.values() if weight > 0])
        if best <= 0:
            return None
        fatal = [box for box, weight in terms.items() if weight <= -best]
        if not fatal:
            return Node(region, remaining, terms, constant)
        forbidden = remaining + fatal
        for box in fatal:
            del terms[box]
    return None


def _cut_terms(terms: Terms, region: Region, narrowed: set[int]) -> Terms:
    # Long boxes share most of their sides, so each distinct side is cut only once.
    sides = {side for side in EVERYWHERE.union(*terms) if side[0] in narrowed}
    cuts = {side: rest for side in sides if (rest := cut([side], region)) is not None}
    total = dict(terms)
    touched = [(box, total.pop(box)) for box in filterfalse(sides.isdisjoint, terms)]
    for box, weight in touched:
        gone = box & sides
        if gone <= cuts.keys():
            rest = (box - gone).union(*(cuts[side] for side in gone))
            total[rest] = total.get(rest, 0) + weight
            if not total[rest]:
                del total[rest]
    return total


def _split(node: Node, advice: Sequence[Literal]) -> Iterator[Node]:
    variable, low, high = _choose(node, advice)
    first, last = node.region[variable]
    for part in (first, low - 1), (low, high), (high + 1, last):
        if part[0] <= part[1] and (child := _enter(node, node.region | {variable: part})):
            yield child


def _choose(node: Node, advice: Sequence[Literal]) -> Side:
    boxes = [*node.forbidden, *node.terms]
    uses = Counter(chain.from_iterable(boxes))
    # After a split on any other variable, a child would pass for its parent, already searched.
    in_play = {variable: node.region[variable] for variable, _, _ in uses} if advice else {}
    for literal in advice:
        first, last = in_play.get(literal.variable, (0, 0))
        if literal.holds(first) != literal.holds(last):
            return literal.variable, first, literal.bound - literal.at_least
    # The shortest box keeps the search in one place, where branches soon meet again.
    shortest = min(boxes, key=len)
    return max(shortest, key=lambda side: (uses[side], -side[0]))


def _key(node: Node) -> object:
    sides = EVERYWHERE.union(*node.forbidden, *node.terms)
    domains = frozenset((variable, node.region[variable]) for variable, _, _ in sides)
    return domains, frozenset(node.forbidden), frozenset(node.terms.items())
