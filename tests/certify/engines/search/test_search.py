import random
from itertools import combinations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.engines.common.run import EngineError
from certify.engines.search.inference import INFERENCES
from checker import Outcome
from formats import Formula
from formats.values.literal import at_least, at_most
from tests.support.engines import prove, verdict_of
from tests.support.generate import KINDS, formulas, max_k_sat, random_formula
from tests.support.oracle import optimum


def certified_optimum(formula, **options):
    _, certificate = prove(formula, "search", **options)
    verdict = verdict_of(formula, certificate)
    assert verdict.outcome in (Outcome.OPTIMUM, Outcome.UNSATISFIABLE), verdict.refusal
    return verdict.optimum


@pytest.mark.parametrize("inference", INFERENCES)
@given(st.sampled_from(KINDS).flatmap(formulas))
@settings(max_examples=40, deadline=None)
def test_agrees_with_enumeration(inference, formula):
    assert certified_optimum(formula, inference=inference) == optimum(formula)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(6))
def test_all_variants_certify_one_optimum_beyond_enumeration(kind, seed):
    rng = random.Random(seed)
    formula = random_formula(rng, kind, variables=12, clauses=45 if kind == "bounded" else 70)
    assert len({certified_optimum(formula, inference=name) for name in INFERENCES}) == 1


@pytest.mark.parametrize("seed", range(4))
def test_each_stronger_variant_visits_fewer_nodes(seed):
    formula = max_k_sat(seed, 2, 24, 200)
    names = ["UP", "NRES0", "NRES1", "MaxSat12", "MaxSatz"]
    nodes = [prove(formula, "search", inference=name)[0].statistics["nodes"] for name in names]
    assert nodes == sorted(nodes, reverse=True)
    assert nodes[0] > 20 * nodes[-1]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("shape", [(2, 60, 600), (2, 50, 500, 9, 30), (3, 30, 400, 3)])
def test_deep_searches_verify(seed, shape):
    # Only trees of hundreds of nodes make lemmas and cycles compete for one clause.
    formula = max_k_sat(seed, *shape)
    assert certified_optimum(formula) == certified_optimum(formula, inference="MaxSatz")


def spin_glass(seed, sides, heaviest=1):
    """A torus whose edges each ask, at random, that their ends be equal or that they differ."""
    rng = random.Random(seed)
    spins = {site: spin for spin, site in enumerate(product(*map(range, sides)), 1)}
    soft = []
    for (site, spin), (axis, side) in product(spins.items(), enumerate(sides)):
        neighbour = spins[(*site[:axis], (site[axis] + 1) % side, *site[axis + 1 :])]
        weight, other = rng.randint(1, heaviest), rng.choice((neighbour, -neighbour))
        soft += [(weight, [spin, other]), (weight, [-spin, -other])]
    return Formula.from_clauses(soft=soft)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shape", [((6, 6), 1), ((6, 6), 1000), ((4, 4, 2), 1), ((4, 4, 2), 9)])
def test_resolving_squares_keeps_the_optimum(seed, shape):
    formula = spin_glass(seed, *shape)
    assert certified_optimum(formula) == certified_optimum(formula, inference="MaxSatz")


@pytest.mark.parametrize(("sides", "most"), [((10, 10), 1500), ((4, 4, 4), 1500)])
def test_lattices_without_triangles_have_small_trees(sides, most):
    runs = [prove(spin_glass(seed, sides), "search")[0] for seed in range(4)]
    assert sum(run.statistics["nodes"] for run in runs) < most


def cost_tables(seed, variables, values, tables, forbidden=0.0):
    """Random binary cost tables, with a clause for each entry. Some entries may be hard."""
    rng = random.Random(seed)
    hard, soft = [], []
    for scope in rng.sample(list(combinations(range(1, variables + 1), 2)), tables):
        for entry in product(range(values), repeat=2):
            clause = []
            for variable, value in zip(scope, entry, strict=True):
                clause += [at_most(variable, value - 1), at_least(variable, value + 1)]
            if rng.random() < forbidden:
                hard.append(clause)
            else:
                soft.append((rng.randint(0, 3), clause))
    ranges = dict.fromkeys(range(1, variables + 1), (0, values - 1))
    return Formula.from_clauses(hard=hard, soft=soft, ranges=ranges)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("forbidden", [0, 0.2])
@pytest.mark.parametrize("shape", [(12, 3, 40), (7, 6, 15), (4, 12, 6)])
def test_resolving_intervals_keeps_the_optimum(seed, forbidden, shape):
    formula = cost_tables(seed, *shape, forbidden)
    assert certified_optimum(formula) == certified_optimum(formula, inference="UP")


def test_cost_tables_have_small_trees():
    runs = [prove(cost_tables(seed, 30, 3, 120), "search")[0] for seed in range(3)]
    assert sum(run.statistics["nodes"] for run in runs) < 500


def test_the_default_uses_every_kind_of_inference():
    formula = max_k_sat(1, 3, 30, 400, heaviest=9, hard=20)
    _, certificate = prove(formula, "search")
    for word in b"\nchain ", b"\nmerge ", b"\nharden ", b"\nfix ", b"\ncore ", b" [", b"\nclose ":
        assert word in certificate
    assert verdict_of(formula, certificate).outcome is Outcome.OPTIMUM


def test_a_hard_clause_absorbs_its_extensions():
    formula = Formula.from_clauses(
        hard=[[1, 2]],
        soft=[(1, [1, 2, 3]), (1, [-1]), (1, [-2]), (1, [-1, 3]), (1, [-2, 3]), (1, [-3])],
    )
    _, certificate = prove(formula, "search", inference="UP")
    assert b"absorb 2 by 1" in certificate
    assert verdict_of(formula, certificate).optimum == 2


def test_a_unit_that_dominates_a_long_clause_stays_within_the_checkers_room():
    rng = random.Random(0)
    soft = [(1, [rng.choice((x, -x)) for x in rng.sample(range(1, 13), 3)]) for _ in range(200)]
    dominated = [(5, [13]), (1, [-13, *range(14, 2014)])]
    expected = certified_optimum(Formula.from_clauses(soft=soft))
    assert certified_optimum(Formula.from_clauses(soft=soft + dominated)) == expected


@pytest.mark.parametrize("polls", [3, 20, 150])
def test_a_stop_leaves_valid_bounds(polls):
    formula = max_k_sat(3, 2, 100, 1000)
    answers = iter([False] * polls)
    run, certificate = prove(formula, "search", should_stop=lambda: next(answers, True))
    verdict = verdict_of(formula, certificate)
    assert verdict.outcome is Outcome.BOUNDS
    assert 0 < verdict.lower < verdict.upper == run.cost


def test_weights_beyond_the_compiled_range_are_refused_with_a_way_out():
    formula = Formula.from_clauses(soft=[(2**62, [1]), (2**62, [-1])])
    with pytest.raises(EngineError, match=r"2\^56 .* cores and eliminate"):
        prove(formula, "search")


def test_weights_at_the_edge_of_the_range_are_exact():
    formula = Formula.from_clauses(soft=[(2**55, [1]), (2**55 - 1, [-1])])
    assert certified_optimum(formula) == 2**55 - 1
