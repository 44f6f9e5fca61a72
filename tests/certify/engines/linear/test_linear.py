import itertools
import random
import subprocess
import sys
from contextlib import nullcontext

import attrs
import highspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certify
from certify.cubes import division
from certify.engines import linear
from certify.engines.common.run import EngineError, Run
from certify.engines.common.writer import StepWriter
from certify.engines.linear import heuristics, root, simplex, tree
from checker import Outcome
from formats import Formula
from formats.values.weight import HARD
from tests.support.commands import ROOT
from tests.support.engines import WorkersInTurn, certified, prove, verdict_of
from tests.support.generate import KINDS, formulas, max_k_sat, random_formula
from tests.support.oracle import optimum


def proved(formula, **options):
    run, certificate = prove(formula, "linear", **options)
    verdict = verdict_of(formula, certificate)
    assert verdict, verdict.refusal
    assert certificate.startswith(b"maxcert 2" if b"weigh" in certificate else b"maxcert 1")
    assert run.finished == (verdict.outcome is not Outcome.BOUNDS)
    return run, verdict, certificate


def optimum_of(formula, **options):
    run, verdict, _ = proved(formula, **options)
    assert run.finished
    return verdict.optimum


def auction(seed, goods=25, bids=70):
    rng = random.Random(seed)
    bundles = [set(rng.sample(range(goods), rng.randint(2, 5))) for _ in range(bids)]
    pairs = itertools.combinations(enumerate(bundles, 1), 2)
    return Formula.from_clauses(
        hard=[[-a, -b] for (a, one), (b, other) in pairs if one & other],
        soft=[(rng.randint(80, 120) * len(each), [bid]) for bid, each in enumerate(bundles, 1)],
    )


def enlarged(formula, rng, bits):
    def large(weight):
        return weight if weight is HARD else (weight << rng.choice((0, bits))) + rng.randint(0, 1)

    return attrs.evolve(formula, weights=list(map(large, formula.weights)), top=large(formula.top))


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=40, deadline=None)
@given(data=st.data(), bits=st.sampled_from([0, 0, 38, 50, 60, 67]), rng=st.randoms())
def test_agrees_with_enumeration(kind, data, bits, rng):
    formula = enlarged(data.draw(formulas(kind)), rng, bits)
    assert optimum_of(formula) == optimum(formula)


@pytest.mark.parametrize("kind", KINDS)
def test_the_finest_division_agrees_with_another_engine(kind, monkeypatch):
    monkeypatch.setattr(division, "open_workers", lambda *a: nullcontext(WorkersInTurn(*a)))
    monkeypatch.setattr(root, "CUT_ROUNDS", 0)
    monkeypatch.setattr(root, "dive", lambda node, turn, poll: None)
    cubes = 0
    for seed in range(4):
        formula = random_formula(random.Random(seed), kind, variables=11, clauses=70)
        formula = attrs.evolve(formula, top=formula.top + 30)
        run, verdict, _ = proved(formula, divide=division.Division(jobs=2, slices=(0, 0)))
        assert run.finished and verdict.optimum == certify.solve(formula, engine="cores").optimum
        cubes += run.statistics.get("cubes", 0)
    assert cubes > 3 or kind not in ("boolean", "weighted")


@pytest.mark.parametrize("kind", KINDS)
def test_rows_can_be_dropped_at_every_node(kind, monkeypatch):
    monkeypatch.setattr(root, "ROW_AGE", 0)
    monkeypatch.setattr(tree, "ROW_AGE", 0)
    rng = random.Random(kind)
    for _ in range(15):
        formula = enlarged(random_formula(rng, kind), rng, 60)
        assert optimum_of(formula) == optimum(formula)


def test_a_relaxation_that_is_tight_needs_one_step():
    soft = [(3, [-1]), (4, [-2]), (5, [-3])]
    _, verdict, certificate = proved(Formula.from_clauses(hard=[[1, 2], [2, 3]], soft=soft))
    assert verdict.optimum == 4 and certificate.startswith(b"maxcert 2\n")
    assert certificate.count(b"assume") == 1 and b"count" not in certificate


def test_a_clique_is_a_count():
    hard = [[-a, -b] for a, b in itertools.combinations(range(1, 9), 2)]
    run, verdict, certificate = proved(
        Formula.from_clauses(hard=hard, soft=[(100 + x, [x]) for x in range(1, 9)])
    )
    assert verdict.optimum == sum(range(101, 108)) and "nodes" not in run.statistics
    assert b"count x9 -1 -2 -3 -4 -5 -6 -7 -8\n" in certificate


def test_odd_cycles_are_cut_off():
    hard = [[-7 * c - x - 1, -7 * c - (x + 1) % 7 - 1] for c in range(6) for x in range(7)]
    run, verdict, _ = proved(
        Formula.from_clauses(hard=hard, soft=[(10, [x]) for x in range(1, 43)])
    )
    assert (verdict.optimum, run.statistics["cuts"]) == (240, 6) and "nodes" not in run.statistics


def test_a_stop_certifies_the_least_bound_of_the_open_nodes():
    formula = auction(1)
    best, lowers = certify.solve(formula, engine="search").optimum, []
    for polls in 3, 6, 12, 25, 40, 60, 90, 10**6:
        answers = iter([False] * polls)
        _, verdict, _ = proved(formula, should_stop=lambda answers=answers: next(answers, True))
        lowers.append(verdict.lower)
    assert max(lowers) == lowers[-1] == best and len(set(lowers)) > 3


@pytest.mark.parametrize("fault", ["duals", "point", "ending"])
def test_a_lying_lp_solver_costs_only_time(monkeypatch, fault):
    rng, fetch, solve = random.Random(0), simplex.Simplex.fetch, simplex.Simplex.solve

    def wrong_fetch(self):
        fetch(self)
        noise = 0, -1, 1, 1, 3, 1e30, float("nan")
        if fault == "duals":
            self.duals = [dual * rng.choice(noise) + rng.random() for dual in self.duals]
        elif fault == "point":
            self.point[::2] = [rng.choice((0, 0.5, 1)) for _ in self.point[::2]]
            self.point[1::2] = 1 - self.point[::2]

    def wrong_solve(self, *arguments):
        ending = solve(self, *arguments)
        return rng.choice(list(simplex.Ending)) if fault == "ending" else ending

    monkeypatch.setattr(simplex.Simplex, "fetch", wrong_fetch)
    monkeypatch.setattr(simplex.Simplex, "solve", wrong_solve)
    for kind in KINDS:
        formula = random_formula(rng, kind, variables=4, clauses=20)
        assert optimum_of(formula) == optimum(formula)


def test_two_jobs_share_the_tree(tmp_path):
    formula = auction(2, 40, 130)
    shared = certified(formula, tmp_path, engine="linear", jobs=2)
    assert shared.statistics["nodes"] > 1
    assert shared.optimum == certified(formula, tmp_path, engine="linear").optimum


USER_OF_HIGHS = """
import highspy, certify, formats
def runs_on_two_threads():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 2)
    return highs.run() != highspy.HighsStatus.kError
formula = formats.Formula.from_clauses(hard=[[1, 2], [2, 3]], soft=[(x, [-x]) for x in (1, 2, 3)])
for _ in range(2):
    result = certify.solve(formula, engine="linear")
    print(result.optimum, result.statistics["iterations"] > 0, runs_on_two_threads())
"""


def test_a_program_keeps_its_own_choice_of_threads_for_highs():
    done = subprocess.run([sys.executable, "-c", USER_OF_HIGHS], cwd=ROOT, capture_output=True)
    assert done.stdout.decode().splitlines() == ["2 True True"] * 2, done.stderr


def test_a_trial_gives_up_where_the_relaxation_is_weak():
    with pytest.raises(EngineError, match="relaxation is weak"):
        prove(max_k_sat(1, 3, 40, 600), "linear", trial=True)
    assert prove(auction(1), "linear", trial=True)[0].finished


def test_a_trial_gives_up_where_a_rival_is_far_ahead():
    formula = auction(1, goods=40, bids=150)
    run = Run(formula, StepWriter(None))
    run.offer(certify.solve(formula).model)
    run.rivals_bound = run.cost - 1
    with pytest.raises(EngineError, match="far better"):
        linear.prove(run, divide=division.Division(), trial=True)


def test_a_dive_heeds_a_stop_at_each_step(monkeypatch):
    descents, descend = [], heuristics._descend

    def counted(node, literal):
        descents.append(literal)
        return descend(node, literal)

    monkeypatch.setattr(heuristics, "_descend", counted)
    run, _, _ = proved(auction(1, goods=40, bids=150), should_stop=lambda: bool(descents))
    assert not run.finished and len(descents) <= 2


def test_a_count_that_highs_does_not_have_is_0():
    class Failed:
        def getInfoValue(self, name):
            return highspy.HighsStatus.kWarning, 2017248809

    assert highspy.Highs().getInfoValue("simplex_iteration_count")[0] != highspy.HighsStatus.kOk
    assert simplex.info_value(Failed(), "simplex_iteration_count") == 0
