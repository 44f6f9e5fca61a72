"""Arithmetic in a Problem, against the same statements evaluated on plain numbers."""

import copy
import operator
import os
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings

import certify
import checker
from formats import Names, Problem, count_true, read_formula, write_formula
from formats.formulas.reading import load
from tests.support.problems import models

EXAMPLES = int(os.environ.get("MAXCERT_EXAMPLES", 40))


def certified(problem, folder):
    certify.solve(problem, folder / "proof")
    verdict = checker.check(problem, folder / "proof")
    assert verdict.outcome in ("optimum", "unsatisfiable")
    return verdict


@settings(max_examples=EXAMPLES, deadline=None, derandomize="MAXCERT_EXAMPLES" not in os.environ)
@given(model=models())
def test_the_certified_optimum_is_that_of_enumeration(model, tmp_path_factory):
    problem = model.problem()
    verdict = certified(problem, tmp_path_factory.getbasetemp())
    best = model.best()
    assert verdict.optimum == (best and best[0])
    if best:
        solution = problem.solution(verdict)
        assert model.values_at(list(solution.values.values())) == best
        assert solution.objective == best[0]


def test_a_plan_in_the_users_terms(tmp_path):
    plan = Problem()
    chairs, tables = plan.integer("chairs", 0, None), plan.integer("tables", 0, None)
    overtime = plan.boolean("overtime")
    hours = Decimal("1.5") * chairs + 4 * tables
    plan.require(hours <= 40 + 10 * overtime, "Hours")
    plan.require(chairs <= 6 * tables, "Chairs sell with tables")
    plan.prefer(tables >= 5, 3, "Orders", per_unit=True)
    plan.prefer(~overtime, "20.5", "Overtime pay")
    plan.maximize(10 * chairs + 12 * tables - 100, "Profit")
    best = max(
        10 * c + 12 * t - 100 - 3 * max(0, 5 - t) - 20.5 * o
        for c in range(40)
        for t in range(13)
        for o in (0, 1)
        if 1.5 * c + 4 * t <= 40 + 10 * o and c <= 6 * t
    )
    solution = plan.solution(certified(plan, tmp_path))
    assert solution.objective == best == Decimal("144.5")
    assert dict(solution) == {"chairs": 22, "tables": 4, "overtime": 1}
    assert solution.broken == (("Orders", 3), ("Overtime pay", Decimal("20.5")))
    assert (solution[hours], solution[hours / 3], solution[hours > 48]) == (49, Fraction(49, 3), 1)
    write_formula(plan, tmp_path / "plan.rcnf")
    assert read_formula(tmp_path / "plan.rcnf") == plan.formula()
    assert checker.check(tmp_path / "plan.rcnf", tmp_path / "proof").optimum == best


def counting_problem():
    """Its last variable has another number in `formula()`, which needs helpers for the count."""
    problem = Problem()
    items = [problem.boolean(f"item {i}") for i in range(8)]
    problem.require(count_true(items) == 3, "Three")
    late = problem.integer("late", 0, 9)
    problem.require(late == 7, "Seven")
    for worth, item in enumerate(items):
        problem.reward(item, worth, item.name)
    return problem, late


def test_a_count_is_a_row_in_the_problem_and_clauses_in_its_formula(tmp_path):
    problem, late = counting_problem()
    rows, clauses = load(problem), problem.formula()
    assert (len(rows.rows), rows.variables, clauses.rows) == (2, 9, ())
    assert rows.origin.constraints == (1, 1) and late.number == clauses.variables > 9
    expected = {f"item {i}": int(i >= 5) for i in range(8)} | {"late": 7}
    for source in problem, clauses:
        verdict = certified(source, tmp_path)
        assert verdict.optimum == 0 + 1 + 2 + 3 + 4 and (late == 7).holds(verdict.model)
        for reader in problem, counting_problem()[0]:
            assert dict(reader.solution(verdict)) == expected


def test_without_a_count_both_forms_are_one_formula():
    problem = Problem()
    a, b, n = problem.boolean("a"), problem.boolean("b"), problem.integer("n", 0, 5)
    problem.prefer((a & b) | (n == 2), "0.5", "Wish")
    problem.require(count_true([a, b, problem.boolean("c")]) >= 1, "One")
    assert load(problem) == problem.formula()


@pytest.mark.parametrize("number", [np.int64(3), np.uint8(3), np.float64(3), 3.0, "3", Fraction(3)])
def test_numbers_of_any_kind_on_either_side(number, tmp_path):
    problem = Problem()
    x, y = problem.integer("x", np.int32(-9), np.int64(9)), problem.integer("y", -9, 9)
    problem.require((number <= x) & (number - y == x * number), "Rule")
    problem.minimize(number * x + number, "Goal")
    assert dict(problem.solution(certified(problem, tmp_path))) == {"x": 3, "y": -6}


def test_numpy_arrays_and_no_overflow(tmp_path):
    problem = Problem()
    take = np.array([problem.boolean(name) for name in "abc"])
    sizes = np.array([2**62, 2**62, 1])
    problem.require(sizes @ take * np.int64(4) <= 2**64 + 4, "Room")
    problem.maximize((np.array([5, 4, 1]) * take).sum() + (sizes * take[2])[2], "Worth")
    assert certified(problem, tmp_path).optimum == 7


def test_a_sum_of_no_terms_is_a_number(tmp_path):
    problem = Problem()
    a = problem.boolean("a")
    problem.require(sum([]) <= 3, "Holds")
    problem.require(a.implies(sum([]) >= 1), "Rules out a")
    problem.prefer(sum([], count_true([])) >= 3, 5, "Three short", per_unit=True)
    problem.maximize(a + sum([]), "Goal")
    assert certified(problem, tmp_path).optimum == -15


@pytest.mark.parametrize(
    ("low", "high", "wish", "optimum"),
    [
        (0, 10**8, lambda x: 7 * x <= 10**8, 14285714),
        (None, None, lambda x: x / 3 <= Fraction(-5, 7), -3),
        (0, float("inf"), lambda x: 2 * x < 10**9, 499999999),
        (-(10**30), 10**30, lambda x: x <= 12, 12),
        (0, 5_000_000, lambda x: x != 5_000_000, 4_999_999),
    ],
)
def test_wide_and_open_ranges(low, high, wish, optimum, tmp_path):
    problem = Problem()
    x = problem.integer("x", low, high)
    problem.require(wish(x), "Rule")
    problem.maximize(x, "x")
    assert certified(problem, tmp_path).optimum == optimum


def test_an_objective_with_no_end_names_its_variable():
    problem = Problem()
    problem.maximize(problem.integer("litres", 0, None), "More")
    with pytest.raises(ValueError, match="'litres' needs an upper bound"):
        certify.solve(problem)


def test_long_and_shared_sums_are_multiplied_out_once():
    problem = Problem()
    items = [problem.boolean(f"x{i}") for i in range(2000)]
    long, doubled = sum(items), items[0] + items[1]
    for _ in range(200):
        doubled += doubled
    problem.require(long <= 7, "Long")
    problem.require(doubled >= 1, "Doubled")
    for clone, clone_long in (
        copy.deepcopy((problem, long)),
        pickle.loads(pickle.dumps((problem, long))),
    ):
        clone.maximize(clone_long, "All")
        first, second = (each.row for each in clone.formula().rows)
        assert first.terms == tuple((-1, i) for i in range(1, 2001))
        assert second.terms == ((2**200, 1), (2**200, 2))


def test_extending_a_sum_leaves_it_and_its_other_extensions_as_they_were():
    problem = Problem()
    a, b, c = (problem.integer(name, 0, 9) for name in "abc")
    base, tenfold = 2 * a + 1, 10 * c
    sums = [base + b, base + tenfold, base + b + b, base, tenfold + tenfold, tenfold]
    solution = problem.solution([1, 2, 3])
    assert [solution[each] for each in sums] == [5, 33, 7, 3, 60, 30]


@pytest.mark.parametrize("join", [operator.or_, lambda a, b: a.implies(~b)])
def test_a_row_in_many_rules_is_not_copied_into_each(join):
    problem = Problem()
    xs, ys = ([problem.boolean(f"{name}{i}") for i in range(200)] for name in "xy")
    for condition in sum(xs) <= 9, count_true(xs) >= 5:
        for y in ys:
            problem.require(join(y, condition), "Rule")
    assert load(problem).size < 2000


def test_a_value_in_a_sum_needs_no_helper():
    problem = Problem()
    xs = [problem.integer(f"x{i}", 1, 4) for i in range(4)]
    problem.require(count_true(x == 2 for x in xs) <= 1, "Once")
    problem.require(sum(3 * (x != 3) for x in xs) <= 7, "Twice")
    assert load(problem).variables == 4


def test_a_reward_on_a_row_is_counted():
    problem = Problem()
    problem.reward(problem.boolean("a") + problem.boolean("b") >= 1, 5, "Either")
    assert len(problem.formula()) == 0 and Names(problem.formula()).rewards() == 5


def test_a_list_can_still_look_for_a_condition():
    problem = Problem()
    n = problem.integer("n", 0, 5)
    one, other = n >= 2, (n == 1) | (n == 4)
    assert [one, None, other].index(other) == 2 and one != other
    with pytest.raises(TypeError, match="no truth value"):
        problem.require((one == other) and one, "Half of it")


@pytest.mark.parametrize(
    ("mistake", "error", "words"),
    [
        (lambda p, a, n: a * n, TypeError, "only by a constant"),
        (lambda p, a, n: 0.1 * n, TypeError, "not exact"),
        (lambda p, a, n: n <= float("nan"), TypeError, "not exact"),
        (lambda p, a, n: n * Decimal("1e99999"), ValueError, "more digits"),
        (lambda p, a, n: n + "many", ValueError, "expected a number"),
        (lambda p, a, n: n + "--1", ValueError, "expected a number"),
        (lambda p, a, n: a == [1], TypeError, "expected a number or an expression"),
        (lambda p, a, n: 0 <= a + n <= 2, TypeError, "no truth value"),
        (lambda p, a, n: (a == ~a) or a, TypeError, "no truth value"),
        (lambda p, a, n: max(a + n, 2), TypeError, "no truth value"),
        (lambda p, a, n: p.require(a + n, "x"), TypeError, "compare it"),
        (lambda p, a, n: n + Problem().boolean("b"), ValueError, "another problem"),
        (lambda p, a, n: Problem().maximize(2 * n, "x"), ValueError, "another problem"),
        (lambda p, a, n: p.minimize(n / 3, "x"), ValueError, "must be a decimal.* by 3"),
        (lambda p, a, n: p.reward(a, Fraction(1, 7), "x"), ValueError, "must be a decimal"),
        (lambda p, a, n: p.reward(a, Fraction(-1, 2), "x"), ValueError, "negative"),
        (lambda p, a, n: p.prefer(n != 2, 1, "x", per_unit=True), ValueError, "needs a comparison"),
        (lambda p, a, n: p.prefer(n / 2 > a, 1, "x", per_unit=True), ValueError, "use <= or >="),
        (lambda p, a, n: p.prefer(n / 3 >= 1, 1, "x", per_unit=True), ValueError, "a decimal"),
        (lambda p, a, n: p.prefer(sum([]) >= 2, 1, "x", per_unit=True), ValueError, "miss is lost"),
        (lambda p, a, n: p.integer("m", 10**10, None), ValueError, "beyond the limit"),
        (lambda p, a, n: certify.solve([[1, 2]]), TypeError, "expected a path"),
    ],
)
def test_mistakes_are_named(mistake, error, words):
    problem = Problem()
    with pytest.raises(error, match=words):
        mistake(problem, problem.boolean("a"), problem.integer("n", 0, 3))


def test_every_entry_point_takes_a_problem(tmp_path):
    problem, proof = counting_problem()[0], tmp_path / "proof"
    assert certify.solve(problem, proof).values["late"] == 7
    (tmp_path / "out").write_text("o 10\ns OPTIMUM FOUND\n")
    assert certify.judge(problem, tmp_path / "out")
    assert certify.explain(problem, proof, html=tmp_path / "page.html").verdict.optimum == 10
    assert certify.whatif(problem, other=True).extra_cost == 1


def test_the_misses_of_joined_comparisons_add_up(tmp_path):
    problem = Problem()
    a, b = problem.boolean("a"), problem.boolean("b")
    count = count_true([a, b])
    problem.require(a & ~b, "Fixed")
    problem.prefer((count >= 4) & (count == 4), 1, "Twice three", per_unit=True)
    problem.prefer((a == b) & (a != b) & (b == a), 10, "Twice one", per_unit=True)
    solution = problem.solution(verdict := certified(problem, tmp_path))
    assert solution.broken == (("Twice three", 6), ("Twice one", 20)) and verdict.optimum == 26
