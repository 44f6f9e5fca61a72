"""Random `count` and `weigh` steps that suit a state, and what `weigh` means, by enumeration."""

from contextlib import suppress
from copy import copy
from fractions import Fraction
from itertools import chain, product
from math import ceil

from checker.kernel.apply import apply
from checker.kernel.boxes import Refused
from formats.limits import RANGE_SIZE
from formats.proofs import steps
from formats.values.literal import Literal
from formats.values.weight import HARD


def duplicate(state):
    """Entries and boxes are never changed in place, so they are shared."""
    twin = copy(state)
    twin.domains = copy(state.domains)
    for holder, names in [
        (twin, "clauses rows definitions shortfalls counts"),
        (twin.domains, "defined narrowed trail"),
    ]:
        for name in names.split():
            setattr(holder, name, copy(getattr(holder, name)))
    twin.scopes = [scope._replace(saved=dict(scope.saved)) for scope in state.scopes]
    return twin


def variables_of(state):
    return [*range(1, state.formula.variables + 1), *state.domains.defined]


def random_literal(rng, state, variable=None):
    variable = variable or rng.choice(variables_of(state))
    low, high = state.domains.declared(variable)
    if high - low > RANGE_SIZE:  # Only its small values and its ends are of interest.
        middle = max(low, min(0, high))
        low = rng.choice((middle - 3, middle - 3, middle, middle, low - 1, high - 1))
        high = low + 4
    slack = rng.random() < 0.15
    literal = Literal(variable, True, rng.randint(low + 1 - slack, max(low + 1, high + slack)))
    return rng.choice((literal, literal.negated()))


def random_count(rng, state, variable):
    members = tuple(
        tuple(random_literal(rng, state, x) for _ in range(rng.choice((1, 1, 2))))
        for x in rng.choices(variables_of(state), k=rng.randint(1, 3))
    )
    return steps.Count(variable, members)


def random_weigh(rng, state, unit=1):
    """It overcharges no entry. Hard entries and counts get small multiples of `unit`."""
    denominator, spans, clauses = rng.choice((1, 1, 2, 3, 16)), [], []
    only_hard, share = rng.random() < 0.2, rng.random()
    for number, entry in (state.clauses | state.rows).items():
        if rng.random() > share or (only_hard and entry.weight is not HARD):
            continue
        if rng.random() < 0.5:
            first = spans.pop().start if spans and spans[-1].stop == number else number
            spans.append(range(first, number + 1))
        else:
            most = denominator * (4 * unit if entry.weight is HARD else entry.weight)
            clauses += [(number, rng.randint(0, most // 2)) for _ in range(rng.randint(1, 2))]
    counts = [(x, unit * rng.randint(-4, 4)) for x in sorted(state.counts) * rng.randint(0, 2)]
    literals = [random_literal(rng, state) for _ in range(rng.choice((0, 0, 1, 1, 2)))]
    return steps.Weigh(denominator, *map(tuple, (spans, clauses, counts, literals)))


def likely_weigh(rng, state):
    """The first of a few random ones that the kernel accepts, or else the last."""
    for _ in range(4):
        step = random_weigh(rng, state)
        with suppress(Refused):
            apply(duplicate(state), step)
            break
    return step


def points_of(state, variables):
    ranges = [range(low, high + 1) for low, high in map(state.domains.of, variables)]
    return [dict(zip(variables, values, strict=True)) for values in product(*ranges)]


def highest_top(state, step):
    """The highest `top` under which the step's bounds suffice, as docs/certificate.md words it."""
    points, clauses = points_of(state, variables_of(state)), state.clauses | state.rows

    def outside(box, point):
        return sum(not low <= point[x] <= high for x, (low, high) in box.items())

    soft = [n for n in chain(*step.spans) if clauses[n].weight is not HARD]
    named = [*step.clauses, *((n, step.denominator * clauses[n].weight) for n in soft)]
    rows = [(clauses[n].row, y) for n, y in named if n in state.rows]
    read = [(clauses[n].box, y) for n, y in named if n not in state.rows]
    read = [(box, y) for box, y in read if not all(outside(box, point) for point in points)]

    def total(point):
        entries = sum(y * (1 - outside(box, point)) for box, y in read)
        entries += sum(y * (row.bound - row.total(point)) for row, y in rows)
        return entries + sum(
            z * (sum(not outside(member, point) for member in state.definitions[x]) - point[x])
            for x, z in step.counts
        )

    if step.literals:
        points_lost = [p for p in points if not all(e.holds(p[e.variable]) for e in step.literals)]
    least = min(map(total, points_lost if step.literals else points), default=None)
    if least is None or (least > 0 and all(clauses[n].weight is HARD for n, _ in named)):
        return HARD
    return state.lower + ceil(Fraction(least, step.denominator))
