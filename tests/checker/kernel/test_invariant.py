"""Hypothesis against enumeration: each rule keeps the costs, in every kind of formula."""

import random
from collections import Counter

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from checker.kernel.state import State
from checker.semantic import SemanticCheck
from formats.limits import UNBOUNDED
from formats.proofs import steps
from tests.checker.kernel.case import formula, run
from tests.forgery.forgeries import small_formula
from tests.forgery.invariant import Invariant
from tests.forgery.moves import IN_SCOPES, MOVES
from tests.forgery.row_formulas import ROW_KINDS, row_formula
from tests.forgery.row_moves import ROW_MOVES
from tests.forgery.walk import Walk
from tests.support.generate import KINDS

# Steps that give a rule something to work on.
PREPARATION = {
    "merge": ["split"] * 3,
    "harden": ["model", "top"],
    "absorb": ["model", "harden", "harden"],
    "fix": ["model", "harden", "harden"],
    "close": ["model", "assume", "core", "core", "core"],
    "learn": ["model", "harden", "harden"],
    "delete": ["relax"],
    "link": ["sum", "count"],
    "weigh": ["count", "model", "top"],
}
ON_ROWS = (*ROW_MOVES, "model", "harden", "fix", "core", "weigh", "close", "learn", "delete")
ROW_PREPARATION = {
    "close": ["model", "top", "assume_row", "fix", "weigh", "core"],
    "delete": ["unfold"],
    "weigh": ["count", "unfold", "model", "top", "assume_row"],
    "core": ["unfold", "assume_row"],
}


def walk_to(rng, kind, rule):
    problem = row_formula(rng, kind) if kind in ROW_KINDS else small_formula(rng, kind)
    walk = Walk(rng, problem, [SemanticCheck()])
    preparation = PREPARATION | ROW_PREPARATION if kind in ROW_KINDS else PREPARATION
    opening = ["assume"] if rule in (*IN_SCOPES, "drop") else []
    for name in [*preparation.get(rule, []), *opening, *[rule] * 4]:
        if (step := walk.moves().named(name)) is not None:
            walk.attempt(step)
    return walk


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=150, deadline=None, suppress_health_check=list(HealthCheck))
@given(rng=st.randoms(use_true_random=True), rule=st.sampled_from(MOVES))
def test_each_rule_keeps_the_costs(kind, rng, rule):
    walk_to(rng, kind, rule).finish(search=False)  # a walk asserts the invariant at each step


@pytest.mark.parametrize("kind", ROW_KINDS)
@settings(max_examples=35, deadline=None, suppress_health_check=list(HealthCheck))
@given(rng=st.randoms(use_true_random=True), rule=st.sampled_from(ON_ROWS))
def test_each_rule_keeps_the_costs_of_rows(kind, rng, rule):
    walk_to(rng, kind, rule).finish(search=False)


@pytest.mark.parametrize("kind", [*KINDS, *ROW_KINDS])
def test_each_rule_is_really_applied(kind):
    rng, applied, rules = random.Random(kind), Counter(), ON_ROWS if kind in ROW_KINDS else MOVES
    for rule in rules:
        for _ in range(300):
            accepted = walk_to(rng, kind, rule).accepted
            applied.update(map(steps.keyword, accepted))
            applied["assume_row"] += sum(isinstance(step, steps.AssumeRow) for step in accepted)
            if applied[rule] >= 10:
                break
    assert min(applied[rule] for rule in rules) >= 10


def test_the_enumeration_copes_with_numbers_beyond_its_lanes():
    hard = formula("h: 1, 1: -1", variables=2)
    state, _ = run(hard, f"top {2**62}; split w{2**70} 1 on 2 => 3", [Invariant(hard)])
    assert state.clauses[4].weight == 2**70


@pytest.mark.parametrize(("script", "fault"), [("c", "changed"), ("assume", "risen")])
def test_the_enumeration_notices_a_wrong_cost(script, fault):
    units = formula("3: 1, 2: -1")
    invariant = Invariant(units)
    invariant.start(State(units))
    state, _ = run(units, script, [invariant])
    state.lower += 1
    with pytest.raises(AssertionError, match=fault):
        invariant.observe(3, steps.Comment(""), state)


def test_the_enumeration_looks_beyond_an_open_end():
    problem = formula("", f"h: -1x1 >= -{UNBOUNDED}", x1=(0, UNBOUNDED))
    state = State(problem)
    state.rows.clear()
    with pytest.raises(AssertionError, match="changed"):
        Invariant(problem).start(state)
