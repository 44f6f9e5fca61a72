"""Small random formulas with rows, and their optima by enumeration."""

from itertools import product

import attrs

from formats import Formula, Literal, at_least, at_most
from formats.values.formula import Objective
from formats.values.row import Row, WeightedRow
from formats.values.weight import HARD


def with_rows(ranges, rows, hard=(), soft=(), **fields):
    """`ranges` lists one for each variable, and each row is its weight, its terms and its bound."""
    formula = Formula.from_clauses(hard=hard, soft=soft)  # It would refuse an open range.
    rows = tuple(WeightedRow(Row(tuple(terms), bound), weight) for weight, terms, bound in rows)
    return attrs.evolve(
        formula, variables=len(ranges), ranges=dict(enumerate(ranges, 1)), rows=rows, **fields
    )


def random_row_formula(rng, largest=9, boolean=False):
    """Coefficients and weights have magnitudes up to `largest`. Most formulas have a model."""
    ranges = []
    for _ in range(rng.randint(1, 7 if boolean else 5)):
        low = rng.randint(-4, 2)
        ranges.append((0, 1) if boolean or rng.random() < 0.4 else (low, low + rng.randint(0, 5)))
    hidden = [None, *(rng.randint(*each) for each in ranges)]

    def number():
        return rng.randint(1, rng.choice((min(3, largest), largest)))

    def literal():
        variable = rng.randint(1, len(ranges))
        low, high = ranges[variable - 1]
        return rng.choice((at_least, at_most))(variable, rng.randint(low - 1, high + 1))

    def term():
        subject = literal() if rng.random() < 0.25 else rng.randint(1, len(ranges))
        return rng.choice((1, -1)) * number(), subject

    rows = []
    for _ in range(rng.randint(1, 5)):
        terms = [term() for _ in range(rng.choice((0, 1, 2, 3, 3, 4, 4, 5, 6)))]
        reached = Row(tuple(terms), 0).total(hidden)
        if rng.random() < 0.3:
            rows.append(
                (rng.choice((0, 1, number())), terms, reached + rng.randint(-1, 2) * number())
            )
            continue
        rows.append((HARD, terms, reached - rng.choice((0, 0, 0, 1, number(), -1))))
        if rng.random() < 0.2:
            rows.append((HARD, [(-a, x) for a, x in terms], -reached))
    for variable, (low, high) in enumerate(ranges, 1):
        if rng.random() < 0.6:
            sign = rng.choice((1, -1))
            rows.append((number(), [(sign, variable)], high if sign > 0 else -low))
    clauses = [[literal() for _ in range(rng.randint(1, 3))] for _ in range(rng.randint(0, 4))]
    hard = clauses[: rng.randint(0, 1)]
    return with_rows(
        ranges,
        rows,
        hard,
        [(number(), clause) for clause in clauses[len(hard) :]],
        objective=Objective(rng.random() < 0.3, rng.choice((0, rng.randint(-9, 9)))),
        top=5 * number() if rng.random() < 0.1 else HARD,
    )


def cost_by_hand(formula, model):
    """The scaled cost, or HARD. It shares no code with the checker or the engines."""

    def value(subject):
        if not isinstance(subject, Literal):
            return model[subject - 1]
        held = model[subject.variable - 1]
        return int(held >= subject.bound if subject.at_least else held <= subject.bound)

    misses = [
        (weight, not any(map(value, formula.literals(number))))
        for number, weight in enumerate(formula.weights, 1)
    ]
    for (terms, bound), weight, _ in formula.rows:
        misses.append((weight, max(0, bound - sum(a * value(subject) for a, subject in terms))))
    total = sum(HARD if weight is HARD else weight * miss for weight, miss in misses if miss)
    return total if total < formula.top else HARD


def assignments(formula):
    spans = map(formula.range_of, range(1, formula.variables + 1))
    return product(*(range(low, high + 1) for low, high in spans))


def optimum_by_enumeration(formula):
    """The objective's best value, or None if there is no model."""
    return formula.value(min(cost_by_hand(formula, model) for model in assignments(formula)))
