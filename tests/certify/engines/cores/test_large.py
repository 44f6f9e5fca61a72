"""Formulas with many more variables than any one core concerns. Effort is counted, not timed."""

import random
from itertools import product
from operator import mul

from certify.engines.cores import driver, minimising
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


def test_minimising_easy_cores_does_not_assign_the_whole_formula_again_and_again(monkeypatch):
    ticks, trial = [], minimising.Minimiser.trial

    def counted(self, assumptions):
        before, answer = self.internal.work(), trial(self, assumptions)
        ticks.append(self.internal.work() - before)
        return answer

    monkeypatch.setattr(minimising.Minimiser, "trial", counted)
    formula = ring(25_000)
    assert certified(formula)[0].finished
    assert 0 < sum(ticks) < 10 * formula.size


def test_components_that_cost_nothing_in_the_first_model_are_not_searched():
    hard = [[x, x + 1] for x in range(1, 6000, 2)] + [[-5999, -6000]]
    soft = [(1, [x]) for x in range(1, 6001)]
    run, _ = certified(Formula.from_clauses(hard=hard, soft=soft))
    assert run.finished and run.cost == 1
    assert (run.statistics["parts"], run.statistics["strata"]) == (20, 1)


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


def test_a_wrong_early_decision_is_not_undone_one_level_at_a_time(monkeypatch):
    """Variable 1 must be true, which shows only after thousands of unrelated decisions."""
    engines, work = [], driver.Engine.work
    monkeypatch.setattr(
        driver.Engine, "work", lambda self: engines.append(self.internal) or work(self)
    )
    hard = [[-x, -x - 1] for x in range(1, 12_000)]
    hard += [
        [1, *map(mul, signs, (10_000, 10_010, 10_020))] for signs in product((1, -1), repeat=3)
    ]
    run, _ = certified(Formula.from_clauses(hard=hard, soft=[(1, [-5])]))
    assert run.cost == 0
    assert 0 < engines[0].solver.conflicts < 40
