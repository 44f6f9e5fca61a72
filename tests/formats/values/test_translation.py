"""A LinearModel and its formula give every assignment the same value."""

import random
from fractions import Fraction
from itertools import product

import pytest

from formats import Literal, at_least, at_most
from formats.limits import UNBOUNDED
from formats.values.linear import Constraint, Disjunction, Goal, LinearModel, ModelError
from formats.values.translation import formula_of
from formats.values.weight import HARD
from tests.support.rows import cost_by_hand

BOX = range(-3, 4)  # Every variable is kept well inside this, by its bounds or by constraints.


def random_model(rng):
    model = LinearModel(rng.randint(1, 3), maximised=rng.random() < 0.5)
    variables, size = range(1, model.variables + 1), rng.choice((1, 1, 1, 2**70))

    def number():
        return size * rng.choice((1, -1, rng.randint(-3, 3), Fraction(rng.randint(-30, 30), 20)))

    def literal():
        return rng.choice((at_least, at_most))(rng.choice(variables), rng.randint(-2, 2))

    def terms():
        subjects = [rng.choice((*variables, *variables, literal())) for _ in range(3)]
        return [(number(), subject) for subject in subjects[: rng.randint(0, 3)]]

    for x in variables:
        low = rng.choice((0, 0, -2, Fraction(-3, 2), 1, None, -(10**12)))
        high = rng.choice((1, 1, 2, Fraction(1, 2), None, 10**12))
        model.bounds[x] = low, high
        if x > 1 and rng.random() < 0.3:
            model.constraints.append(Constraint([(1, x), (1, x - 1)], 0, 0))
        else:
            model.constraints.append(Constraint([(2, x)], -5, 5))
    for _ in range(rng.randint(0, 3)):
        low, high = rng.choice(((number(), None), (None, number()), (number(), number())))
        conditions = [literal() for _ in range(rng.choice((0, 0, 1, 2)))]
        weight, once = rng.choice((HARD, abs(number()), abs(number()))), rng.random() < 0.6
        model.constraints.append(Constraint(terms(), low, high, "", 0, conditions, weight, once))
    rng.shuffle(model.constraints)
    model.clauses = [Disjunction([literal(), literal()], abs(number()))][: rng.randint(0, 1)]
    model.goals = [Goal(terms(), number()) for _ in range(rng.randint(0, 2))]
    return model


def value_by_hand(model, values):
    def holds(literal):
        return literal.holds(values[literal.variable - 1])

    def total(terms):
        return sum(a * (holds(x) if isinstance(x, Literal) else values[x - 1]) for a, x in terms)

    def miss(amount, low, high):
        below, above = (0 if low is None else low - amount), (0 if high is None else amount - high)
        return max(below, 0) + max(above, 0)

    if any(miss(values[x - 1], *bounds) for x, bounds in model.bounds.items()):
        return None
    cost = sum(each.weight for each in model.clauses if not any(map(holds, each.literals)))
    for each in model.constraints:
        missed = all(map(holds, each.conditions)) and miss(total(each.terms), each.low, each.high)
        if missed and each.weight is HARD:
            return None
        cost += each.weight * (1 if each.once else missed) if missed else 0
    goals = sum(total(goal.terms) + goal.constant for goal in model.goals)
    return goals - cost if model.maximised else goals + cost


def value_in_formula(formula, values):
    ranges = map(formula.range_of, range(1, len(values) + 1))
    if not all(low <= value <= high for value, (low, high) in zip(values, ranges, strict=True)):
        return None
    helpers = product((0, 1), repeat=formula.variables - len(values))
    return formula.value(min(cost_by_hand(formula, values + each) for each in helpers))


@pytest.mark.parametrize(
    "seeds", [range(80), pytest.param(range(80, 500), marks=pytest.mark.long)], ids=len
)
def test_every_assignment_keeps_its_value(seeds):
    solutions = 0
    for seed in seeds:
        model = random_model(random.Random(seed))
        formula = formula_of(model)
        for values in product(BOX, repeat=model.variables):
            expected = value_by_hand(model, values)
            assert value_in_formula(formula, values) == expected, (seed, values)
            solutions += expected is not None
    assert solutions > len(seeds)


def maximising_first(bounds, *constraints):
    rows = [Constraint(terms, None, high) for terms, high in constraints]
    return LinearModel(
        len(bounds), dict(enumerate(bounds, 1)), {}, [], rows, [Goal([(1, 1)])], True
    )


def test_only_the_needed_end_is_closed_and_by_the_first_round_that_can():
    chain = [([(2, 1), (-1, 2)], 1), ([(1, 2)], 8)]
    formula = formula_of(maximising_first([(0, None)] * 2, *chain))
    assert formula.ranges == {1: (0, 4), 2: (0, UNBOUNDED)}
    formula = formula_of(maximising_first([(0, None)] * 2, *chain, ([(1, 1)], 9), ([(1, 1)], 7)))
    assert formula.range_of(1) == (0, 7)


def test_a_large_implied_bound_leaves_the_range_open():
    formula = formula_of(maximising_first([(0, 10**12)]))
    assert formula.range_of(1) == (0, UNBOUNDED) and formula.objective == (True, 10**12)
    assert str(formula.rows[-1].row) == f"{{1x1 >= {10**12}}}"


def test_a_long_chain_is_followed_to_its_end():
    length = 3000
    chain = [([(1, x), (-1, x + 1)], 1) for x in range(1, length)]
    everything = [(-1, x) for x in range(1, length + 1)], 0
    model = maximising_first([(0, None)] * (length - 1) + [(0, 0)], everything, *chain)
    assert formula_of(model).range_of(1) == (0, length - 1)


def test_a_constraint_that_may_be_missed_implies_no_bound():
    model = maximising_first([(0, None)])
    model.constraints.append(Constraint([(1, 1)], None, 5, weight=9))
    with pytest.raises(ModelError, match="'x1' needs an upper bound"):
        formula_of(model)
