"""The shorter copies of rows and spans stand for what they were made from, and for no longer."""

import random

import pytest

from checker.fast.handover import export
from checker.fast.machine import Machine
from formats.proofs import steps
from formats.proofs.spelling import spell
from formats.values.literal import Literal
from formats.values.row import Row
from formats.values.weight import HARD
from tests.checker.fast.comparing import layers, text_of
from tests.checker.fast.walks import Walk
from tests.checker.kernel.case import certificate
from tests.support.rows import with_rows
from tests.support.weighing import highest_top, random_literal

RANGES = [(0, 1), (0, 1), (0, 1), (-1, 2)]
SOFT_CLAUSES = 5
ALWAYS = (Literal(1, True, 0),)


def some_row(rng):
    subjects = rng.sample([1, 2, 3, 4, Literal(2, False, 0), Literal(4, True, 1)], 3)
    return Row(tuple((rng.randint(-3, 3), subject) for subject in subjects), rng.randint(-4, 0))


def some_formula(rng):
    literals = [1, -1, 2, -2, 3, -3, Literal(4, True, 1), Literal(4, False, -1)]
    soft = [
        (rng.randint(1, 9), rng.sample(literals, 1 + (rng.random() < 0.15)))
        for _ in range(SOFT_CLAUSES)
    ]
    rows = [(weight, *some_row(rng)) for weight in (2, HARD, HARD)]
    return with_rows(RANGES, rows, soft=soft)


class Tree(Walk):
    """Opens and leaves scopes, and cites the same entries in them again and again."""

    HEADER = "maxcert 3"

    def wander(self, attempts):
        rng = self.rng
        for _ in range(attempts):
            state = self.state
            number, literal = rng.randint(1, SOFT_CLAUSES), random_literal(rng, state)
            lines = {
                f"assume {literal}": 6 if len(state.scopes) < 3 else 1,
                f"assume {rng.randint(9, 11)}{some_row(rng)}": 2,
                "leave": 1 + 2 * len(state.scopes),
                f"fix {rng.choice([*state.rows] or [1])}": 3,
                f"core w1 {number}": 2,
                f"drop {number}": 0.3,
                spell(self.some_weigh(ALWAYS)): 6,
            }
            self.attempt(*rng.choices(list(lines), list(lines.values())))

    def some_weigh(self, literals=()):
        span = range(1, self.rng.choice((SOFT_CLAUSES + 1, SOFT_CLAUSES + 1, 3)))
        rows = [(n, self.rng.randint(0, 2)) for n in self.state.rows if self.rng.random() < 0.6]
        return steps.Weigh(self.rng.randint(1, 2), (span,), tuple(rows), (), literals)


def accepts(formula, lines):
    text = text_of(lines)
    return Machine(formula).run(1, text) == len(text)


@pytest.mark.parametrize("seed", range(6))
def test_weigh_proves_no_more_and_no_less_than_its_definition(seed):
    rng = random.Random(seed)
    formula = some_formula(rng)
    tree = Tree(rng, formula, 120)
    machine = Machine(formula)
    for count, (line, state) in enumerate(zip(tree.lines, tree.states, strict=True), 1):
        assert machine.run(count, text_of([line])) == len(line) + 1
        tree.state = state
        step = tree.some_weigh()
        if state.scopes and set(step.spans[0]) <= state.clauses.keys():
            top = highest_top(state, step)
            if top is not HARD and top >= 0:
                assert accepts(formula, [*tree.lines[:count], f"top {top}", spell(step)])
                assert not accepts(formula, [*tree.lines[:count], f"top {top + 1}", spell(step)])
    assert layers(export(machine, formula)) == layers(tree.states[-1])


@pytest.mark.parametrize(
    ("terms", "is_right"),
    [
        ("1..2", True),
        ("1..2 2*0", True),
        ("1*1 2", True),
        ("1..2 2*1", False),
        ("2*1 1..2", False),
        ("1..2 1", False),
        ("1..2 1..2", False),
        ("1..3", False),
    ],
)
def test_a_clause_of_a_span_has_had_all_that_it_may_get(terms, is_right):
    formula = with_rows([(0, 1)], [], soft=[(1, [1]), (1, [-1])])
    script = f"top 1; assume; weigh 1 1..2 => 1>=0; weigh 1 {terms}"
    assert accepts(formula, certificate(script).splitlines()) == is_right


def test_a_span_of_units_is_no_proof_that_nothing_is_feasible():
    formula = with_rows([(0, 1)], [], soft=[(1, [1]), (1, [-1])])
    assert not accepts(formula, certificate("assume; weigh 1 1..2").splitlines())


def test_weights_that_no_row_can_hold_together_are_added_one_by_one():
    formula = with_rows([(0, 1)], [], soft=[(2**61, [1]), (2**61, [-1]), (2**61, [1]), (1, [-1])])
    for top in 2**61 + 1, 2**61 + 2:
        lines = certificate(f"top {top}; assume; weigh 1 1..4").splitlines()
        assert accepts(formula, lines) == (top == 2**61 + 1)


def refuses_only_the_last_line(formula, script):
    lines = certificate(script).splitlines()
    return accepts(formula, lines[:-1]) and not accepts(formula, lines)


def test_spans_with_one_end_are_told_apart():
    formula = with_rows([(0, 1)], [], soft=[(1, [1]), (1, [-1])])
    assert refuses_only_the_last_line(formula, "top 1; assume; weigh 1 1..2 => 1>=0; weigh 1 2..2")


def test_a_row_of_an_inner_scope_leaves_no_copy_for_the_row_that_takes_its_place():
    formula = with_rows([(0, 1)] * 2, [])
    script = "assume 1; assume 5{1x2 >= 2}; weigh 1 5*1; leave; assume 5{1x2 >= 1}; weigh 1 5*1"
    assert refuses_only_the_last_line(formula, script)


def test_a_variable_that_is_only_narrowed_keeps_its_term():
    formula = with_rows([(-1, 2)], [(HARD, [(1, 1)], 1)])
    assert refuses_only_the_last_line(formula, "assume 1<=1; assume; weigh 1 1*1")


def test_a_span_that_outlives_a_clause_under_an_inputs_number_is_refused():
    # Splitting the empty clause adds the soft units 2 and 3, and changes the weight of no record.
    formula = with_rows([(0, 1)], [], soft=[(1, [1]), (0, [1]), (0, [1]), (1, [])])
    inner = "assume; split w1 0 on 1 => 2; weigh 1 1..3 => 1>=0; leave"
    assert refuses_only_the_last_line(formula, f"assume; {inner}; weigh 1 1..3 => 1>=0")


@pytest.mark.parametrize("value", [-(10**9), -2, -1, 0, 1, 2, 10**9])
@pytest.mark.parametrize("coefficient", [3, 2**61, 2**70])
@pytest.mark.parametrize("step", ["weigh 1 1*1", "core h 1"])
def test_a_fixed_term_of_any_size_counts_in_full(value, coefficient, step):
    formula = with_rows([(-(10**9), 10**9), (0, 1)], [(HARD, [(coefficient, 1), (1, 2)], 0)])
    script = f"assume 1>={value} 1<={value}; assume; {step}"
    assert accepts(formula, certificate(script).splitlines()) == (value < 0)
