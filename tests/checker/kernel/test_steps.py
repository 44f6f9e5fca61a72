"""The kernel's own tests. Mutation testing calls them directly, so they take no fixtures."""

import random
from itertools import product
from unittest.mock import patch

import pytest

from checker import replay
from formats import limits
from formats.proofs import steps
from formats.values.literal import Literal
from formats.values.row import Row
from tests.checker.kernel.case import UNFINISHED, Accepted, Refused, formula, run
from tests.checker.kernel.cases import CASES, TABLES

UNITS = formula("3: 1, 2: -1")


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    case = CASES[name]
    case.judge(*run(case.formula, case.script))


def test_a_hinted_row_leaves_the_hull_of_its_solutions():
    rng, spans = random.Random(1), [(-3, 3), (-1, 2)]
    problem, points = (
        formula("", x1=spans[0], x2=spans[1]),
        [*product([0], range(-3, 4), range(-1, 3))],
    )
    for _ in range(150):
        literals = [Literal(x, rng.random() < 0.5, rng.randint(-3, 3)) for x in (1, 1, 1, 2)]
        terms = tuple((rng.randint(-4, 4), each) for each in rng.sample([1, 2, *literals], 4))
        row, state = Row(terms, rng.randint(-4, 9)), replay.State(problem)
        replay.replay(state, "case", enumerate([steps.AssumeRow(1, row), steps.Fix((1,))]))
        _, *values = [*zip(*(each for each in points if not row.shortfall(each)), strict=True)] or [
            0
        ]
        assert (state.lower != 0) == (not values)
        hulls = [(min(each), max(each)) for each in values] or spans
        assert [state.domains.of(1), state.domains.of(2)] == hulls


@pytest.mark.parametrize(
    ("script", "shown"),
    [
        ("assume; fix 3; core w1 2 2 2; core w9 2", ("row 2 is {1x1 >= 1}, weight 2",)),
        ("top 2; assume; fix 3; weigh 1 2*1", ("row 2 is {1x1 >= 1}, weight 3",)),
        ("top 9; assume -1; core w9 2", ("row 2 is {1x1 >= 1}, weight 3",)),
        ("model bits 1", ("row 3 is {-1x1 >= 0}, weight hard",)),
        ("model bits 0; conclude optimum 3", ("row 2 is {1x1 >= 1}, weight 3",)),
    ],
)
def test_a_refusal_writes_out_its_rows(script, shown):
    problem = formula("1: -1", "3: 1x1 >= 1, h: -1x1 >= 0")
    assert run(problem, script)[1].refusal.clauses == shown


def test_a_hinted_row_puts_only_the_narrowed_variables_on_the_trail():
    state, _ = run(formula("", "h: 3x1 1x2 1x3 >= 3", variables=3), "assume; fix 1 1 1")
    assert state.domains.trail == [(1, (0, 1))]


def test_unfolding_uses_room_and_grows_up_to_the_limit():
    problem = formula("", "3: 1x1 1x2 >= 9", variables=2)
    with patch.object(limits, "RANGE_SIZE", 2):
        state, verdict = run(problem, "unfold x3 1 units 2 => 1; unfold x4 2 units 3 => 5")
    limit = "the number of units must be from 0 to the limit of 2"
    assert (verdict.refusal.line, verdict.refusal.reason) == (3, limit)
    assert state.room == 1_000_000 + 4 * (16 + 2) + 2 * 1024 - 18 - 2 * 17
    backwards = replay.replay(replay.State(problem), "case", [(2, steps.Unfold(3, 1, -1, 2))])
    assert backwards.refusal.reason.startswith("the number of units")


def test_every_step_has_accepted_and_refused_cases():
    keywords = {kind.__name__.lower() for kind in steps.Step.__args__}
    for keyword in keywords - {"comment", "optimum", "unsatisfiable", "bounds"}:
        assert {type(case) for case in TABLES[keyword]} == {Accepted, Refused}
    assert len(CASES) == sum(map(len, TABLES.values()))


def test_a_step_records_what_it_touched_as_it_was_before():
    state, _ = run(formula("3: 1, h: -1, 1: 1"), "merge 3 into 1; sum x2 w1 1 1 2 => 3")
    assert {number: str(entry.weight) for number, entry in state.cited.items()} == {
        1: "4",
        2: "hard",
    }
    was = {number: entry and entry.weight for number, entry in state.changed.items()}
    assert was == {1: 4, 3: None, 4: None, 5: None}


@pytest.mark.parametrize(
    ("script", "keyword", "clauses"),
    [
        ("top 9; chain w3 1 2 => 0", "chain", ("1 is (1), weight 3", "2 is (-1), weight 2")),
        ("model bits 00", "model", ("3 is (1 2), weight hard",)),
        ("model bits 01; conclude optimum 4", "conclude", ("1 is (1), weight 3",)),
    ],
)
def test_a_refusal_names_the_step_and_writes_out_its_clauses(script, keyword, clauses):
    refusal = run(formula("3: 1, 2: -1, h: 1 2, 1: -2"), script)[1].refusal
    assert refusal.step == keyword
    assert refusal.clauses == tuple(f"clause {text}" for text in clauses)


def test_scopes_nest_up_to_the_limit():
    with patch.object(limits, "SCOPE_DEPTH", 2):
        refusal = run(UNITS, "assume; assume; leave; assume; assume")[1].refusal
    assert (refusal.line, refusal.reason) == (6, "scopes are nested deeper than the limit of 2")


def test_sums_grow_up_to_the_limit():
    with patch.object(limits, "RANGE_SIZE", 2):
        refusal = run(UNITS, "sum x2 w1 1 2 => 3; sum x3 w1 1..3 => 5")[1].refusal
    assert (refusal.line, refusal.reason) == (3, "the sum counts more clauses than the limit of 2")


@pytest.mark.parametrize(
    ("script", "gained"),
    [
        ("c nothing", 0),
        ("top 9", 1024),
        ("chain w1 1 2 => 5", 1024 + 2 * 128 - 19 - 19 - 18),
        ("split w1 1 on 3 => 5", 1024 - 19 - 19),
        ("sum x4 w1 1 3 4 => 5", 1024 - 18 - 17 - 17 - 3 * 17),
        ("count x4 1 2; assume; weigh 1 1..2 x4*1 => 4>=0", 3 * 1024),
        ("relax x4 1 => 5", 1024 - 18 - 17),
        ("assume; split w1 1 on 3 => 5; top 9; leave", 1024),
    ],
)
def test_steps_gain_and_use_room(script, gained):
    state, verdict = run(formula("2: 1 2, 1: -1 3, 1: 1 2>=2, 1: 3 -3"), script)
    assert verdict.refusal.reason == UNFINISHED
    assert state.room == 1_000_000 + 4 * (4 * 16 + 8) + gained


@pytest.mark.parametrize(("room", "refused"), [(33, True), (34, False)])
def test_room_may_be_used_to_the_last(room, refused):
    with patch.multiple(limits, FREE_ROOM=room, FORMULA_ROOM=0, STEP_ROOM=0):
        reason = run(UNITS, "sum x2 w1 1 => 3")[1].refusal.reason
    assert ("limit on room" in reason) == refused


def test_a_weight_below_0_is_refused():
    step = steps.Chain(-1, (1, 2), 0)
    verdict = replay.replay(replay.State(UNITS), "case", [(2, step)])
    assert verdict.refusal.reason == "the weight is -1"


def test_counts_grow_up_to_the_limit():
    with patch.object(limits, "RANGE_SIZE", 2):
        refusal = run(UNITS, "count x2 1 1; count x3 1 1 1")[1].refusal
    assert (refusal.line, refusal.reason) == (3, "a count needs from 1 member to the limit of 2")


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        (steps.Weigh(1, clauses=((1, 2), (1, -1))), "clause 1 has a negative multiplier"),
        (steps.Weigh(-1), "the denominator is -1"),
        (steps.Count(2, ((),)), "each member of a count must be on one variable"),
    ],
)
def test_linear_steps_that_the_grammar_cannot_write_are_refused(step, reason):
    lines = [steps.Assume(())] * isinstance(step, steps.Weigh) + [step]
    assert replay.replay(replay.State(UNITS), "case", enumerate(lines)).refusal.reason == reason


def test_weights_of_any_size_are_exact():
    big = 10**900
    script = f"chain w{big} 1 2 => 0; model bits 1; conclude optimum {big}"
    assert run(formula(f"{big + 1}: 1, {big}: -1"), script)[1].optimum == big
    assert not run(formula(f"{big - 1}: 1, {big}: -1"), script)[1].verified
