"""`linear` on formulas with rows."""

import random
from contextlib import nullcontext

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certify
from certify import Status
from certify.cubes import division
from certify.engines.linear.integer import cuts, heuristics, root
from formats import at_least
from formats.limits import UNBOUNDED
from formats.values.formula import Objective
from formats.values.weight import HARD
from tests.support.engines import WorkersInTurn, certified, prove, verdict_of
from tests.support.rows import optimum_by_enumeration, random_row_formula, with_rows


def proved(formula, **options):
    run, certificate = prove(formula, "linear", **options)
    verdict = verdict_of(formula, certificate, replay="reference")
    assert verdict, f"{verdict.refusal}\n{certificate.decode()}"
    return run, verdict, certificate


def is_right(formula, **options):
    _, verdict, _ = proved(formula, **options)
    return verdict.outcome != "bounds" and verdict.optimum == optimum_by_enumeration(formula)


def knapsacks(seed, items, sacks, heaviest=60, most=1):
    """Strongly correlated values, so that the relaxation is fractional and cuts are found."""
    rng, variables = random.Random(seed), range(1, items + 1)
    sizes = [[rng.randint(1, heaviest) for _ in variables] for _ in range(sacks)]
    values = [sum(column) // sacks + rng.randint(1, 9) for column in zip(*sizes, strict=True)]
    rows = [
        (HARD, [(-size, x) for x, size in enumerate(each, 1)], -most * sum(each) // 2)
        for each in sizes
    ]
    rows += [(value, [(1, x)], most) for x, value in enumerate(values, 1)]
    return with_rows([(0, most)] * items, rows, objective=Objective(True, most * sum(values)))


@pytest.fixture
def no_heuristics(monkeypatch):
    """So that small formulas reach the cuts and the tree."""
    monkeypatch.setattr(heuristics.Heuristics, "attempt", lambda self, method: None)
    monkeypatch.setattr(root, "round_solution", lambda node: False)


@pytest.mark.parametrize("largest", [3, 40, 2**30, 2**70])
@settings(max_examples=120, deadline=None)
@given(rng=st.randoms(use_true_random=False))
def test_it_agrees_with_enumeration(largest, rng):
    assert is_right(random_row_formula(rng, largest))


@pytest.mark.long
@pytest.mark.parametrize("largest", [3, 40, 2**30, 2**70])
def test_cuts_and_the_tree_agree_with_enumeration(largest, no_heuristics):
    rng = random.Random(largest)
    assert all(is_right(random_row_formula(rng, largest)) for _ in range(150))


@pytest.mark.parametrize("family", ["gomory_cuts", "knapsack_cuts", "zero_half_cuts"])
def test_each_kind_of_cut_is_found_and_certified(family, monkeypatch, no_heuristics):
    for other in {"gomory_cuts", "knapsack_cuts", "zero_half_cuts"} - {family}:
        monkeypatch.setattr(cuts, other, lambda *_: [])
    used = 0
    for seed in range(12):
        formula = knapsacks(seed, 6, 2, heaviest=(5, 60, 10**6)[seed % 3], most=1 + seed % 2)
        _, verdict, certificate = proved(formula)
        assert verdict.optimum == optimum_by_enumeration(formula)
        used += b"{" in certificate
    assert used >= 3


@pytest.mark.long
def test_only_the_cuts_that_are_cited_are_written():
    run, _, certificate = proved(knapsacks(1, 30, 3))
    assert 0 < certificate.count(b"{") // 2 < run.statistics["cuts"]


def test_cubes_of_other_workers_join_into_one_proof(monkeypatch, no_heuristics):
    monkeypatch.setattr(division, "open_workers", lambda *given: nullcontext(WorkersInTurn(*given)))
    formula = knapsacks(2, 14, 4)
    run, verdict, _ = proved(formula, divide=division.Division(jobs=2, slices=(0, 0)))
    assert run.statistics["cubes"] > 3 and verdict.optimum == proved(formula)[1].optimum


@pytest.mark.long
@pytest.mark.parametrize("polls", [0, 1, 3, 10, 30, 100, 300])
def test_a_stop_at_any_point_certifies_true_bounds(polls):
    formula, answers = knapsacks(3, 25, 5), iter([False] * polls)
    _, verdict, _ = proved(formula, should_stop=lambda: next(answers, True))
    optimum = proved(formula)[1].optimum
    assert (verdict.lower or 0) <= optimum <= verdict.upper


OPEN, FREE = (0, UNBOUNDED), (-UNBOUNDED, UNBOUNDED)


@pytest.mark.parametrize(
    ("ranges", "rows", "optimum"),
    [
        # A cost on each unit, and no upper bound.
        ([OPEN] * 2, [(HARD, [(3, 1), (7, 2)], 100), (5, [(-1, 1)], 0), (11, [(-1, 2)], 0)], 158),
        # A surplus that costs nothing, and a free variable that an equation defines.
        (
            [OPEN, OPEN, FREE],
            [
                (HARD, [(3, 1), (-7, 2), (1, 3)], 11),
                (HARD, [(-3, 1), (7, 2), (-1, 3)], -11),
                (HARD, [(-2, 3)], 3),
                (1, [(-1, 1)], 0),
            ],
            5,
        ),
        # Each unit of a miss costs, on a row that can be exceeded.
        ([FREE], [(2, [(1, 1)], 10), (3, [(-2, 1)], -9)], 12),
        ([OPEN], [(HARD, [(1, at_least(1, 500))], 1), (1, [(-1, 1)], 0)], 500),
        ([FREE, FREE], [(HARD, [(1, 1), (-1, 2)], 1), (HARD, [(-1, 1), (1, 2)], 0)], None),
        ([FREE, FREE], [(HARD, [(2, 1), (-2, 2)], 1), (HARD, [(-2, 1), (2, 2)], -1)], None),
        ([(0, 10**9)], [(HARD, [(33333333, 1)], 10**8), (1, [(-1, 1)], 0)], 4),
    ],
)
def test_open_and_wide_ranges(ranges, rows, optimum):
    _, verdict, _ = proved(with_rows(ranges, rows))
    assert verdict.outcome != "bounds" and verdict.optimum == optimum


def test_a_model_beyond_the_limit_on_values_is_an_error():
    formula = with_rows([OPEN], [(HARD, [(1, 1)], 5 * 10**9)])
    with pytest.raises(certify.EngineError, match="beyond 1000000000"):
        certify.solve(formula, engine="linear")


def test_a_maximised_objective_is_reported_in_its_own_terms(tmp_path):
    formula = knapsacks(1, 8, 1)
    result = certified(formula, tmp_path)
    assert result.status is Status.OPTIMUM
    assert result.lower == result.upper == result.optimum == optimum_by_enumeration(formula)
