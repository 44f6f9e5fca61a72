"""All that a report says of rules, prices and conflicts is read back, and tried by enumeration."""

import random
import re
from decimal import Decimal
from fractions import Fraction
from itertools import chain

import attrs
import pytest

import certify
from certify.explanation.reasons import conflict
from formats import Formula, Problem, read_formula
from formats.formulas.reading import load
from formats.values.weight import HARD
from tests.support.generate import max_k_sat
from tests.support.reports import expression, misses, random_model, reading
from tests.support.rows import assignments, cost_by_hand, random_row_formula


def explained(formula, folder, **options):
    certify.solve(formula, folder / "proof", **options)
    return certify.explain(formula, folder / "proof", html=folder / "page", full=True)


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    folder, rngs = tmp_path_factory.mktemp("cases"), map(random.Random, range(60))
    formulas = [
        random_model(rng) if n % 3 else random_row_formula(rng) for n, rng in enumerate(rngs)
    ]
    return [(formula, explained(formula, folder)) for formula in formulas]


def constraints_of(data):
    return [each for rule in data["rules"] for each in rule["constraints"]]


def objective_as_shown(data):
    """A function from values to the objective, whether they keep the rules or not."""
    (goal,) = data["objectives"] or [{"maximised": False, "parts": []}]
    parts = [expression(part["says"]) for part in goal["parts"]]
    wishes = [
        (Fraction(c["cost"]), misses(c)) for c in constraints_of(data) if c["cost"] is not None
    ]

    def objective(values):
        lost = sum(cost * sum(miss(values)) for cost, miss in wishes)
        return sum(part(values) for part in parts) + (-lost if goal["maximised"] else lost)

    return objective


def test_the_problem_as_shown_is_the_problem_that_was_checked(cases):
    for formula, explanation in cases:
        data, uncapped = explanation.data, attrs.evolve(formula, top=HARD)
        hard = [misses(each) for each in constraints_of(data) if each["cost"] is None]
        objective = objective_as_shown(data)
        for values in assignments(formula):
            cost = cost_by_hand(uncapped, values)
            assert any(any(miss(values)) for miss in hard) == (cost is HARD)
            assert cost is HARD or objective(values) == formula.value(cost)
    said = " ".join(each["says"] for _, one in cases for each in constraints_of(one.data))
    for form in r"if .* and .*, then", r" = ", r"≤ [^≤]* ≤", r"0\.25 x", r"\[not x", r" or ":
        assert re.search(form, said)


def test_each_value_and_slack_is_that_of_the_statement(cases):
    compared = 0
    for _, explanation in cases:
        model = explanation.verdict.model
        for each in constraints_of(explanation.data) if model else ():
            value, slacks = reading(each)(model)
            assert Fraction(each["value"]) == value
            assert min(slacks, default=None) == (each["slack"] and Fraction(each["slack"]))
            compared += 1
    assert compared > 100


def price_margin(formula, data, bound, sign=None, further=lambda values: 0):
    """The least room that any assignment leaves in the statement that the prices make."""
    objective, charges = objective_as_shown(data), [further]
    for item in data["prices"][0]["items"]:
        (rule,) = (each for each in data["rules"] if each["rule"] == item["rule"])
        price = Fraction(item["price"])
        if item["number"] is None:
            hard = [misses(each) for each in rule["constraints"] if each["cost"] is None]
            charges.append(lambda v, p=price, h=hard: p * any(any(miss(v)) for miss in h))
        else:
            (own,) = (each for each in rule["constraints"] if item["number"] in each["numbers"])
            side, miss = own["numbers"].index(item["number"]), misses(own)
            charges.append(lambda v, p=price, s=side, m=miss: p * m(v)[s])
    sign = sign or (-1 if formula.objective.maximised else 1)
    return min(
        sign * (objective(values) - bound) + sum(charge(values) for charge in charges)
        for values in assignments(formula)
    )


def test_the_statement_of_the_prices_holds_for_every_assignment(cases):
    needed = 0
    for formula, explanation in cases:
        data = explanation.data
        if data["prices"] and data["prices"][0]["items"]:
            shown = re.search(r"than (\S+) (plus|minus)", explanation.text)[1]
            assert price_margin(formula, data, Fraction(data["prices"][0]["bound"])) >= 0
            assert price_margin(formula, data, Fraction(shown)) >= 0
            # The test can fail: without the prices, the bound is usually false.
            needed += price_margin(formula, data | {"prices": [{"items": []}]}, Fraction(shown)) < 0
    assert needed > 15


def test_the_working_adds_up_to_the_bound_of_the_prices(cases):
    added = 0
    for _, explanation in cases:
        if found := re.search(
            r"At \w+ (\S+): .*\n.*improves the sum:\n((?:      - .*\n)+)", explanation.text
        ):
            figures = re.findall(r"\((adds |subtracts |)(?:about )?(-?[0-9.]+)\)", found[2])
            total = sum(Fraction(n) * (-1 if verb == "subtracts " else 1) for verb, n in figures)
            assert abs(total - Fraction(found[1])) <= Fraction(len(figures) + 1, 100)
            added += 1
    assert added > 10


def test_prices_from_reasons_limit_what_dropping_rules_saves(tmp_path):
    priced = 0
    for seed in range(10):
        clauses = max_k_sat(seed, 2, 7, 0, 1, 8)
        hard = [[x.negated() if x.at_least else x for x in each.literals] for each in clauses]
        formula = Formula.from_clauses(hard=hard, soft=[(x, [x]) for x in range(1, 8)])
        data = explained(formula, tmp_path, engine="cores").data
        assert all(item["number"] is None for item in data["prices"][0]["items"])
        assert price_margin(formula, data, Fraction(data["prices"][0]["bound"])) >= 0
        priced += len(data["reasons"]) > 1
    assert priced


def has_a_solution(formula, rules):
    hard = [misses(each) for rule in rules for each in rule["constraints"] if each["cost"] is None]
    return any(not any(any(miss(values)) for miss in hard) for values in assignments(formula))


def infeasible_formulas():
    for seed in range(24):
        yield random_model(random.Random(seed), tightness=4)
    for seed in range(6):
        yield max_k_sat(seed, 2, 5, 1, 1, 24)


def test_the_rules_in_the_way_conflict_and_none_can_be_spared(tmp_path):
    sizes = []
    for formula in infeasible_formulas():
        explanation = explained(formula, tmp_path)
        if found := explanation.data["conflict"]:
            rules = [each for each in explanation.data["rules"] if each["rule"] in found["rules"]]
            assert found["minimal"] and not has_a_solution(formula, rules)
            assert all(has_a_solution(formula, [x for x in rules if x is not out]) for out in rules)
            assert len(rules) == 1 or "None can be spared" in explanation.text
            sizes.append(len(rules))
    assert len(sizes) > 15 and max(sizes) > 3


@pytest.mark.long
def test_a_set_that_may_not_be_minimal_is_said_to_be_so(tmp_path, monkeypatch):
    monkeypatch.setattr(conflict, "WORK_LIMIT", 0)
    for formula in list(infeasible_formulas())[::3]:
        explanation = explained(formula, tmp_path)
        if found := explanation.data["conflict"]:
            rules = [each for each in explanation.data["rules"] if each["rule"] in found["rules"]]
            assert not found["minimal"] and not has_a_solution(formula, rules)
            assert len(rules) == 1 or "Fewer of them may conflict too" in explanation.text


def test_a_smaller_set_is_shown_only_if_its_certificate_is_verified(monkeypatch):
    formula = Formula.from_clauses(hard=[[1, 2], [-1], [-2], [3]])
    rules, attempt = [[1], [2], [3], [4]], conflict._attempt
    assert conflict.shrink(formula, rules) == ((1, 2, 3), True)

    def mistaken(trial):
        run = attempt(trial)
        if trial.entries:
            run.model, run.lower = None, HARD
        return run

    monkeypatch.setattr(conflict, "_attempt", mistaken)
    assert conflict.shrink(formula, rules) == (tuple(chain(*rules)), False)


def test_a_refuted_cnf_gets_a_minimal_set_too(tmp_path):
    (tmp_path / "f.cnf").write_text("p cnf 2 4\n1 0\n-1 2 0\n-1 -2 0\n2 0\n")
    (tmp_path / "proof").write_text("5 0 1 2 3 0\n")
    data = certify.explain(tmp_path / "f.cnf", tmp_path / "proof").data
    assert data["conflict"] == {"rules": [1, 2, 3], "minimal": True}


def test_a_bound_that_the_reader_inferred_hides_no_rule(tmp_path):
    text = "Maximize\n 3 x\nSubject To\n cap: x <= 5\n spare: x <= 50\n{}General\n x\nEnd\n"
    (tmp_path / "f.lp").write_text(text.format(""))
    assert "- cap (price 3 per unit)" in explained(read_formula(tmp_path / "f.lp"), tmp_path).text
    (tmp_path / "f.lp").write_text(text.format(" need: x >= 7\n"))
    data = explained(read_formula(tmp_path / "f.lp"), tmp_path).data
    labels = {rule["rule"]: rule["label"] for rule in data["rules"]}
    assert [labels[number] for number in data["conflict"]["rules"]] == ["cap", "need"]


@pytest.mark.long
def test_huge_coefficients_get_true_prices(tmp_path):
    for seed in range(12):
        formula = random_row_formula(random.Random(seed), largest=2**70)
        data = explained(formula, tmp_path).data
        if data["prices"]:
            assert price_margin(formula, data, Fraction(data["prices"][0]["bound"])) >= 0


def ranked_model(rng):
    problem = Problem()
    chosen = [problem.boolean(f"x{x}") for x in range(1, 6)]

    def weighted():
        return sum(Decimal(rng.randint(-4, 12)) / 2 * each for each in chosen)

    problem.require(weighted() <= 6, "room")
    problem.require(sum(chosen) <= 3, "count")
    for priority in 1, 2, 3:
        total = sum(chosen[:4]) if priority == 1 else weighted()
        rng.choice((problem.maximize, problem.minimize))(
            total + 2, f"aim {priority}", priority=priority
        )
    problem.prefer(chosen[0] | chosen[1], 3, "wish", priority=rng.randint(1, 3))
    return load(problem)


def test_each_level_is_shown_and_priced_by_itself(tmp_path):
    traded = 0
    for formula in map(ranked_model, map(random.Random, range(12))):
        explanation = explained(formula, tmp_path)
        data, levels = explanation.data, explanation.verdict.levels
        owns = [level_as_shown(data, level) for level in (1, 2, 3)]
        objectives = list(map(objective_as_shown, owns))
        signs = [-1 if level.maximised else 1 for level in levels]

        def losses(values, objectives=objectives, signs=signs):
            return [sign * each(values) for sign, each in zip(signs, objectives, strict=True)]

        hard = [misses(each) for each in constraints_of(data) if each["cost"] is None]
        best = min(losses(v) for v in assignments(formula) if not any(any(m(v)) for m in hard))
        assert best == [sign * level.optimum for sign, level in zip(signs, levels, strict=True)]
        assert data["headline"].count("; then ") == 2
        assert f" is {levels[1].optimum}; then " in data["headline"]
        for prices in data["prices"]:
            own = owns[prices["level"] - 1]
            earlier = [each for each in prices["items"] if "earlier_level" in each]
            own["prices"] = [{"items": [each for each in prices["items"] if each not in earlier]}]

            def given_up(values, earlier=earlier, best=best, losses=losses):
                places = [(Fraction(x["price"]), x["earlier_level"] - 1) for x in earlier]
                return sum(y * max(0, losses(values)[k] - best[k]) for y, k in places)

            bound, sign = Fraction(prices["bound"]), signs[prices["level"] - 1]
            assert price_margin(formula, own, bound, sign, given_up) >= 0
            traded += bool(earlier)
        page = (tmp_path / "page").read_text("utf-8")
        assert all(f"<h2>Level {level}: why not better?" in page for level in (1, 2, 3))
    assert traded > 3


def level_as_shown(data, level):
    """The data with only one level's objective and wishes."""
    rules = [
        rule | {"constraints": [c for c in rule["constraints"] if c["level"] in (None, level)]}
        for rule in data["rules"]
    ]
    return data | {"objectives": [data["objectives"][level - 1]], "rules": rules}
