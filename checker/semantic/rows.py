"""What the arithmetic of rows adds to the comparison of costs, which knows only boxes.

There a row is a clause on its *indicator*, a Boolean variable that says whether the row is missed.
This module finds *impossible* boxes, which no assignment lies in once its indicators have their
true values. A step's hints only suggest where to look: each box is shown to be impossible by
itself, from the greatest sum that the row has in it.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable

from checker.kernel.boxes import Refused
from checker.semantic.search import Box, Region, avoid, cut
from checker.semantic.separable import Separable
from checker.semantic.shadow import Held, Shadow
from formats.limits import UNBOUNDED
from formats.proofs import steps
from formats.values.row import Row
from formats.values.weight import HARD, Weight


class _Narrowed(dict[int, tuple[int, int]]):
    """A region that lists only the variables whose intervals differ from their domains."""

    def __init__(self, shadow: Shadow, intervals: Region) -> None:
        super().__init__(intervals)
        self.shadow = shadow

    def __missing__(self, variable: int) -> tuple[int, int]:
        return self.shadow.domain_of(variable)


def impossible_boxes(shadow: Shadow, step: steps.Step) -> list[Box]:
    """Enough of them for unit propagation to do all that the step's hinted rows can do."""
    found: list[Box] = []
    if shadow.rows and isinstance(step, steps.Fix | steps.Core | steps.Learn):
        literals = step.clause.literals if isinstance(step, steps.Learn) else ()
        false = shadow.where(literal.negated() for literal in literals)
        _follow(_Narrowed(shadow, {}), false, step.hints, found)
    return found


def _follow(
    outer: _Narrowed, start: Box, hints: Iterable[int | steps.Lemma], found: list[Box]
) -> None:
    """Narrows a copy of the region, from the box `start` on, until a hint cannot hold."""
    shadow, sides = outer.shadow, cut(start, outer)
    if sides is None:
        return
    region = _Narrowed(shadow, outer | {variable: (low, high) for variable, low, high in sides})
    for hint in hints:
        if isinstance(hint, steps.Lemma):
            boxes = [shadow.where([hint.literal.negated()])]
            _follow(region, boxes[0], hint.hints, found)
        elif hint not in shadow.clauses:
            continue
        elif (row := shadow.row_of(shadow.clauses[hint].box)) is None:
            boxes = [shadow.clauses[hint].box]
        else:
            boxes = _missed_on(region, row)
            holds = shadow.where_met(row)
            found += [box | holds for box in boxes]
        if avoid(region, boxes) is None:
            return


def _missed_on(region: _Narrowed, row: Row) -> list[Box]:
    """Boxes on which the row is missed everywhere: the region, or else slices at its ends."""
    miss = Separable()
    miss.add_miss(row, 1)
    miss.minimise(region)
    slices: list[Region] = [{}]
    if not _is_positive(miss, {}):
        ends = [(x, *each) for x in miss.variables() for each in (region[x], region[x][::-1])]
        slices = [widest for each in ends if (widest := _widest_slice(miss, *each))]
    context = {variable: region[variable] for variable in miss.variables() if variable in region}
    return [frozenset((x, *ends) for x, ends in (context | each).items()) for each in slices]


def _widest_slice(miss: Separable, variable: int, end: int, other_end: int) -> Region | None:
    """The longest run of the variable's values from `end` on with which `miss` is positive."""
    values = range(end, other_end, 1 if end < other_end else -1)

    def up_to(value: int) -> Region:
        return {variable: (min(end, value), max(end, value))}

    if not _is_positive(miss, up_to(end)):
        return None
    length = bisect_left(values, True, key=lambda value: not _is_positive(miss, up_to(value)))
    return up_to(values[length - 1])


def _is_positive(miss: Separable, changes: Region) -> bool:
    least = miss.least_with(changes)
    return least is not None and least > 0


def require_unit_cost(
    shadow: Shadow, entries: Iterable[Held], variable: int, weight: Weight
) -> None:
    """Refuses unless the soft entries cost `weight` times the variable, whose values start at 0."""
    once: Counter[int] = Counter()  # By how much the cost rises on reaching this value.
    onwards: Counter[int] = Counter()  # By how much it rises on reaching this value and each later.
    for box, each, _ in entries:
        row, sides = shadow.row_of(box), list(box)
        if each is not HARD and row and row.terms == ((-1, variable),) and row.bound <= 0:
            onwards[1 - row.bound] += each
        elif each is not HARD and len(sides) == 1 and sides[0][::2] == (variable, UNBOUNDED):
            once[sides[0][1]] += each
        else:
            raise Refused(f"a new soft entry is no cost on variable {variable}")
    rise, changes = 0, {0, *once, *onwards}
    for value in sorted(changes | {value + 1 for value in changes}):
        rise += onwards[value]
        if rise + once[value] != (weight if value else 0):
            raise Refused(f"the step changes the cost where the shortfall is {value}")
