"""PuLP's problems, against enumeration by PuLP's own evaluation."""

import random
from decimal import Decimal
from itertools import product

import pytest

import certify
import checker
from formats import FormatError, Names, read_formula, write_formula

pulp = pytest.importorskip("pulp")


def random_problem(rng):
    """Its numbers are quarters, which floats hold exactly."""

    def number():
        return rng.choice((rng.randint(-5, 5), rng.randint(-20, 20) / 4))

    problem = pulp.LpProblem("random", rng.choice((pulp.LpMinimize, pulp.LpMaximize)))
    variables = [problem.add_variable("flag", cat="Binary")]
    for name in "zyx":
        low = rng.randint(-12, 4) / 4
        variables.append(problem.add_variable(name, low, low + rng.randint(2, 14) / 4, "Integer"))

    def expression():
        return pulp.lpSum(number() * x for x in rng.sample(variables, rng.randint(1, 4))) + number()

    if rng.random() < 0.9:
        problem += expression()
    for _ in range(rng.randint(1, 3)):
        left, right = expression(), expression()
        problem += rng.choice([left <= right, left >= right] * 4 + [left == right])
    return problem


@pytest.mark.parametrize("seed", range(40))
def test_the_optimum_is_that_of_enumeration(seed, tmp_path):
    problem = random_problem(random.Random(seed))
    variables, found = problem.variables(), []
    for point in product(
        *([v for v in range(-3, 6) if x.lowBound <= v <= x.upBound] for x in variables)
    ):
        for variable, held in zip(variables, point, strict=True):
            variable.varValue = held
        if problem.valid():
            found.append(pulp.lpSum([problem.objective]).value())
    best = (max if problem.sense == pulp.LpMaximize else min)(found, default=None)
    for call in certify.solve, checker.check:
        problem.assignStatus(pulp.LpStatusUndefined)
        assert call(problem, tmp_path / "proof").optimum == best
        if found:
            assert problem.status == pulp.LpStatusOptimal and problem.valid()
            assert (pulp.lpSum([problem.objective]).value()) == best
        else:
            assert problem.status == pulp.LpStatusInfeasible
            assert {variable.value() for variable in variables} <= {None}
        for variable in variables:
            variable.varValue = 99


def shop():
    problem = pulp.LpProblem("shop", pulp.LpMaximize)
    x, y = (problem.add_variable(name, 0, cat="Integer") for name in ("chairs", "tables"))
    problem += 1.1 * 3 * x + 5 * y + 7, "profit"
    problem += 0.1 * x + 0.2 * x + 0.5 * y <= 0.9, "wood"
    problem += x + y >= 1
    return problem, x, y


def test_names_and_decimals_are_kept(tmp_path):
    problem, x, y = shop()
    result = certify.solve(problem, tmp_path / "proof", strict=True)
    assert (result.optimum, x.value(), y.value()) == (Decimal("16.9"), 3, 0)
    assert result.values == {"chairs": 3, "tables": 0}
    write_formula(problem, tmp_path / "shop.rcnf")
    assert checker.check(tmp_path / "shop.rcnf", tmp_path / "proof").optimum == result.optimum
    labels = Names(read_formula(tmp_path / "shop.rcnf")).labels
    assert {label.text for label in labels} == {"profit", "wood", "_C1"}


def test_only_a_verified_optimum_is_called_optimal(tmp_path):
    problem, x, _ = shop()
    certify.solve(problem, model=[1, 0], should_stop=lambda: True)
    assert (problem.status, problem.sol_status, x.value()) == (0, pulp.LpSolutionIntegerFeasible, 1)
    certify.solve(problem)
    (tmp_path / "proof").write_text("maxcert 1\nmodel values 1 0\nconclude optimum 0\n")
    assert not checker.check(problem, tmp_path / "proof")
    assert (problem.status, x.value()) == (pulp.LpStatusNotSolved, None)


def test_a_rounded_float_draws_a_warning(tmp_path):
    problem = pulp.LpProblem("thirds")
    x = problem.add_variable("x", 0, cat="Integer")
    problem += x
    problem += x / 3 >= 1, "third"
    result = certify.solve(problem, tmp_path / "proof")
    assert result.optimum == 4 and "constraint third has a float" in result.warnings[0]
    with pytest.raises(FormatError, match="looks rounded"):
        checker.check(problem, tmp_path / "proof", strict=True)


def test_the_dummy_of_pulps_own_solvers_changes_nothing(tmp_path):
    problem = pulp.LpProblem("feasible")
    problem += problem.add_variable("x", 0, 9, "Integer") + problem.add_variable("one", 1, 1) == 4
    certify.solve(problem, tmp_path / "proof")
    problem.solve(pulp.HiGHS(msg=False))
    assert checker.check(problem, tmp_path / "proof").values == {"one": 1, "x": 3}


def test_what_is_not_supported_is_named():
    problem, x, y = shop()
    problem.sos1["either"] = {x: 1, y: 2}
    with pytest.raises(ValueError, match=r"special ordered sets .* 'either'"):
        certify.solve(problem)
    problem = shop()[0]
    problem += pulp.lpSum(problem.add_variable(f"litres{i}", 0) for i in range(7)) <= 3
    with pytest.raises(ValueError, match=r"continuous .* 'litres0', .* and 2 more"):
        certify.solve(problem)
    problem = shop()[0]
    problem += problem.add_variable("chairs", 0, cat="Integer") <= 3
    with pytest.raises(ValueError, match="already a variable named 'chairs'"):
        certify.solve(problem)


def test_a_bare_variable_as_the_objective_and_a_category_set_later():
    problem = pulp.LpProblem("late", pulp.LpMaximize)
    x = problem.add_variable("x", 0)
    x.cat = "Binary"
    problem += x <= 7
    problem.objective = x
    assert certify.solve(problem).optimum == 1
