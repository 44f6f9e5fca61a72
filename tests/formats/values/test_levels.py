"""Objectives in order of priority: each level's value and bounds, against enumeration."""

import json
import os
import random
from itertools import product

import pytest
from hypothesis import given, settings

import certify
import checker
from formats import FormatError, Level, Problem, read_formula, write_formula
from formats.values.levels import levels_at
from formats.values.weight import HARD
from tests.support.commands import maxcert
from tests.support.formula_files import parse
from tests.support.problems import models
from tests.support.rows import cost_by_hand

EXAMPLES = int(os.environ.get("MAXCERT_EXAMPLES", 20))
# The light weight comes first, so reading the levels as one sum would give another model.
TWO_LEVELS = """p rcnf 2 3 1 1
objective max 1 then min -0.5
d 1 0 1
d 2 0 9
h -1 2>=4 0
1 1 0
level 2
100 -1 0
r 2.5 {-1x2 >= 0}
"""


@settings(max_examples=EXAMPLES, deadline=None, derandomize="MAXCERT_EXAMPLES" not in os.environ)
@given(model=models(priorities=3))
def test_each_certified_level_is_that_of_enumeration(model, tmp_path_factory):
    folder, problem, best = tmp_path_factory.getbasetemp(), model.problem(), model.best()
    result = certify.solve(problem, folder / "proof")
    write_formula(problem, folder / "levels.rcnf")
    verdict = checker.check(folder / "levels.rcnf", folder / "proof")
    assert verdict and verdict.levels == result.levels
    found = [level.optimum for level in verdict.levels] or [verdict.optimum]
    assert found == (best or [None] * len(model.senses()))
    if best:
        solution = problem.solution(verdict)
        assert model.values_at(list(solution.values.values())) == best
        assert list(solution.levels or [solution.objective]) == best


def random_file(rng):
    """Its text, and a function that gives each level's value, as it is minimised, at a point."""
    senses = [rng.choice((1, -1)) for _ in range(3)]
    offsets = [rng.randint(-9, 9) for _ in senses]
    goals = [f"{'min' if s > 0 else 'max'} {o}" for s, o in zip(senses, offsets, strict=True)]
    lines, rows = ["p rcnf 2 0 3 5", f"objective {' then '.join(goals)}", "d 2 -2 1"], []
    for _ in range(5):
        level, weight = rng.randrange(3), rng.choice((0, 1, 2, 6, 2**70))
        a, b, c, bound = (rng.randint(-3, 3) for _ in range(4))
        lines += f"level {level + 1}", f"r {weight} {{{a}x1 {b}x2 {c}[2>=0] >= {bound}}}"
        rows.append((level, weight, a, b, c, bound))

    def values(x, y):
        costs = [0, 0, 0]
        for level, weight, a, b, c, bound in rows:
            costs[level] += weight * max(0, bound - a * x - b * y - c * (y >= 0))
        return [sense * o + cost for sense, o, cost in zip(senses, offsets, costs, strict=True)]

    return "\n".join(lines) + "\n", senses, values


@pytest.mark.parametrize("seed", range(40))
def test_any_bounds_on_the_cost_give_true_bounds_on_the_levels(seed, tmp_path):
    rng = random.Random(seed)
    text, senses, values = random_file(rng)
    formula = parse(text)
    write_formula(formula, tmp_path / "copy")
    assert read_formula(tmp_path / "copy") == formula
    points = list(product(range(1, 4), range(-2, 2)))
    costs = {point: cost_by_hand(formula, point) for point in points}
    assert sorted(points, key=costs.get) == sorted(points, key=lambda point: values(*point))
    # Hard rules could leave any of the points as the optimum, and any worse one as the model.
    for best, held in product(points, [*points, None]):
        if held and costs[held] < costs[best]:
            continue
        for proved in 0, costs[best], max(0, costs[best] - 1), rng.randint(0, costs[best]):
            levels = levels_at(formula, proved, costs.get(held, HARD))
            for place, (level, sense) in enumerate(zip(levels, senses, strict=True)):
                true = sense * values(*best)[place]
                assert level.cost == (held and sense * values(*held)[place])
                assert level.lower is None or level.lower <= true
                assert level.upper is None or level.upper >= true
                assert proved != costs.get(held) or level.optimum == true


def test_needless_decimals_change_nothing():
    assert parse(f"{TWO_LEVELS}decimals 4\n") == parse(TWO_LEVELS)


def test_the_commands_report_each_level(tmp_path):
    formula, proof = tmp_path / "f.rcnf", tmp_path / "proof"
    formula.write_text(TWO_LEVELS)
    lines = ["c level 1: the maximum is 1", "c level 2: the minimum is 109.5"]
    assert set(lines) < set(maxcert("solve", formula, "-o", proof).stdout.splitlines())
    checked = maxcert("check", formula, proof).stdout.splitlines()
    assert checked[-3:] == [*lines, "s VERIFIED OPTIMUM 1 then 109.5"]
    fields = json.loads(maxcert("solve", formula, "--json", "--check").stdout)
    second = dict.fromkeys(("optimum", "cost", "lower", "upper"), "109.5") | {"maximised": False}
    assert fields["levels"] == fields["check"]["levels"] and fields["levels"][1] == second


@pytest.mark.parametrize(
    ("model", "levels"),
    [
        ("1 9", (Level(True, 1, 1, 1), Level(False, 122, -0.5, 122))),
        ("0 0", (Level(True, 0, 0, 1), Level(False, -0.5, None, None))),
    ],
)
def test_a_level_after_an_open_one_has_no_bounds(model, levels, tmp_path):
    formula = parse(TWO_LEVELS)
    cost = cost_by_hand(formula, [*map(int, model.split())])
    (tmp_path / "proof").write_text(f"maxcert 1\nmodel values {model}\nconclude bounds 0 {cost}\n")
    verdict = checker.check(formula, tmp_path / "proof")
    assert (verdict.outcome, verdict.levels) == ("bounds", levels)
    (tmp_path / "proof").write_text(f"maxcert 1\nmodel values {model}\nconclude optimum {cost}\n")
    assert checker.check(formula, tmp_path / "proof").levels == ()


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("level 2", "level 3", 7, "has a level 3"),
        ("level 2", "level 0", 7, "has a level 0"),
        ("level 2", "level 2 unit 1", 7, "expected `level N`"),
        (" then min -0.5", "", 7, "has a level 2"),
        ("then min -0.5", "then min", 2, "objective min|max OFFSET"),
        ("then min", "than min", 2, "objective min|max OFFSET"),
        ("d 2 0 9", "d 2 0 inf", 2, "variable 2 needs an upper bound"),
        ("d 2 0 9", "d 2 0 9\ntop 5", 2, "cannot have a top cost"),
        ("100 -1", f"{'9' * 1000} -1", 2, "over 1000 digits"),
    ],
)
def test_levels_that_cannot_be_ranked_are_refused(old, new, line, words):
    with pytest.raises(FormatError) as refusal:
        parse(TWO_LEVELS.replace(old, new))
    assert refusal.value.line == line and words in refusal.value.cause


def test_a_later_level_gets_its_limit_from_the_rules(tmp_path):
    problem = Problem()
    x, y = problem.integer("x", 0, None), problem.integer("y", 0, None)
    problem.minimize(x, "Second", priority=20)
    problem.prefer(x - y >= 4, 1, "First", per_unit=True, priority=3)
    with pytest.raises(ValueError, match="'x' needs an upper bound: only the first objective"):
        certify.solve(problem)
    problem.require(x + y <= 50, "Room")
    assert [level.optimum for level in certify.solve(problem).levels] == [0, 4]
    with pytest.raises(ValueError, match="only rcnf"):
        write_formula(problem, tmp_path / "f.lp")
    with pytest.raises(ValueError, match="priorities count from 1"):
        problem.maximize(x, "Zeroth", priority=0)
