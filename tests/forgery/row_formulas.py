"""Tiny formulas with rows, and the assignments on which the tests evaluate them."""

from itertools import product

from formats.limits import UNBOUNDED
from formats.values.formula import Objective
from formats.values.literal import Literal
from formats.values.row import Row
from formats.values.weight import HARD
from tests.support.rows import with_rows

# For each kind, the sizes that its coefficients may have. Those of `wide` have products beyond 64
# bits, and those of `huge` do not even fit by themselves.
ROW_KINDS = {
    "rows": (4,),
    "open": (4, 4, 2**31),
    "wide": (4, 2**40, 2**59),
    "huge": (4, 2**62, 2**70),
}
NEAR = 4  # An open range is tried in full up to this magnitude.
FAR = (UNBOUNDED - 1, UNBOUNDED, UNBOUNDED + 1, 2**45)


def tried_values(low, high):
    """All the values of a finite range, and a sample of an open one that goes beyond its end."""
    below = [-value for value in reversed(FAR)] if low == -UNBOUNDED else []
    above = FAR if high == UNBOUNDED else ()
    return [*below, *range(-NEAR if below else low, (NEAR if above else high) + 1), *above]


def tried_points(formula):
    spans = map(formula.range_of, range(1, formula.variables + 1))
    return product(*(tried_values(*span) for span in spans))


def clamped(value):
    return max(-UNBOUNDED, min(value, UNBOUNDED))


def some_value(rng, low, high):
    """A value of the range. In a huge one, most are small, and the others are at its ends."""
    if rng.random() < 0.15:
        return rng.choice((low, high, min(low + 1, high), max(low, high - 1)))
    return rng.randint(min(max(low, -NEAR), high), max(min(high, NEAR), low))


def random_terms(rng, ranges, sizes):
    """`ranges` maps each variable to its range. A variable may get several terms."""
    size, terms = rng.choice(sizes), []
    for variable in rng.choices(list(ranges), k=rng.choice((0, 1, 1, 2, 2, 2, 3, 3, 4))):
        bound = some_value(rng, *ranges[variable]) + rng.choice((0, 0, 0, 1, -1))
        literal = Literal(variable, rng.random() < 0.5, clamped(bound))
        coefficient = rng.randint(-size, size) if rng.random() < 0.8 else rng.randint(-3, 3)
        terms.append((coefficient, literal if rng.random() < 0.3 else variable))
    return tuple(terms)


def row_near(rng, ranges, sizes, values):
    """A row that the values meet exactly, or nearly so."""
    terms = random_terms(rng, ranges, sizes)
    step = rng.choice([1, 1, *(coefficient for coefficient, _ in terms)])
    return Row(terms, Row(terms, 0).total(values) - rng.choice((0, 0, 0, 1, 2, -1)) * step)


def row_formula(rng, kind=None, small_costs=False):
    """With `small_costs`, every cost fits in the compiled replay's words."""
    kind = kind or rng.choice(list(ROW_KINDS))
    sizes, ranges = ROW_KINDS[kind], {}
    for variable in range(1, rng.randint(1, 2 if kind == "open" else 3) + 1):
        low = rng.randint(-NEAR, 1)
        high = low + rng.randint(0, 3)
        ranges[variable] = (0, 1) if rng.random() < 0.3 else (low, high)
        if kind == "open" and (variable == 1 or rng.random() < 0.5):
            ends = (low, UNBOUNDED), (low, UNBOUNDED), (-UNBOUNDED, high), (-UNBOUNDED, UNBOUNDED)
            ranges[variable] = rng.choice(ends)
    hidden = {x: rng.randint(max(low, -NEAR), min(high, NEAR)) for x, (low, high) in ranges.items()}
    rows = [(HARD, *row_near(rng, ranges, sizes, hidden)) for _ in range(rng.randint(1, 3))]
    soft_sizes = (4,) if small_costs or rng.random() < 0.7 else sizes
    for _ in range(rng.randint(1, 3)):
        terms, bound = row_near(rng, ranges, soft_sizes, hidden)
        rows.append(
            (rng.choice((0, 1, 1, 2, 3, max(soft_sizes))), terms, bound + rng.randint(0, 2))
        )
    rng.shuffle(rows)

    def clause():
        chosen = rng.choices(list(ranges), k=rng.randint(1, 2))
        return [Literal(x, rng.random() < 0.5, hidden[x] + rng.randint(-1, 1)) for x in chosen]

    hard = [clause() for _ in range(rng.randint(0, 1))]
    soft = [(rng.randint(1, 4), clause()) for _ in range(rng.randint(0, 3))]
    top = rng.randint(3, 20) if rng.random() < 0.1 else HARD
    objective = Objective(rng.random() < 0.2, rng.choice((0, 0, -7)))
    return with_rows(list(ranges.values()), rows, hard, soft, top=top, objective=objective)
