"""Formulas with many more variables than any one core concerns. Effort is counted, not timed."""

import random

from formats import Formula
from tests.certify.engines.cores.test_engine import certified, random_clause


def ring(variables):
    """Hard clauses on near variables, which all zeros satisfy, and some opposite soft units."""
    rng, hard, soft = random.Random(1), [], []
    for first in range(1, variables + 1):
        for _ in range(3):
            near = (first + rng.randrange(1, 50)) % variables + 1
            far = (first + rng.randrange(50, 900)) % variables + 1
            hard.append([-first, near, rng.choice((far, -far))])
    for variable in rng.sample(range(1, variables), 30):
        soft += [(rng.randrange(1, 9), [variable]), (rng.randrange(1, 9), [-variable])]
    return Formula.from_clauses(hard=hard, soft=soft)


def test_easy_cores_of_a_large_formula_cost_few_passes_over_it():
    formula = ring(40_000)
    run, _ = certified(formula)
    assert run.finished
    assert run.work < 700 * formula.size


def test_lemmas_that_were_learned_without_a_backjump_are_proved():
    """Thousands of unrelated assumptions lie between those that each conflict concerns."""
    rng, early, between = random.Random(2), 20, 6000

    def spread(literal):
        return literal if abs(literal) <= early else literal + between * (1 if literal > 0 else -1)

    hard = [random_clause(rng, 60, 3) for _ in range(220)]
    soft = [(1, [-x]) for x in range(1, 61)]
    expected, _ = certified(Formula.from_clauses(hard=hard, soft=soft))
    joined = [[-1, -x] for x in range(early + 1, early + between + 1)]
    wide = Formula.from_clauses(
        hard=[list(map(spread, clause)) for clause in hard] + joined,
        soft=[(1, [-x]) for x in range(1, 61 + between)],
    )
    run, _ = certified(wide)
    assert run.finished and run.cost == expected.cost
    assert run.statistics["lemmas written"] > 0
