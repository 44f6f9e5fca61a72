"""Models that once lost half of a rule, or grew out of step with their conditions."""

import copy
import hashlib
import operator
import pickle
import random
from functools import reduce
from itertools import product

import pytest
from pysat.formula import CNF, CNFPlus
from pysat.solvers import Solver

import certify
import checker
from formats import Formula, Names, Problem, count_true
from formats.modelling import copying, sharing
from tests.support.formula_files import parse

VALUES = {
    "Boolean": lambda a, n: a,
    "integer": lambda a, n: n,
    "count": lambda a, n: count_true([a, ~a]),
    "literal": lambda a, n: n >= 2,
    "constant": lambda a, n: n >= 0,
    "conjunction": lambda a, n: a & (n == 1),
    "negation": lambda a, n: ~(a | a),
}
GROWTH = {
    "xor": lambda old, new, _: (old & ~new) | (~old & new),
    "alternating": lambda old, new, step: old | new if step % 2 else old & new,
    "or": lambda old, new, _: old | new,
    "and on the right": lambda old, new, _: new & old,
    "negations": lambda old, new, _: ~(old & new),
    "premises": lambda old, new, _: old.implies(new),
    "conclusions": lambda old, new, _: new.implies(old),
    "counts": lambda old, new, _: count_true([old, new, ~new]) == 2,
    "counts of one": lambda old, new, _: count_true([old, new]) >= 1,
    "doubled and": lambda old, new, _: old & old & new,
    "doubled or": lambda old, new, _: old | old | new,
}


@pytest.mark.parametrize("kind", VALUES)
@pytest.mark.parametrize("text", ["x or a", "x and a", "not x", "a if x else a", "any([x])"])
def test_pythons_logic_is_refused(kind, text):
    problem = Problem()
    a, n = problem.boolean("a"), problem.integer("n", 0, 5)
    with pytest.raises(TypeError, match="no truth value"):
        eval(text, {"x": VALUES[kind](a, n), "a": a})


@pytest.mark.parametrize("kind", ["Boolean", "integer", "count"])
@pytest.mark.parametrize("text", ["0 <= x <= 1", "1 <= x < 9", "9 < x != 1"])
def test_chained_comparisons_are_refused(kind, text):
    problem = Problem()
    with pytest.raises(TypeError, match="no truth value"):
        eval(text, {"x": VALUES[kind](problem.boolean("a"), problem.integer("n", 0, 5))})


def grown(kind, steps):
    problem = Problem()
    condition = problem.boolean("first")
    for step in range(steps):
        condition = GROWTH[kind](condition, problem.boolean(f"b{step}"), step)
    return problem, condition


@pytest.mark.parametrize("kind", GROWTH)
def test_size_is_in_step_with_the_condition(kind, monkeypatch):
    monkeypatch.setattr(copying, "FREE_VISITS", 10_000)
    problem, condition = grown(kind, 2500)
    problem.prefer(condition, 1, kind)
    formula = problem.formula()
    assert len(formula.signed) < 50 * 2500
    assert len(repr(condition)) < 100 and condition in {condition}
    assert problem.solution([1] * formula.variables).cost == (not condition.holds([1] * 2501))


def test_a_short_parity_is_not_written_out():
    problem, condition = grown("xor", 15)
    problem.require(condition, "odd")
    assert len(problem.formula()) < 100
    assert sum(problem.solution(certify.solve(problem.formula())).values.values()) % 2 == 1


def test_a_problem_with_a_long_chain_can_be_copied():
    problem, condition = grown("or", 3000)
    problem.require(condition, "any")
    for clone in copy.deepcopy(problem), pickle.loads(pickle.dumps(problem)):
        clone.require(clone.boolean("more"), "more")
        assert (len(clone.formula()), len(problem.formula())) == (2, 1)


@pytest.mark.parametrize("join", [operator.and_, operator.or_, lambda a, b: a.implies(b)])
@pytest.mark.parametrize("kind", ["chain", "count", "prefixes", "prefixes backwards"])
def test_a_condition_in_many_rules_is_encoded_once(kind, join):
    problem = Problem()
    xs, ys = ([problem.boolean(f"{name}{i}") for i in range(300)] for name in "xy")
    prefixes, count = [xs[0]], count_true(xs[:50])
    for x in xs[1:]:
        prefixes.append(prefixes[-1] & x)
    for i, y in enumerate(ys):
        parts = {"chain": prefixes[-1], "count": count <= 1, "prefixes": prefixes[i]}
        problem.require(join(y, parts.get(kind, prefixes[-1 - i])), f"rule {i}")
    assert len(problem.formula()) < (8000 if kind == "count" else 3500)


def test_shared_definitions_belong_to_no_rule():
    problem, condition = grown("xor", 15)
    problem.require(condition, "odd")
    problem.prefer(condition, 1, "odd again")
    formula = problem.formula()
    assert [label.clauses.stop - label.clauses.start for label in Names(formula).labels] == [1, 1]


def test_a_refused_condition_leaves_no_undefined_variable():
    problem, condition = grown("xor", 15)
    with pytest.raises(ValueError, match="another problem"):
        problem.require(condition & Problem().boolean("stranger"), "mixed")
    problem.require(condition & ~condition, "impossible")
    assert certify.solve(problem.formula()).status == "unsatisfiable"


def random_problem(seed):
    """Its rules share parts. Each comes with the set of assignments that meet it."""
    rng, problem = random.Random(seed), Problem()
    variables = [*map(problem.boolean, "abc"), problem.integer("n", 0, 2)]
    points = set(product((0, 1), (0, 1), (0, 1), (0, 1, 2)))
    pool = [(variables[i], {p for p in points if p[i]}) for i in range(3)]
    comparisons = operator.eq, operator.ne, operator.le, operator.ge
    for _ in range(22):
        picked = [rng.choice(pool) for _ in range(rng.randint(2, 4))]
        (one, ones), (other, others) = picked[:2]
        compare, bound = rng.choice(comparisons), rng.randint(-1, 3)
        counted = {p for p in points if compare(sum(p in met for _, met in picked), bound)}
        forms = [
            (~one, points - ones),
            (one & other, ones & others),
            (one | other, ones | others),
            (one.implies(other), points - ones | others),
            (compare(variables[3], bound), {p for p in points if compare(p[3], bound)}),
            (compare(count_true(part for part, _ in picked), bound), counted),
        ]
        pool.append(rng.choice(forms))
    rules = [rng.choice(pool[10:]) for _ in range(5)]
    for place, (condition, _) in enumerate(rules):
        problem.prefer(condition, 1, f"wish {place}")
    return problem, points, rules


@pytest.mark.parametrize(
    ("deepest", "largest"), [(1000, (4, 64)), (2, (4, 64)), (0, (4, 64)), (0, (0, 0)), (0, (1, 3))]
)
def test_the_clauses_mean_the_conditions(deepest, largest, monkeypatch):
    monkeypatch.setattr(copying, "DEEPEST", deepest)
    monkeypatch.setattr(sharing, "LARGEST_SHARED", largest[0])
    monkeypatch.setattr(sharing, "LARGEST_UNSHARED", largest[1])
    for seed in range(200):
        check_meaning(*random_problem(seed))


def check_meaning(problem, points, rules):
    """Every assignment extends to one that meets all the wishes that hold, and none that fails."""
    formula = problem.formula()
    two, *selectors = range(formula.variables + 1, formula.variables + 2 + len(rules))

    def dimacs(literal):  # Variable 4 stands for n >= 1, and `two` for n >= 2.
        variable = two if literal.bound + (not literal.at_least) == 2 else literal.variable
        return variable if literal.at_least else -variable

    with Solver() as solver:
        unused = iter(selectors)
        for clause in formula:
            guard = [] if clause.weight is None else [-next(unused)]
            solver.add_clause([*map(dimacs, clause.literals), *guard])
        for point in points:
            truths = zip((1, 2, 3, 4, two), (*point, point[3] == 2), strict=True)
            fixed = [variable if truth else -variable for variable, truth in truths]
            holding = [s for s, (_, met) in zip(selectors, rules, strict=True) if point in met]
            assert solver.solve(fixed + holding)
            assert not any(solver.solve([*fixed, s]) for s in selectors if s not in holding)
            assert all(condition.holds(point) == (point in met) for condition, met in rules)


def digest_of_random_problems():
    formulas = (random_problem(seed)[0].formula() for seed in range(200))
    content = [(f.variables, [*f.starts], [*f.signed], [*f.bounds], f.remarks) for f in formulas]
    return hashlib.sha256(repr(content).encode()).hexdigest()[:16]


def test_the_formulas_of_release_1_1_are_kept():
    """Users hold certificates for them. The digest was computed with that release."""
    assert digest_of_random_problems() == "a98354de78fd5ae6"


def test_a_solution_is_read_from_a_result_and_like_a_dictionary(tmp_path):
    problem = Problem()
    a, n = problem.boolean("a"), problem.integer("n", 0, 5)
    problem.require(reduce(operator.and_, [a, n == 3]), "both")
    result = certify.solve(problem.formula(), tmp_path / "proof")
    solution = problem.solution(result)
    assert solution == problem.solution(checker.check(problem.formula(), tmp_path / "proof"))
    assert dict(solution) == dict(solution.items()) == {**solution} == {"a": 1, "n": 3}
    assert ("a" in solution, n in solution, "b" in solution, 0 in solution) == (1, 1, 0, 0)
    assert (list(solution), len(solution)) == (["a", "n"], 2)
    assert (solution.get(n), solution.get("b")) == (3, None)
    assert Problem().solution([])
    problem.require(~a, "not a")
    with pytest.raises(ValueError, match="no model"):
        problem.solution(certify.solve(problem.formula()))


def test_pysats_cnf_is_read_as_its_file_is():
    text = "p cnf 3 3\n1 2 0\n-1 0\n-2 3 0\n"
    formula = Formula.from_pysat(CNF(from_string=text))
    assert formula == parse(text) and formula.format == "CNF"
    plus = CNFPlus()
    plus.extend([[1], [2], [3]])
    plus.append([[1, 2, 3], 1], is_atmost=True)
    assert certify.solve(Formula.from_pysat(plus)).optimum == 2


def test_every_entry_point_takes_pysats_cnf(tmp_path):
    cnf, proof, lrat = CNF(from_clauses=[[1, 2], [-1], [-2]]), tmp_path / "proof", tmp_path / "lrat"
    assert certify.solve(cnf, proof).optimum == checker.check(cnf, proof).optimum == 1
    assert certify.refute(cnf, proof, lrat)
    assert checker.check(cnf, lrat).outcome == "unsatisfiable"
    (tmp_path / "out").write_text("s UNSATISFIABLE\n")
    assert certify.judge(cnf, tmp_path / "out")
