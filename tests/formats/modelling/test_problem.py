import random
from decimal import Decimal
from itertools import product

import pytest
from pysat.formula import WCNF, CNFPlus, WCNFPlus
from pysat.solvers import Solver

import certify
import checker
from formats import Names, Problem, count_true, read_formula, write_formula
from formats.values.cardinality import at_most_clauses

COMPARISONS = ["==", "!=", "<=", "<", ">=", ">"]


def random_condition(rng, depth):
    """As Python text, both for the interface and for plain values."""
    kind = rng.randrange(7 if depth else 2)
    if kind < 2:
        text = rng.choice("abc") if kind else f"(n {rng.choice(COMPARISONS)} {rng.randint(-2, 3)})"
        return text, text
    parts = [random_condition(rng, depth - 1) for _ in range(rng.randint(2, 5))]
    (one, plain_one), (other, plain_other) = parts[:2]
    if kind < 6:
        forms = [
            (f"(~{one})", f"(not {plain_one})"),
            (f"({one} & {other})", f"({plain_one} and {plain_other})"),
            (f"({one} | {other})", f"({plain_one} or {plain_other})"),
            (f"{one}.implies({other})", f"(not {plain_one} or {plain_other})"),
        ]
        return forms[kind - 2]
    test = f"{rng.choice(COMPARISONS)} {rng.randint(-1, len(parts) + 1)}"
    ours, plain = (", ".join(each) for each in zip(*parts, strict=True))
    return f"(count_true([{ours}]) {test})", f"(sum(map(bool, [{plain}])) {test})"


@pytest.mark.parametrize("seed", range(60))
def test_the_optimum_is_that_of_the_conditions_as_written(seed):
    rng, problem = random.Random(seed), Problem()
    scope = {name: problem.boolean(name) for name in "abc"} | {"n": problem.integer("n", -1, 2)}
    rule, *wishes = (random_condition(rng, 2) for _ in range(7))
    built = [eval(text, {"count_true": count_true, **scope}) for text, _ in (rule, *wishes)]
    problem.require(built[0], "rule")
    for place, condition in enumerate(built[1:]):
        (problem.reward if place % 2 else problem.prefer)(condition, 2**place, f"wish {place}")
    costs = []
    for values in product((0, 1), (0, 1), (0, 1), range(-1, 3)):
        holds = [eval(text, dict(zip("abcn", values, strict=True))) for _, text in (rule, *wishes)]
        costs += [sum(2**i for i, met in enumerate(holds[1:]) if not met)] * bool(holds[0])
    result = certify.solve(problem.formula(), engine="search")
    assert result.optimum == min(costs, default=None)
    if costs:
        solution = problem.solution(result.model)
        assert (solution.cost, solution.gain) == (min(costs), 42 - min(costs))
        assert Names(problem.formula()).rewards() == 42


@pytest.mark.parametrize(("count", "bound"), [(5, -1), (5, 0), (6, 2), (70, 1), (120, 50), (4, 4)])
def test_each_encoding_allows_just_the_counts_within_the_bound(count, bound):
    rng = random.Random(count)
    literals = [rng.choice((x, -x)) for x in range(1, count + 1)]
    with Solver() as solver:
        for clause in at_most_clauses(literals, bound, count + 3):
            solver.add_clause(clause)
        for true in range(count + 1):
            rng.shuffle(literals)
            assumed = literals[:true] + [-each for each in literals[true:]]
            assert solver.solve(assumed) == (true <= bound)


def test_results_are_read_by_name_and_in_the_users_terms(tmp_path):
    problem = Problem()
    desks, remote = problem.integer("desks", 0, 9), problem.boolean("remote")
    problem.require((~remote).implies(desks >= 6), "Everyone sits")
    problem.prefer(desks == 4, "0.25", "No new desks")
    problem.reward(~remote, Decimal("1.5"), "Grant")
    write_formula(problem.formula(), tmp_path / "f.rcnf")
    certify.solve(problem.formula(), tmp_path / "proof")
    solution = problem.solution(checker.check(tmp_path / "f.rcnf", tmp_path / "proof").model)
    assert solution["remote"] == 0 and solution[desks] >= 6
    assert solution.broken == (("No new desks", Decimal("0.25")),)
    assert solution.gain == Decimal("1.25")
    assert Names(read_formula(tmp_path / "f.rcnf")).labels == Names(problem.formula()).labels


@pytest.mark.parametrize(
    ("mistake", "error", "words"),
    [
        (lambda p, a, n: p.boolean("a"), ValueError, "already a variable"),
        (lambda p, a, n: p.integer("m", 3, 2), ValueError, "is empty"),
        (lambda p, a, n: p.require(a and a, "x"), TypeError, "no truth value"),
        (lambda p, a, n: p.require(1 <= n <= 2, "x"), TypeError, "no truth value"),
        (lambda p, a, n: p.require(n, "x"), TypeError, "compare it with an integer"),
        (lambda p, a, n: p.require(n == [1], "x"), TypeError, "expected a number"),
        (lambda p, a, n: p.require(a, ""), ValueError, "cannot be empty"),
        (lambda p, a, n: p.prefer(a, -1, "x"), ValueError, "negative"),
        (lambda p, a, n: p.prefer(a, 0.1, "x"), TypeError, "not exact"),
        (lambda p, a, n: Problem().require(a, "x"), ValueError, "another problem"),
        (lambda p, a, n: p.solution(None), ValueError, "no model"),
        (lambda p, a, n: p.solution([1]), ValueError, "1 values for 2"),
    ],
)
def test_mistakes_are_named(mistake, error, words):
    problem = Problem()
    with pytest.raises(error, match=words):
        mistake(problem, problem.boolean("a"), problem.integer("n", 0, 3))


@pytest.mark.parametrize(("kind", "optimum"), [(WCNF, 1), (WCNFPlus, 10)])
def test_solve_and_check_take_pysat_formulas(kind, optimum, tmp_path):
    wcnf = kind()
    wcnf.append([-1, -2])
    wcnf.extend([[x] for x in range(1, 7)], weights=list(range(1, 7)))
    if kind is WCNFPlus:
        wcnf.append([[1, 2, 3, 4, 5, 6, 7], 2], is_atmost=True)
    assert certify.solve(wcnf, tmp_path / "proof").optimum == optimum
    assert checker.check(wcnf, tmp_path / "proof").optimum == optimum


@pytest.mark.parametrize("seed", range(20))
def test_pysats_weighted_at_most_constraints_are_rows(seed, tmp_path):
    rng = random.Random(seed)

    def literals(count):
        return [rng.choice((1, -1)) * rng.randint(1, 5) for _ in range(count)]

    plus, soft = WCNFPlus() if seed % 2 else CNFPlus(), [literals(1) for _ in range(6)]
    plus.extend(soft, **({"weights": [1] * 6} if seed % 2 else {}))
    weighted = [literals(4), rng.randint(0, 9), [7, *(rng.randint(-3, 9) for _ in range(3))]]
    plain = [literals(4), 2]
    plus.append(weighted, is_atmost=True)
    plus.append(plain, is_atmost=True)
    costs = [
        sum(x not in true for (x,) in soft)
        for true in product(*((x, -x) for x in range(1, 6)))
        if sum(w for x, w in zip(weighted[0], weighted[2], strict=True) if x in true) <= weighted[1]
        and sum(x in true for x in plain[0]) <= 2
    ]
    certify.solve(plus, tmp_path / "proof")
    verdict = checker.check(plus, tmp_path / "proof")
    assert verdict and (verdict.optimum, verdict.formula.hard_rows) == (min(costs, default=None), 2)
