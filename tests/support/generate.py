"""Small random formulas of every kind, from a seed or from Hypothesis."""

import random
from itertools import combinations

import attrs
from hypothesis import strategies as st

from formats.values.formula import Formula
from formats.values.literal import at_least, at_most

KINDS = ("boolean", "weighted", "partial", "regular", "weighted regular", "bounded")


def random_formula(rng, kind, variables=None, clauses=None):
    """`bounded` is weighted, regular and partial, with a bound on the total cost, as a WCSP."""
    regular = kind in ("regular", "weighted regular", "bounded")
    variables = variables or rng.randint(1, 4 if regular else 7)
    ranges = {}
    for variable in range(1, variables + 1):
        low = rng.randint(-1, 1) if regular else 0
        ranges[variable] = (low, low + (rng.randint(0, 4) if regular else 1))

    def literal():
        variable = rng.randint(1, variables)
        if not regular:
            return rng.choice((variable, -variable))
        low, high = ranges[variable]
        if rng.random() < 0.5:
            return at_least(variable, rng.randint(low + 1, high + 1))
        return at_most(variable, rng.randint(low - 1, high - 1))

    hard, soft = [], []
    for _ in range(rng.randint(0, 6 * variables) if clauses is None else clauses):
        length = rng.choice((2, 2, 2, 1, 1, 3, 3, 4)) if rng.random() < 0.98 else 0
        clause = [literal() for _ in range(length)]
        if kind in ("partial", "bounded") and rng.random() < 0.2:
            hard.append(clause)
        else:
            soft.append((1 if kind in ("boolean", "regular") else rng.randint(0, 9), clause))
    formula = Formula.from_clauses(hard=hard, soft=soft, ranges=ranges)
    return attrs.evolve(formula, top=rng.randint(1, 40)) if kind == "bounded" else formula


def formulas(kind):
    return st.randoms(use_true_random=False).map(lambda rng: random_formula(rng, kind))


def max_k_sat(seed, length, variables, clauses, heaviest=1, hard=0):
    rng = random.Random(seed)

    def clause():
        return [rng.choice((x, -x)) for x in rng.sample(range(1, variables + 1), length)]

    soft = [(rng.randint(1, heaviest), clause()) for _ in range(clauses)]
    return Formula.from_clauses(hard=[clause() for _ in range(hard)], soft=soft)


def pigeonhole(holes):
    """The clauses that place one pigeon more than there are holes, and those that part them."""
    placed = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    columns = zip(*placed, strict=True)
    return placed, [[-a, -b] for column in columns for a, b in combinations(column, 2)]
