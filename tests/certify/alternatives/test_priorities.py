"""`whatif`, `judge` and the progress line on objectives in order of priority."""

import itertools
import json
import random
from decimal import Decimal

import pytest

import certify
from certify.cli import main
from certify.cli.watch import Watch
from certify.solving.options import Options
from formats import Problem, write_formula

CYCLES = {"AB": 90, "CD": 20, "ABC": 30, "AD": 45, "BC": 70}


@pytest.mark.parametrize("seed", range(20))
def test_the_margin_is_that_of_the_first_level_that_differs(seed):
    rng, problem = random.Random(seed), Problem()
    variables = [problem.integer(name, -1, 1) for name in "abc"]
    problem.require(sum(variables) <= 1, "cap")
    levels = []
    for priority in 1, 2, 3:
        sign, factors = rng.choice((1, -1)), [Decimal(rng.randint(-1, 2)) / 2 for _ in variables]
        goal = problem.minimize if sign > 0 else problem.maximize
        goal(sum(a * x for a, x in zip(factors, variables, strict=True)), "goal", priority=priority)
        levels.append([sign * a for a in factors])
    costs = {
        model: [sum(a * x for a, x in zip(level, model, strict=True)) for level in levels]
        for model in itertools.product((-1, 0, 1), repeat=3)
        if sum(model) <= 1
    }
    given = dict(zip("abc", rng.choice(list(costs)), strict=True)) if seed % 2 else None
    outcome = certify.whatif(problem, other=True, model=given)
    base = costs.pop(tuple(outcome.baseline.values.values()))
    assert given or base <= min(costs.values())
    losses = [new - old for new, old in zip(min(costs.values()), base, strict=True)]
    level, loss = next(((n, loss) for n, loss in enumerate(losses, 1) if loss), (None, 0))
    assert (outcome.level, outcome.extra_cost, outcome.unique) == (level, loss, loss > 0)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exchange = Problem()
    used = {cycle: exchange.boolean(cycle) for cycle in CYCLES}
    for pair in "ABCD":
        exchange.require(sum(used[c] for c in CYCLES if pair in c) <= 1, f"{pair} gives one")
    exchange.maximize(sum(len(c) * used[c] for c in CYCLES), "Transplants")
    exchange.maximize(sum(CYCLES[c] * used[c] for c in CYCLES), "Months", priority=2)
    write_formula(exchange, "f.rcnf")

    def run(command, code=0):
        assert main(command.split()) == code
        return capsys.readouterr().out

    return run


def test_whatif_reports_each_level_in_its_own_units(run):
    output = run("whatif f.rcnf --other -o c")
    assert "the optimum is 4 then 110: 5 less at level 2 than the optimal solution." in output
    assert "  - Months (5 at level 2)\n" in output
    assert run("check c.rcnf c --original f.rcnf").endswith("s VERIFIED OPTIMUM 4 then 110\n")
    fields = json.loads(run("whatif f.rcnf ABC -o c --json"))
    assert (fields["extra_cost"], fields["level"]) == (1, 1)
    assert [each["figure"] for each in fields["changes"]["given_up"]["first"]] == [
        "1 at level 1",
        "85 at level 2",
    ]


def test_judge_says_at_which_level_an_answer_is_beaten(run, tmp_path):
    (tmp_path / "second.sol").write_text("# Status = optimal\n# Unlisted = 0\nAB 1\nCD 1\n")
    assert "value 4 then 115, which is better by 5 at level 2" in run("judge f.rcnf second.sol", 1)
    run("solve f.rcnf --solution best.sol")
    output = run("judge f.rcnf best.sol")
    assert "which stands for 4 then 115" in output and "(the optimum is 4 then 115)" in output


def test_the_progress_line_gives_the_levels(run):
    watch = Watch(Options(), False, False)
    best = certify.solve(watch.read("f.rcnf", strict=False)).cost
    watch.show(certify.Progress(best + 1, best, "linear", 0.0, None, best + 1))
    assert watch.activity.detail == "optimum 4 then from 110 to 115, best model 4 then 110"
