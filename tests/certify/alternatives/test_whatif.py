import json
import operator
import random

import pytest

import checker
from certify.alternatives.asking import with_conditions
from certify.cli import main
from formats import Problem, write_formula
from tests.support.generate import random_formula
from tests.support.oracle import assignments, cost_of

ODD = 'a "b" <i>\x1b[2J\nc 夜'
SIGNS = {"=": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le}
SIGNS |= {">": operator.gt, ">=": operator.ge}


@pytest.fixture
def ask(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    problem = Problem()
    desks, remote, odd = problem.integer("desks", 0, 9), *map(problem.boolean, ["remote", ODD])
    problem.require((~remote).implies(desks >= 6), "Everyone sits")
    problem.prefer(desks == 4, "0.5", "No new desks")
    problem.reward(~remote, 2, "Grant")
    problem.prefer(~odd, 1, "Nothing odd")
    write_formula(problem.formula(), "office.rcnf")

    def run(*words, formula="office.rcnf", code=0):
        assert main(["whatif", formula, "-o", "why.mcert", *words]) == code
        output = capsys.readouterr()
        return output.out + output.err

    return run


@pytest.mark.parametrize("wish", ["No new desks", "desks=4", "1 == 4", "clause 4"])
def test_the_price_of_a_wish_is_certified_for_a_written_formula(wish, ask):
    output = ask(wish)
    assert "the lowest cost is 2: 1.5 more than without." in output
    assert "The best gain is 0:" in output
    assert "Now given up:\n  - Grant (2)\n" in output
    assert "Now met:\n  - No new desks (0.5)\n" in output
    assert "  - remote (no to yes)\n" in output and output.endswith("s VERIFIED OPTIMUM 2\n")
    assert checker.check("why.mcert.rcnf", "why.mcert", strict=True).optimum == 2


@pytest.mark.parametrize("condition", ["not remote", "-2", "Everyone sits", "desks>=8"])
def test_what_costs_nothing_changes_nothing(condition, ask):
    output = ask(condition)
    assert "cost nothing extra" in output and "change" not in output


def test_impossible_conditions_come_with_the_rules_in_their_way(ask):
    output = ask("Grant", "desks<3", "--asked", "asked.rcnf")
    assert output.startswith("No solution meets these conditions.")
    named = [line.removeprefix("      - ") for line in output.splitlines() if "  - " in line]
    assert named == ["Everyone sits", "Asked for: Grant", "Asked for: desks<3"]
    assert checker.check("asked.rcnf", "why.mcert").outcome is checker.Outcome.UNSATISFIABLE


def test_names_stay_text(ask):
    assert r'- a "b" <i>\x1b[2J\nc 夜 (no to yes)' in ask(ODD)
    fields = json.loads(ask(ODD, "--json"))
    assert {"text": ODD, "figure": "no to yes"} in fields["changes"]["values"]["first"]
    assert (fields["extra_cost"], fields["check"]["optimum"]) == (1, "1.5")


def test_a_wcsps_bound_still_counts(ask, tmp_path):
    (tmp_path / "f.wcsp").write_text("f 2 2 2 5\n2 2\n1 0 0 1\n1 3\n1 1 0 1\n1 3\n")
    assert "3 more than without" in ask("1", formula="f.wcsp")
    assert "at least 6, and the problem allows less than 5" in ask("1", "2", formula="f.wcsp")


def test_only_the_checker_certifies(ask, monkeypatch, tmp_path):
    def lie(formula, certificate, options):
        (tmp_path / certificate).write_text("maxcert 1\nconclude unsatisfiable\n")

    monkeypatch.setattr("certify.cli.whatif._solve", lie)
    output = ask("remote", code=1)
    assert output.startswith("Nothing is certified") and output.endswith("s NOT VERIFIED\n")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["No new desk"], "did you mean 'No new desks'?"),
        (["desks"], "ranges over 0..9"),
        (["not Grant"], "is a label"),
        (["99"], "is no variable"),
        (["clause 0"], "is no clause"),
        (["remote", "--asked", "office.rcnf"], "same file as the input"),
        (["remote", "--asked", "why.mcert"], "same file as the input"),
        (["remote", "--asked", "-"], "must be files"),
    ],
)
def test_a_mistake_is_named_and_writes_nothing(words, cause, ask, tmp_path):
    assert cause in ask(*words, code=2)
    assert [path.name for path in tmp_path.iterdir()] == ["office.rcnf"]


@pytest.mark.parametrize("sign", SIGNS)
def test_a_comparison_rules_out_just_the_other_values(sign):
    for rng in map(random.Random, range(20)):
        formula, bound = random_formula(rng, "weighted regular", 2, 3), rng.randint(-2, 6)
        asked = with_conditions(formula, [f"x1{sign}{bound}"])
        for values in assignments(formula):
            expected = cost_of(formula, values) if SIGNS[sign](values[0], bound) else None
            assert cost_of(asked, values) == expected
