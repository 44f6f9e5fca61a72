"""The engine against enumeration, with every certificate replayed by the checker."""

import io
import math
import random
import re
from itertools import combinations, count, groupby, product

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.engines import eliminate
from certify.engines.common.run import EngineError, Run
from certify.engines.common.writer import StepWriter
from certify.engines.eliminate import driver
from checker.verdict import Outcome
from formats.values.formula import Formula
from formats.values.literal import at_least, at_most
from formats.values.weight import HARD
from tests.support import engines, oracle
from tests.support.generate import KINDS, formulas, random_formula

examples = settings(max_examples=40, deadline=None)


def proved(formula, **options):
    """The optimum that the checker accepts, or None for unsatisfiable, and the Run."""
    run, certificate = engines.prove(formula, "eliminate", **options)
    verdict = engines.verdict_of(formula, certificate)
    assert verdict.outcome in (Outcome.OPTIMUM, Outcome.UNSATISFIABLE), verdict
    words = [line.split()[0] for line in certificate.splitlines()[1:-1]]
    assert set(words) <= {b"resolve", b"merge", b"model"}
    assert words.count(b"resolve") == run.statistics["resolutions"]
    assert words.count(b"merge") == run.statistics["merges"]
    return verdict.optimum, run


@pytest.mark.parametrize("kind", KINDS)
@examples
@given(data=st.data())
def test_proves_the_optimum(kind, data):
    formula = data.draw(formulas(kind))
    assert proved(formula)[0] == oracle.optimum(formula)


@pytest.mark.parametrize("kind", KINDS)
@examples
@given(data=st.data())
def test_any_order_or_start_of_one_gives_the_optimum(kind, data):
    formula = data.draw(formulas(kind))
    order = data.draw(st.permutations(range(1, formula.variables + 1)))
    order = order[: data.draw(st.integers(0, len(order)))]
    assert proved(formula, order=order)[0] == oracle.optimum(formula)


def boxes(rng, variables, values, clauses, hard_share):
    """Clauses that are never tautologies, so that saturation has much to do."""
    hard, soft = [], []
    for _ in range(clauses):
        clause = []
        for x in rng.sample(range(1, variables + 1), rng.randint(2, min(3, variables))):
            low = rng.randrange(values)
            high = min(values - 1, low + rng.randrange(max(1, values // 2)))
            clause += [at_most(x, low - 1), at_least(x, high + 1)]
        if rng.random() < hard_share:
            hard.append(clause)
        else:
            soft.append((rng.randint(1, 50), clause))
    ranges = dict.fromkeys(range(1, variables + 1), (0, values - 1))
    return Formula.from_clauses(hard=hard, soft=soft, ranges=ranges)


def band(variables, reach=5):
    rng = random.Random(0)
    soft = [
        (rng.randint(1, 9), [rng.choice((x, -x)) for x in rng.sample(range(at, at + reach), 2)])
        for at in range(1, variables - reach + 2)
        for _ in range(6)
    ]
    return Formula.from_clauses(soft=soft)


def clique(variables):
    pairs = list(combinations(range(1, variables + 1), 2))
    return Formula.from_clauses(soft=[(1, [s * x, s * y]) for x, y in pairs for s in (1, -1)])


@pytest.mark.parametrize("hard_share", [0, 0.1, 0.5, 1])
@pytest.mark.parametrize(("variables", "values", "clauses"), [(9, 2, 70), (4, 5, 90), (2, 30, 120)])
def test_crowded_buckets(variables, values, clauses, hard_share):
    formula = boxes(random.Random(1), variables, values, clauses, hard_share)
    assert proved(formula)[0] == oracle.optimum(formula)


def test_a_soft_clause_that_a_resolvent_makes_hard_meets_the_other_hard_ones():
    hard = [[at_least(1, 1)], [at_most(1, 0), at_least(1, 2)], [at_most(1, 1)]]
    formula = Formula.from_clauses(hard=hard, soft=[(1, [at_least(1, 2)])], ranges={1: (0, 2)})
    assert proved(formula)[0] is None


@examples
@given(formulas("partial") | formulas("weighted regular"), st.sampled_from([2**61, 2**64, 10**200]))
def test_huge_weights_stay_exact(formula, scale):
    weights = [w if w is HARD else w * scale + i for i, w in enumerate(formula.weights)]
    formula = attrs.evolve(formula, weights=weights)
    assert proved(formula)[0] == oracle.optimum(formula)


@examples
@given(formulas("boolean"), st.randoms(use_true_random=False))
def test_steps_stay_within_theorem_12(formula, rng):
    n, m = formula.variables, len(formula)
    run, _ = engines.prove(formula, "eliminate", order=rng.sample(range(1, n + 1), n))
    assert run.finished
    assert run.statistics["resolutions"] <= n * m * 2**n


def test_the_pivots_follow_the_order_as_in_corollary_11():
    order = [3, 6, 1, 5, 2, 4]
    _, certificate = engines.prove(clique(6), "eliminate", order=order)
    pivots = [int(x) for x in re.findall(rb"^resolve x(\d+)", certificate, re.MULTILINE)]
    assert [pivot for pivot, _ in groupby(pivots)] == order


def test_a_range_costs_no_more_than_its_thresholds():
    def spread(gap):
        soft = [(3, [at_least(1, 2 * gap)]), (4, [at_most(1, gap), at_least(2, gap)])]
        soft.append((5, [at_most(2, -gap)]))
        return Formula.from_clauses(soft=soft, ranges=dict.fromkeys((1, 2), (-gap, 3 * gap)))

    (small, narrow), (large, wide) = proved(spread(1)), proved(spread(200_000))
    assert small == large == 3
    assert wide.statistics == narrow.statistics


def test_the_widest_scope_that_fits():
    soft = [(1, [-x]) for x in range(1, 33)]
    optimum, run = proved(Formula.from_clauses(hard=[range(1, 33)], soft=soft))
    assert (optimum, run.statistics["width"]) == (1, 31)


def test_steps_grow_linearly_at_fixed_width():
    short, long = (engines.prove(band(n), "eliminate")[0].statistics for n in (200, 2000))
    assert long["width"] <= 5
    assert long["resolutions"] <= 12 * short["resolutions"]


def test_without_a_certificate_the_work_is_the_same():
    logged, _ = engines.prove(band(50), "eliminate")
    silent = Run(band(50), StepWriter(None))
    eliminate.prove(silent)
    assert (silent.lower, silent.model) == (logged.lower, logged.model)
    assert silent.statistics == logged.statistics
    assert silent.proof.size() == 0


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=20, deadline=None)
@given(data=st.data())
def test_starting_from_any_model(kind, data):
    formula = data.draw(formulas(kind))
    model = data.draw(st.sampled_from(list(oracle.assignments(formula))))
    assert proved(formula, model=model)[0] == oracle.optimum(formula)


def test_a_model_that_meets_the_lower_bound_ends_the_work():
    optimum, run = proved(Formula.from_clauses(hard=[range(1, 50)]), model=[1] * 49)
    assert (optimum, run.statistics["resolutions"]) == (0, 0)


def stop_at(poll):
    polls = count()
    return lambda: next(polls) >= poll


@pytest.mark.parametrize("kind", KINDS)
def test_stopping_at_any_poll_leaves_valid_bounds(kind):
    for seed in range(5):
        formula = random_formula(random.Random(seed), kind, variables=4, clauses=24)
        optimum = oracle.optimum(formula)
        for poll in count():
            run, certificate = engines.prove(formula, "eliminate", stop_at(poll))
            verdict = engines.verdict_of(formula, certificate)
            if run.finished:
                assert verdict.verified and verdict.optimum == optimum
                break
            assert (verdict.outcome, verdict.lower) == (Outcome.BOUNDS, run.lower)
            assert optimum is None or run.lower <= optimum


def test_stopping_inside_a_bucket():
    run, certificate = engines.prove(clique(20), "eliminate", stop_at(1))
    assert set(re.findall(rb"^resolve (x\d+)", certificate, re.MULTILINE)) == {b"x1"}
    assert not run.finished
    assert engines.verdict_of(clique(20), certificate).outcome is Outcome.BOUNDS


def test_stopping_while_ordering_counts_the_empty_clauses():
    formula = Formula.from_clauses(soft=[(7, []), *[(1, range(1, 21))] * 500])
    run, certificate = engines.prove(formula, "eliminate", stop_at(0))
    assert "width" not in run.statistics
    assert engines.verdict_of(formula, certificate).lower == 7


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        ([1, 4], "names 4, but the variables are 1 to 3"),
        ([0], "names 0, but"),
        ([-1], "names -1, but"),
        (["1"], "names '1', but"),
        ([2, 1, 2], "names variable 2 twice"),
    ],
)
def test_a_wrong_order_is_refused(order, cause):
    with pytest.raises(EngineError, match=cause):
        engines.prove(clique(3), "eliminate", order=order)


@pytest.mark.parametrize(
    ("formula", "order", "width"),
    [
        (clique(33), None, "32"),
        (Formula.from_clauses(hard=[range(1, 100_001)]), None, "at least 99999"),
        (Formula.from_clauses(hard=[[1, x] for x in range(2, 50)]), [1], "48"),
        (boxes(random.Random(0), 9, 40, 400, 0), None, "8"),
    ],
)
def test_a_wide_formula_is_refused_with_its_width_before_any_step(formula, order, width):
    run = Run(formula, StepWriter(io.BytesIO()))
    with pytest.raises(EngineError, match=f"too wide.* width {width},"):
        eliminate.prove(run, order)
    assert run.proof.size() == 0


@pytest.mark.parametrize(
    ("limit", "value", "cause"),
    [("MOST_BYTES", 1 << 20, "1 MB of memory"), ("MOST_BOXES", 100, "clauses on one variable")],
)
def test_clauses_that_outgrow_a_limit_are_refused(monkeypatch, limit, value, cause):
    monkeypatch.setattr(driver, limit, value)
    with pytest.raises(EngineError, match=f"too wide.* width 24,.*{cause}"):
        engines.prove(clique(25), "eliminate")


def test_an_estimate_gives_an_order_that_prove_follows():
    formula = band(60)
    found = driver.estimate(formula, 10**6)
    assert sorted(found.order) == list(range(1, 61))
    _, certificate = engines.prove(formula, "eliminate")
    run, again = engines.prove(formula, "eliminate", order=found.order)
    assert (run.statistics["width"], again) == (found.width, certificate)


def test_an_estimate_keeps_to_its_budget():
    size = len(clique(10)) + sum(2**scope for scope in range(1, 11))
    assert driver.estimate(clique(10), size) == driver.Estimate((*range(1, 11),), 9, size)
    assert driver.estimate(clique(10), size - 1) is None
    assert driver.estimate(clique(10), 0) is None
    assert driver.estimate(clique(40), math.inf) is None
    assert driver.estimate(band(5000), math.inf, should_stop=lambda work: True) is None


def test_the_order_heeds_the_number_of_values():
    # On this cycle, joining the two Boolean variables is cheap and joining the others is not.
    soft = [
        (1, [x, at_most(y, value - 1), at_least(y, value + 1)])
        for x, y, value in product((1, 2), (3, 4), range(50))
    ]
    formula = Formula.from_clauses(soft=soft, ranges={3: (0, 49), 4: (0, 49)})
    assert driver.estimate(formula, math.inf).order[0] == 3
