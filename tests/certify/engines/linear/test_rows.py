"""`linear` on formulas with rows."""

import random
import re
from contextlib import nullcontext
from itertools import combinations
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certify
from certify import Status
from certify.cubes import division
from certify.engines.common.run import Run
from certify.engines.common.writer import StepWriter
from certify.engines.linear.integer import cuts, heuristics, root, tree
from certify.engines.linear.integer.program import Program
from certify.engines.linear.integer.separators import Schedule
from certify.engines.linear.integer.tiers import find_tiers
from formats import Problem, at_least, at_most
from formats.formulas.reading import load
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
    monkeypatch.setattr(root, "rounded", lambda simplex: None)
    monkeypatch.setattr(root.Root, "_try_tree", lambda self, work: None)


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


def fixed_charges(seed):
    """Two demands, each met by whole amounts from three sources that cost a charge to use."""
    rng, rows = random.Random(seed), []
    for used, amount in zip(range(1, 4), range(4, 7), strict=True):
        rows += [(rng.randint(5, 30), [(-1, used)], 0), (rng.randint(1, 4), [(-1, amount)], 0)]
        rows.append((HARD, [(rng.randint(3, 6), used), (-1, amount)], 0))
    for sources in (4, 5), (5, 6), (4, 5, 6):
        rows.append((HARD, [(1, each) for each in sources], rng.randint(1, 2 * len(sources))))
    return with_rows([(0, 1)] * 3 + [(0, 6)] * 3, rows)


def packings(seed):
    """The heaviest independent set of a dense graph, and a row that probing sees through."""
    rng, vertices = random.Random(seed), range(1, 9)
    edges = [pair for pair in combinations(vertices, 2) if rng.random() < 0.7]
    rows = [(HARD, [(-1, a), (-1, b)], -1) for a, b in edges]
    rows.append((HARD, [(-rng.randint(3, 9), vertex) for vertex in vertices], -11))
    rows += [(rng.randint(5, 9), [(1, vertex)], 1) for vertex in vertices]
    return with_rows([(0, 1)] * 8, rows)


def small_knapsacks(seed):
    return knapsacks(seed, 6, 2, heaviest=(5, 60, 10**6)[seed % 3], most=1 + seed % 2)


NO_PROBES = SimpleNamespace(
    failed=[],
    domain=None,
    open_literals=int,
    sweep=lambda last_tick: None,
    exclusive_pair=lambda row: None,
    implied_bounds=lambda *_: ([], {}),
)
WITHOUT = {
    "gomory_cuts": lambda *_: [],
    "knapsack_cuts": lambda *_: [],
    "zero_half_cuts": lambda *_: [],
    "Aggregator": lambda *_: SimpleNamespace(cuts=lambda *_: []),
    "Prober": lambda *_: NO_PROBES,
}


@pytest.mark.parametrize(
    ("separator", "family"),
    [
        ("gomory_cuts", small_knapsacks),
        ("knapsack_cuts", small_knapsacks),
        ("zero_half_cuts", small_knapsacks),
        ("Aggregator", fixed_charges),
        ("Prober", packings),
    ],
)
def test_each_kind_of_cut_is_found_and_certified(separator, family, monkeypatch, no_heuristics):
    for other in WITHOUT.keys() - {separator}:
        monkeypatch.setattr(cuts, other, WITHOUT[other])
    used = 0
    for seed in range(12):
        _, verdict, certificate = proved(formula := family(seed))
        assert verdict.optimum == optimum_by_enumeration(formula)
        used += b"{" in certificate
    assert used >= 3


def test_pairs_that_form_a_clique_become_one_row_before_any_cut(monkeypatch):
    monkeypatch.setattr(cuts.Cuts, "separate", lambda self: pytest.fail("no round is needed"))
    rows = [(HARD, [(-1, a), (-1, b)], -1) for a, b in combinations(range(1, 13), 2)]
    rows += [(10 + x, [(1, x)], 1) for x in range(1, 13)]
    run, verdict, _ = proved(with_rows([(0, 1)] * 12, rows))
    assert verdict.optimum == sum(range(11, 22)) and run.statistics["cuts"] == 1


def with_many_atoms(seed):
    """Short clauses and rows on thresholds, so that probing meets several on one variable."""
    rng, variables = random.Random(seed), range(1, 6)
    hidden = [None, *(rng.randint(0, 3) for _ in variables)]

    def literal():
        kind, shift = rng.choice([(at_least, 1), (at_most, 0)])
        return kind(rng.choice(variables), rng.randint(0, 2) + shift)

    clauses = [[literal(), literal()] for _ in range(20)]
    hard = [each for each in clauses if any(x.holds(hidden[x.variable]) for x in each)]
    soft = [(rng.randint(1, 9), [literal()]) for _ in range(12)]
    terms = [(rng.randint(1, 7), literal()) for _ in range(6)]
    row = HARD, terms, sum(a for a, x in terms if x.holds(hidden[x.variable]))
    return with_rows([(0, 3)] * 5, [row], hard, soft)


@pytest.mark.long
def test_probing_on_thresholds_gives_sound_cuts_on_the_columns_in_use(monkeypatch, no_heuristics):
    def keep(self, cut):
        assert set(cut.columns).isdisjoint(self.node.program.unlinked)
        kept.append(cut)
        return original(self, cut)

    original, kept = cuts.Cuts._keep, []
    monkeypatch.setattr(cuts.Cuts, "_keep", keep)
    assert all(is_right(with_many_atoms(seed)) for seed in range(60))
    assert sum(isinstance(cut.proof, list) and len(cut.proof) > 1 for cut in kept) > 10


def test_a_literal_that_fails_is_ruled_out_at_the_root(monkeypatch, no_heuristics):
    for other in WITHOUT.keys() - {"Prober"}:
        monkeypatch.setattr(cuts, other, WITHOUT[other])
    # The first needs the second and the third, which exclude each other.
    rows = [(HARD, [(-1, 1), (1, other)], 0) for other in (2, 3)]
    rows += [(HARD, [(-1, 2), (-1, 3)], -1), (7, [(1, 1)], 1)]
    run, verdict, _ = proved(with_rows([(0, 1)] * 3, rows))
    assert verdict.optimum == 7 and run.statistics.get("nodes", 0) <= 1


@pytest.fixture
def no_cuts(monkeypatch):
    for name, nothing in WITHOUT.items():
        monkeypatch.setattr(cuts, name, nothing)


def test_a_big_coefficient_is_tightened_so_that_no_branch_is_needed(no_cuts, no_heuristics):
    # Either of two tasks earns 5, and needs a machine that costs 8.
    rows = [(HARD, [(-1, 1), (-1, 2), (10**6, 3)], 0), (8, [(-1, 3)], 0)]
    rows += [(5, [(1, task)], 1) for task in (1, 2)]
    run, verdict, certificate = proved(with_rows([(0, 1)] * 3, rows))
    assert verdict.optimum == 8 and "nodes" not in run.statistics
    assert b"{1x1 1x2 -2x3 >= 1}" in certificate


def test_tightened_rows_on_shifted_ranges_agree_with_enumeration(no_cuts, no_heuristics):
    for seed in range(60):
        rng, rows = random.Random(seed), []
        ranges = [(low := rng.randint(-3, 3), low + rng.randint(0, 2)) for _ in range(5)]
        for _ in range(3):
            terms = [(rng.choice([-90, -6, -3, 3, 6, 90]), x) for x in rng.sample(range(1, 6), 3)]
            least = sum(a * ranges[x - 1][a < 0] for a, x in terms)
            rows.append((HARD, terms, least + rng.randint(1, 7)))
        for x, (low, high) in enumerate(ranges, 1):
            rows.append((rng.randint(1, 9), *rng.choice([([(1, x)], high), ([(-1, x)], -low)])))
        assert is_right(with_rows(ranges, rows))


def test_a_model_bounds_the_variable_that_is_minimised(no_cuts):
    # The largest cost of three assignments. Its relaxation spreads each over all the choices.
    rows = [(1, [(-1, 10)], 0)]
    for first, costs in (1, (4, 9, 7)), (4, (8, 5, 9)), (7, (9, 8, 6)):
        rows.append((HARD, [(1, first + k) for k in range(3)], 1))
        rows.append((HARD, [(1, 10), *((-cost, first + k) for k, cost in enumerate(costs))], 0))
    rows += [(HARD, [(-1, k), (-1, k + 3), (-1, k + 6)], -1) for k in (1, 2, 3)]
    rows.append((HARD, [(-2, 1), (-2, 5), (-2, 9), (1, 2)], -5))
    run, verdict, _ = proved(formula := with_rows([(0, 1)] * 9 + [(0, 20)], rows))
    assert verdict.optimum == optimum_by_enumeration(formula) and "nodes" not in run.statistics


def test_a_separator_that_gains_little_rests_longer_each_time():
    schedule = Schedule(["strong", "weak"])
    simplex = SimpleNamespace(rows_in_use=lambda: [7, 8], duals=[1.0, 0.01])
    turns = []
    for turn in range(12):
        for separator in schedule.due():
            separator.work, separator.violations = 10, {7 if separator.find == "strong" else 8: 0.5}
            turns += [turn] * (separator.find == "weak")
        schedule.judge(simplex)
    assert turns == [0, 2, 5, 10]
    assert [each.find for each in schedule.wake()] == ["weak"]


def test_a_bound_is_rounded_up_to_a_cost_that_a_model_can_have(no_cuts):
    # The relaxation gives 1048, and every cost is a multiple of 100.
    rows = [(100, [(-1, x)], 0) for x in range(1, 31)]
    rows.append((HARD, [(20 + x % 2, x) for x in range(1, 31)], 220))
    run, verdict, _ = proved(with_rows([(0, 1)] * 30, rows))
    assert verdict.optimum == 1100 and "nodes" not in run.statistics


def tiered(seed):
    """Knapsacks whose values are so many hundreds, and a little."""
    formula, rng = knapsacks(seed, 7, 2, most=1 + seed % 2), random.Random(seed)
    rows = [(HARD, each.row.terms, each.row.bound) for each in formula.rows[:2]]
    most = formula.range_of(1)[1]
    rows += [(100 * rng.randint(0, 3) + rng.randint(1, 9), [(1, x)], most) for x in range(1, 8)]
    return with_rows([(0, most)] * 7, rows)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_branch_on_a_tier_of_the_objective_is_certified(
    jobs, monkeypatch, no_cuts, no_heuristics
):
    monkeypatch.setattr(division, "open_workers", lambda *given: nullcontext(WorkersInTurn(*given)))
    used, divide = 0, division.Division(jobs=jobs, slices=(0, 0))
    for seed in range(8):
        _, verdict, certificate = proved(formula := tiered(seed), divide=divide)
        assert verdict.optimum == optimum_by_enumeration(formula)
        used += b"{" in certificate
    assert used >= 4


@pytest.mark.parametrize(
    ("prices", "tiers"),
    [
        ([100, 1, -100, 3, 0], [(100, {0: 1, 2: -1})]),
        ([2000, 2003, 1000, 1], [(1000, {0: 2, 1: 2, 2: 1})]),
        ([17, 23, 58, 41], []),
        ([0, 0], []),
    ],
)
def test_the_tiers_of_an_objective(prices, tiers):
    assert find_tiers(prices) == tiers


def test_each_level_of_priority_but_the_last_is_a_tier():
    problem = Problem()
    a, b, c = (problem.boolean(name) for name in "abc")
    problem.require(2 * a + 3 * b + 4 * c <= 6, "room")
    problem.maximize(2 * a + 3 * b, "first", priority=1)
    problem.minimize(7 * a - 14 * c, "second", priority=2)
    problem.minimize(a + b + c, "third", priority=3)
    program = Program(Run(load(problem), StepWriter(None)))
    assert list(program.tiers.values()) == [(16, {0: -2, 1: -3}), (4, {0: 1, 2: -2})]


def test_a_subtree_with_few_open_columns_gets_its_own_linear_program(monkeypatch, no_heuristics):
    monkeypatch.setattr(tree, "LEAST_WIDTH", 0)
    monkeypatch.setattr(tree, "SHRUNK", 0.8)
    assert all(is_right(knapsacks(seed, 9, 3)) for seed in range(4))


def test_highs_is_asked_for_models_in_a_long_run(monkeypatch):
    monkeypatch.setattr(heuristics, "HIGHS_AFTER_WITH_NO_MODEL", 0)
    for name in "dive", "search_nearby":
        monkeypatch.setattr(heuristics.Heuristics, name, heuristics.Heuristics.ask_highs)
    monkeypatch.setattr(root, "rounded", lambda simplex: None)
    monkeypatch.setattr(tree, "rounded", lambda simplex: pytest.fail("the tree needs no model"))
    monkeypatch.setattr(tree, "NODES_PER_ROUNDING", 10**9)
    assert is_right(knapsacks(4, 9, 2))


@pytest.mark.long
def test_only_the_cuts_that_are_cited_are_written():
    run, _, certificate = proved(knapsacks(1, 30, 3))
    assert 0 < len(set(re.findall(rb"assume (\d+){", certificate))) < run.statistics["cuts"]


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


def test_large_amounts_with_no_upper_bound_need_few_nodes():
    rows = [(HARD, [(3, 1), (7, 2)], 10**9 + 1), (HARD, [(5, 1), (2, 2)], 6 * 10**8 + 3)]
    rows += [(5, [(-1, 1)], 0), (6, [(-1, 2)], 0)]
    polls = iter(range(5000, -1, -1))
    _, verdict, _ = proved(with_rows([OPEN] * 2, rows), should_stop=lambda: not next(polls, 0))
    assert verdict.outcome != "bounds"


@pytest.mark.parametrize("weight", [HARD, 1])
def test_a_model_beyond_the_limit_on_values_is_an_error(weight):
    formula = with_rows([OPEN], [(weight, [(1, 1)], 5 * 10**9)])
    with pytest.raises(certify.EngineError, match="beyond 1000000000"):
        certify.solve(formula, engine="linear")


def test_a_maximised_objective_is_reported_in_its_own_terms(tmp_path):
    formula = knapsacks(1, 8, 1)
    result = certified(formula, tmp_path)
    assert result.status is Status.OPTIMUM
    assert result.lower == result.upper == result.optimum == optimum_by_enumeration(formula)
