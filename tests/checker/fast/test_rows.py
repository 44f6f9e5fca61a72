"""Hypothesis against enumeration: hints and `weigh` on rows, with numbers of every size."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checker.fast.handover import export
from checker.fast.machine import Machine
from checker.fast.running import NAME
from checker.fast.wide import BITS
from checker.kernel.state import State
from formats.limits import UNBOUNDED as U
from formats.proofs import steps
from formats.proofs.spelling import spell
from formats.values.literal import Literal
from formats.values.row import Row
from formats.values.weight import HARD
from tests.checker.fast.comparing import agreed
from tests.checker.kernel.case import UNFINISHED, certificate, formula, run
from tests.support.engines import prove
from tests.support.rows import random_row_formula, with_rows
from tests.support.weighing import highest_top, points_of

NUMBERS = st.sampled_from([2, 31, 59, 62, 63, 70]).flatmap(
    lambda bits: st.integers(-3, 3) | st.integers(-(2**bits), 2**bits)
)
RANGES = st.lists(st.tuples(st.integers(-4, 2), st.integers(0, 3)), min_size=3, max_size=3).map(
    lambda pairs: [(low, low + width) for low, width in pairs]
)
VARIABLES = st.integers(1, 3)
LITERALS = st.builds(Literal, VARIABLES, st.booleans(), st.integers(-4, 4))
TERMS = st.lists(st.tuples(NUMBERS, VARIABLES | LITERALS), max_size=4).map(tuple)


def compiled_state(problem, script):
    machine, text = Machine(problem), certificate(script).encode()
    assert machine.run(1, text) == len(text)
    return export(machine, problem)


def exact_uses(problem, script):
    machine, text = Machine(problem), certificate(script).encode()
    assert machine.run(1, text) == len(text)
    return machine.rows.exact_uses


@settings(max_examples=100, deadline=None)
@given(RANGES, TERMS, st.integers(0, 63), st.integers(-1, 1))
def test_a_hinted_row_leaves_the_hull_of_its_solutions(ranges, terms, place, slip):
    problem = with_rows(ranges, [])
    points = points_of(State(problem), [1, 2, 3])
    row = Row(terms, Row(terms, 0).total(points[place % len(points)]) + slip)
    solutions = [list(point.values()) for point in points if not row.shortfall(point)]
    hulls = [(min(values), max(values)) for values in zip(*solutions, strict=True)]
    script = f"assume 1{row}; fix 1"
    for state in compiled_state(problem, script), run(problem, script)[0]:
        assert (state.lower is HARD) == (not solutions)
        assert list(map(state.domains.of, (1, 2, 3))) == (hulls or ranges)


@settings(max_examples=60, deadline=None)
@given(
    RANGES,
    st.lists(st.tuples(TERMS, st.integers(-9, 9), NUMBERS.map(abs)), min_size=1, max_size=3),
    NUMBERS.map(lambda number: abs(number) + 1),
    st.lists(LITERALS, max_size=1),
)
def test_weigh_is_accepted_up_to_the_very_top_that_it_proves(ranges, hard, denominator, literals):
    rows = [(HARD, terms, bound) for terms, bound, _ in hard]
    multipliers = [(number, each[2]) for number, each in enumerate(hard, 1)]
    step = steps.Weigh(
        denominator, (range(len(rows) + 1, len(rows) + 2),), multipliers, (), literals
    )
    # The bound of a soft row lifts the total to where one more in `top` makes a difference.
    state = State(with_rows(ranges, [*rows, (1, [(-1, 1)], 0)]))
    reached = highest_top(state, step)
    possible = all(any(map(each.holds, state.domains.of(each.variable))) for each in literals)
    if reached is HARD or not possible:
        return
    problem = with_rows(ranges, [*rows, (1, [(-1, 1)], 5 - reached)])
    for top in 5, 6:
        verdict = agreed(problem, certificate(f"top {top}; assume; {spell(step)}"))
        assert (verdict.refusal.reason == UNFINISHED) == (top == 5)
        assert (verdict.checker == NAME) == (top == 5)


@pytest.mark.skipif(BITS < 128, reason="this C compiler has no 128-bit integers")
@pytest.mark.parametrize(
    ("coefficient", "multiplier", "uses"),
    [(2**60, 2**62, 0), (3, 10**36, 0), (2**60, 2**66, 1), (2**70, 1, 2), (3, 10**37, 1)],
)
def test_only_the_steps_whose_numbers_do_not_fit_are_slow(coefficient, multiplier, uses):
    problem = formula("", f"h: {coefficient}x1 >= 1, h: -{coefficient}x1 >= 0", variables=1)
    script = f"assume; weigh 1 1*{multiplier} 2*{multiplier}; leave; assume; fix 1"
    assert exact_uses(problem, script) == uses


@pytest.mark.parametrize("repeat", ["", "0[1] "])
@pytest.mark.parametrize(
    ("row", "domain"),
    [
        (f"{2**61}x1 >= 1", (1, U)),
        (f"-{2**61}x1 >= 1", (-U, -1)),
        (f"3x1 >= {3 * U - 3}", (U - 1, U)),
        (f"3x1 >= {3 * U - 2}", (U, U)),
        (f"3x1 >= {2**61}", (U, U)),
        (f"-3x1 >= {2**61}", (-U, -U)),
        (f"-3x1 >= {3 - 3 * U}", (-U, U - 1)),
        (f"-3x1 >= {-3 * U}", (-U, U)),
        ("0x1 >= 0", (-U, U)),
    ],
)
def test_a_hint_narrows_an_open_range(row, domain, repeat):
    problem, script = formula("", x1=(-U, U)), f"assume 1{{{repeat}{row}}}; fix 1"
    assert compiled_state(problem, script).domains.of(1) == domain
    assert run(problem, script)[0].domains.of(1) == domain


def test_rows_outlive_compaction():
    problem = formula("", f"2: {2**70}x1 >= 1, 2: 1x1 >= 1", variables=1)
    churn = "; ".join(["learn 9(1 -1); delete 9"] * 12_000)
    script = f"learn 8(1 -1); unfold x2 1 units 1 => 3; delete 8; unfold x3 2 units 0 => 6; {churn}"
    assert (
        compiled_state(problem, script).rows
        == run(problem, script.partition("; learn 9")[0])[0].rows
    )


def test_a_certificate_of_branch_and_cut_needs_no_handover():
    for seed in range(12):
        problem = random_row_formula(random.Random(seed), largest=1000)
        verdict = agreed(problem, prove(problem, "linear")[1])
        assert (verdict.verified, verdict.checker) == (True, NAME)
