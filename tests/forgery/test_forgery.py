"""A short, seeded share of the campaign."""

import random
from collections import Counter

import attrs
import pytest

from checker import Outcome, Verdict
from checker.kernel import conclusions
from formats.proofs import steps
from tests.checker.kernel.case import certificate, formula, run
from tests.checker.kernel.cases import CASES
from tests.forgery.campaign import campaign
from tests.forgery.forgeries import AUTHORS, ROW_AUTHORS, forgeries, small_formula
from tests.forgery.judge import Truth, judge
from tests.forgery.moves import MOVES
from tests.forgery.walk import Walk

EACH_AUTHOR = pytest.mark.parametrize("author", sorted(set(AUTHORS)))


@EACH_AUTHOR
def test_no_false_verdict_and_no_disagreement(author):
    count = 350 if author in ROW_AUTHORS else 2500 if author == "walk" else 800
    counts, faults = campaign(count, "quick", [author], 0)
    assert not faults, faults[0]
    for kind in ("swap steps", "alter number", "weaker formula", "worse model"):
        assert counts[author, kind, True] and counts[author, kind, False], kind


@pytest.mark.long
@pytest.mark.parametrize("author", ["search", "walk", "walk with rows"])
def test_two_jobs_agree_with_one(author):
    counts, faults = campaign(40, "parallel", [author], parallel_share=0.4)
    assert not faults, faults[0]
    assert counts.total() >= 40


@pytest.mark.long
@EACH_AUTHOR
def test_a_certificate_cut_at_any_byte_proves_nothing_false(author, tmp_path):
    rng = random.Random(author)
    samples = [next(forgeries(rng, author)) for _ in range(8)]
    _, truth, whole = max(samples, key=lambda each: len(each[2]) * (len(each[2]) < 500))
    assert judge(truth, whole, tmp_path / "whole.mcert")
    for length in range(len(whole) - 1):
        assert not judge(truth, whole[:length], tmp_path / "cut.mcert")


def test_a_formula_whose_optimum_fell_is_never_verified(tmp_path):
    rng, tried = random.Random(0), 0
    while tried < 30:
        (_, first, _), *others = forgeries(rng, rng.choice(AUTHORS))
        for kind, truth, text in others:
            if kind == "weaker formula" and truth.optimum != first.optimum:
                verdict = judge(truth, text, tmp_path / "kept.mcert")
                assert verdict.outcome in (Outcome.REFUSED, Outcome.BOUNDS)
                tried += 1


def test_random_walks_use_every_step_and_reach_every_conclusion():
    rng, accepted, refused = random.Random(0), Counter(), 0
    for _ in range(250):
        walk = Walk(rng, small_formula(rng))
        walk.wander(20)
        accepted.update(map(steps.keyword, walk.accepted))
        refused += len(walk.misses)
        walk.finish(search=rng.random() < 0.5)
        accepted[type(walk.accepted[-1])] += 1
    assert all(accepted[name] >= 5 for name in (*MOVES, *steps.Conclusion.__args__)), accepted
    assert refused / 2 < accepted.total() < 4 * refused


@pytest.mark.parametrize("name", CASES)
def test_both_checkers_give_each_table_case_its_verdict(name, tmp_path):
    case = CASES[name]
    verdict = judge(Truth(case.formula), certificate(case.script).encode(), tmp_path / "c.mcert")
    case.judge(run(case.formula, case.script)[0], verdict)


def test_the_campaign_notices_an_unsound_kernel(monkeypatch):
    monkeypatch.setattr(conclusions, "_require_lower_bound", lambda state, claimed: None)
    monkeypatch.setattr(conclusions, "_require_model_of_rest", lambda state, model: None)
    _, faults = campaign(2000, "unsound", ["walk"], 0)
    assert any("a false verdict" in fault for fault in faults)


def test_the_oracle_refuses_each_kind_of_false_claim():
    truth = Truth(formula("3: 1, 2: -1"))
    right = Verdict(outcome=Outcome.OPTIMUM, lower=2, upper=2, model=(1,))
    assert truth.allows(right)
    for wrong in [
        {"outcome": Outcome.UNSATISFIABLE},
        {"lower": 3, "upper": 3, "model": (0,)},
        {"model": (0,)},
        {"model": None},
        {"outcome": Outcome.BOUNDS, "lower": 3},
        {"outcome": Outcome.BOUNDS, "lower": 0, "upper": 1},
    ]:
        assert not truth.allows(attrs.evolve(right, **wrong))
