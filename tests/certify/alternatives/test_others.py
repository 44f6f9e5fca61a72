"""Ties, margins, given decisions and linear conditions, all against enumeration."""

import json
import operator
import random
from decimal import Decimal
from fractions import Fraction

import attrs
import pytest

import certify
import checker
from certify.alternatives.asking import with_conditions
from certify.cli import main
from formats import MaxcertError, read_formula
from formats.values.names import remarks_for
from formats.values.weight import HARD
from tests.support.generate import random_formula
from tests.support.rows import assignments, cost_by_hand, random_row_formula, with_rows

RELATIONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq}
RELATIONS |= {">": operator.gt, ">=": operator.ge}
BUDGET = """Maximize
 votes: 9 park + 5 pool + 4 library + 0.5 benches
Subject To
 budget: 60 park + 30 pool + 30 library + 20.5 benches <= 100
Generals
 benches
Binaries
 park pool library
End
"""


def formula_for(seed):
    """Some formulas have rows, and some name only their first variables."""
    rng = random.Random(seed)
    formula = (
        random_row_formula(rng, 3) if seed % 3 else random_formula(rng, "weighted regular", 3, 5)
    )
    named = rng.randint(1, formula.variables) if seed % 2 else formula.variables
    names = {variable: f"item {variable}" for variable in range(1, named + 1)}
    return attrs.evolve(formula, remarks=remarks_for(names, [], formula.entries)), named, rng


def costs_of(formula):
    costs = {model: cost_by_hand(formula, model) for model in assignments(formula)}
    return {model: cost for model, cost in costs.items() if cost is not HARD}


@pytest.mark.parametrize("seed", range(60))
def test_each_tie_and_margin_agrees_with_enumeration(seed):
    formula, named, rng = formula_for(seed)
    costs, given, whole = costs_of(formula), None, None
    if costs and seed % 5 < 2:
        whole = rng.choice(list(costs))
        given = {f"item {x}": value for x, value in enumerate(whole[:named], 1)}
    outcome = certify.whatif(formula, other=True, model=given if seed % 5 else whole)
    if not costs:
        assert outcome.impossible and outcome.unique is None
        return
    chosen = outcome.baseline.model[:named]
    assert given is None or chosen == tuple(given.values())
    base = min(cost for model, cost in costs.items() if given is None or model[:named] == chosen)
    assert costs[outcome.baseline.model] == base
    others = [cost for model, cost in costs.items() if model[:named] != chosen]
    assert outcome.impossible == (not others)
    assert outcome.unique == all(cost > base for cost in others)
    assert outcome.extra_cost == (formula.cost(min(others) - base) if others else None)
    assert bool(outcome.changes) == bool(others)


@pytest.mark.parametrize("seed", range(30))
def test_the_cost_of_a_linear_condition_agrees_with_enumeration(seed):
    formula, named, rng = formula_for(seed)
    factors = [Decimal(rng.randint(-20, 20)) / 10 for _ in range(named)]
    relation, bound = rng.choice(list(RELATIONS)), rng.randint(-2, 2)
    text = " + ".join(f"{a} item {x}" for x, a in enumerate(factors, 1)) + f" {relation} {bound}"
    costs = costs_of(formula)
    allowed = [
        cost
        for model, cost in costs.items()
        if RELATIONS[relation](sum(map(operator.mul, factors, model)), bound)
    ]
    outcome = certify.whatif(formula, text)
    assert outcome.impossible == (not allowed) and outcome.unique is None
    if allowed:
        assert outcome.extra_cost == formula.cost(min(allowed) - min(costs.values()))


NAMES = {1: "a", 2: "a b", 3: "c-d(1,2)"}
SMALL = with_rows([(-1, 2)] * 3, [], remarks=remarks_for(NAMES, [], 0))


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("a + a b <= 1", lambda a, b, c: a + b <= 1),
        ("2a-c-d(1,2)>a b", lambda a, b, c: 2 * a - c > b),
        ("-a*0.5 + 1e-1 * x3 < -0.25", lambda a, b, c: Fraction(c - 5 * a, 10) < Fraction(-1, 4)),
        ("0 ≤ a - a b < 2", lambda a, b, c: 0 <= a - b < 2),
        ("a == a b + -1", lambda a, b, c: a == b - 1),
        ("a >= 0.5", lambda a, b, c: a >= 1),
        ("a + 1 = a", lambda a, b, c: False),
    ],
)
def test_a_comparison_means_what_it_says(text, meaning):
    asked = with_conditions(SMALL, [text])
    assert set(costs_of(asked)) == {model for model in assignments(SMALL) if meaning(*model)}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a + ab <= 1", "'ab' is no variable or label of the formula: did you mean 'a b'"),
        ("2 aa <= 1", "'aa' is no variable"),
        ("a * a <= 1", "product of two variables"),
        ("a + a b != 1", "ask for `<` and `>` in turn"),
        ("a + <= 1", "expected a number or a variable's name"),
        ("a <= 1 000", "found '000'"),
        ("a <= 1,5", "',5'"),
        ("1 + 1 <= 3", "compares no variable"),
        ("a <= 1e99999", "more digits than the limit"),
    ],
)
def test_a_mistake_in_a_comparison_is_named(text, cause):
    with pytest.raises(MaxcertError, match=cause):
        with_conditions(SMALL, [text])


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "budget.lp").write_text(BUDGET)
    (tmp_path / "taken.sol").write_text("# Unlisted = 0\npark 1\nlibrary 1\n")

    def run(*words, code=0):
        assert main(list(words)) == code
        output = capsys.readouterr()
        return output.out + output.err

    return run


def test_an_auditor_sees_what_was_added_to_the_original(run):
    output = run("whatif", "budget.lp", "--other", "-o", "c", "--baseline", "b")
    assert "The optimum is unique" in output and "the maximum is 13: 1 less than" in output
    assert "Now worse:\n  - votes (1)\n" in output and "  - pool (yes to no)\n" in output
    assert checker.check("budget.lp", "b").optimum == 14
    output = run("check", "c.rcnf", "c", "--original", "budget.lp")
    assert "added: 1\nc   not park or not pool or library or benches >= 1\n" in output
    assert output.endswith("s VERIFIED OPTIMUM 13\n")


def test_a_condition_is_listed_in_the_units_that_it_was_asked_in(run):
    run("whatif", "budget.lp", "-o", "c", "park + 0.5 pool <= 1", "benches>=1")
    fields = json.loads(run("check", "c.rcnf", "c", "--original", "budget.lp", "--json"))
    assert fields["added"] == ["1 park + 0.5 pool <= 1", "benches >= 1"]
    assert fields["optimum"] == "9.5"


@pytest.mark.parametrize(
    ("old", "new"), [("<= 100", "<= 101"), ("9 park", "8 park"), ("Maximize", "Minimize")]
)
def test_another_original_is_refused(old, new, run, tmp_path):
    run("whatif", "budget.lp", "--other", "-o", "c")
    (tmp_path / "changed.lp").write_text(BUDGET.replace(old, new))
    output = run("check", "c.rcnf", "c", "--original", "changed.lp", code=2)
    assert "is not changed.lp with further hard rules" in output and "VERIFIED" not in output


@pytest.mark.parametrize(("added", "code"), [("h 1 2 0", 3), ("1 1 2 0", 2), ("h 3 0", 2)])
def test_only_hard_rules_on_the_same_variables_may_be_added(added, code, run, tmp_path):
    (tmp_path / "f.wcnf").write_text("1 -1 0\n1 -2 0\n")
    (tmp_path / "g.wcnf").write_text(f"1 -1 0\n1 -2 0\n{added}\n")
    certify.solve(read_formula("g.wcnf"), "c", time_limit=0)
    run("check", "g.wcnf", "c", "--original", "f.wcnf", code=code)


def test_both_kinds_compare_with_the_decision_taken(run):
    words = "whatif", "budget.lp", "-o", "c", "--model", "taken.sol"
    assert "There is a better solution than the given solution." in run(*words, "--other")
    fields = json.loads(run(*words, "--other", "--json"))
    assert (fields["extra_cost"], fields["unique"], fields["check_without"]["cost"]) == (
        -1,
        False,
        13,
    )
    assert "the maximum is 9.5: 3.5 less than the given solution." in run(*words, "not park")
    assert "the same as the given solution" in (output := run(*words, "library"))
    assert "change" not in output


def test_a_tie_is_shown(run, tmp_path):
    (tmp_path / "tie.lp").write_text(BUDGET.replace("4 library", "5 library"))
    output = run("whatif", "tie.lp", "--other", "-o", "c")
    assert output.startswith("There is a tie") and "  - library (" in output


def test_an_impossible_condition_on_rows_names_the_rules_in_the_way(run):
    output = run("whatif", "budget.lp", "park + pool + library >= 3", "-o", "c")
    assert output.startswith("No solution meets these conditions.")
    assert "- budget" in output and "- Asked for: park + pool + library >= 3" in output


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "give a condition, or --other"),
        (["--other", "--model", "bad.sol"], "it misses the row 'budget' by 20"),
        (["--other", "--model", "taken.sol", "--baseline", "taken.sol"], "same file"),
        (["--other", "--baseline", "c"], "same file"),
        (["--other", "--time-limit", "0"], "before it had a solution"),
    ],
)
def test_a_mistake_writes_nothing(words, cause, run, tmp_path):
    (tmp_path / "bad.sol").write_text("# Unlisted = 0\npark 1\nlibrary 1\npool 1\n")
    assert cause in run("whatif", "budget.lp", "-o", "c", *words, code=2)
    assert not list(tmp_path.glob("c*"))


def test_a_stopped_run_claims_no_uniqueness(run):
    outcome = certify.whatif("budget.lp", other=True, model="taken.sol", time_limit=0)
    assert outcome.unique is None and outcome.extra_cost is None
    assert outcome.summary[0].startswith("Stopped early.")
