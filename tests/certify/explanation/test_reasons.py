import os
import random
from collections import Counter

import attrs
import pytest

import certify
import checker
from certify.explanation.findings import examine
from certify.explanation.reasons import tracing
from certify.explanation.reasons.tracing import Tracer
from checker.checking import watch
from checker.kernel.apply import apply
from checker.kernel.state import State
from formats import Formula, Problem
from formats.formulas.reading import load
from formats.proofs import steps as proof_steps
from formats.proofs.spelling import spell
from formats.values.weight import HARD
from tests.support.generate import KINDS, max_k_sat, random_formula
from tests.support.oracle import assignments
from tests.support.random_certificates import random_case
from tests.support.rows import random_row_formula, with_rows
from tests.support.tight_steps import tight_steps
from tests.support.wandering import mixed_certificate

ENGINES = ["cores", "search", "eliminate", "linear"]


def account_of(formula, path):
    verdict = checker.check(formula, path)
    assert verdict, verdict.refusal
    tracer = Tracer(formula)
    tracer.read(path)
    return tracer.account(verdict)


def confirm(formula, account):
    """By enumeration, and with nothing of the proof."""
    rows = list(enumerate(formula.rows, len(formula) + 1))
    failures = [
        {c.number for c in clauses if not any(x.holds(values[x.variable - 1]) for x in c.literals)}
        | {number for number, each in rows if each.row.shortfall([None, *values])}
        for clauses in [list(formula)]
        for values in assignments(formula)
    ]
    spent = Counter()
    for reason in account.reasons:
        assert all(formula.weight(number) is HARD for number in reason.rules)
        assert all(set(price.rules) <= set(reason.rules) for price in reason.prices)
        spent.update(reason.shares)
        for failing in failures:
            if failing.isdisjoint(reason.rules):
                assert sum(reason.shares.get(number, 0) for number in failing) >= reason.amount
    for number, share in spent.items():
        assert formula.weights[number - 1] is not HARD and 0 < share <= formula.weights[number - 1]
    amounts = [reason.amount for reason in account.reasons]
    assert amounts == sorted(amounts, reverse=True) and account.rest >= 0
    assert sum(amounts) + account.unlisted + account.rest == account.bound


def some_formula(seed):
    rng = random.Random(seed)
    if seed % 2:
        return random_formula(rng, KINDS[seed // 2 % len(KINDS)])
    clauses = max_k_sat(seed, rng.choice((2, 2, 3)), 7, rng.randint(0, 20), 9, rng.randint(2, 9))
    hard = [[x.negated() if x.at_least else x for x in c.literals] for c in clauses if not c.weight]
    soft = [(c.weight, c.literals) for c in clauses if c.weight]
    return Formula.from_clauses(
        hard=hard, soft=soft + [(rng.randint(1, 9), [x]) for x in range(1, 8)]
    )


@pytest.mark.parametrize("engine", ENGINES)
def test_each_reason_from_an_engine_is_true(engine, tmp_path):
    explained = bounded = 0
    for formula in map(some_formula, range(20)):
        certify.solve(formula, tmp_path / "proof", engine=engine)
        account = account_of(formula, tmp_path / "proof")
        confirm(formula, account)
        bounded += bool(account.bound)
        explained += bool(account.bound) and not account.rest
        assert not account.rest or account.cases
    assert explained > bounded / 3


@pytest.mark.parametrize("kind", KINDS)
def test_each_reason_from_random_steps_is_true(kind, tmp_path):
    reasons = 0
    for rng in map(random.Random, range(15)):
        formula = random_formula(rng, kind, 4, 12)
        (tmp_path / "proof").write_text(mixed_certificate(rng, formula))
        account = account_of(formula, tmp_path / "proof")
        confirm(formula, account)
        reasons += len(account.reasons)
    assert reasons


@pytest.mark.parametrize("seed", range(24))
def test_parsed_steps_give_the_account_of_their_text(seed, tmp_path):
    formula, text = random_case(seed)
    (tmp_path / "proof").write_bytes(text)
    watcher, reader = Tracer(formula), Tracer(formula)
    verdict = watch(formula, tmp_path / "proof", [watcher])
    reader.read(tmp_path / "proof")
    assert watcher.account(verdict) == reader.account(verdict)
    assert watcher.points(verdict) == reader.points(verdict)
    assert watcher.step_counts() == reader.step_counts()


@pytest.mark.long
def test_each_reason_from_random_steps_on_rows_is_true(tmp_path):
    with_a_row = 0
    for rng in map(random.Random, range(int(os.environ.get("MAXCERT_SWEEP", 150)))):
        formula = attrs.evolve(random_row_formula(rng, boolean=rng.random() < 0.7), top=HARD)
        state, made = State(formula), tight_steps(rng, formula, rng.randint(1, 6), 40)
        for step in made:
            apply(state, step)
        made.append(proof_steps.Bounds(min(state.lower, state.top), HARD))
        (tmp_path / "proof").write_text("".join(["maxcert 3\n", *(f"{spell(x)}\n" for x in made)]))
        account = account_of(formula, tmp_path / "proof")
        confirm(formula, account)
        with_a_row += any(n > len(formula) for each in account.reasons for n in each.rules)
    assert with_a_row


@pytest.mark.long
@pytest.mark.parametrize("engine", ["cores", "linear"])
def test_wishes_under_rows_get_true_reasons_whichever_engine_proved_them(engine, tmp_path):
    explained = 0
    for rng in map(random.Random, range(6)):
        problem = Problem()
        chosen = [problem.boolean(f"choice {x}") for x in range(8)]
        for rule in range(3):
            problem.require(
                sum(rng.randint(1, 3) * x for x in rng.sample(chosen, 4)) <= 4, f"{rule}"
            )
        for each in chosen:
            problem.prefer(each, rng.randint(1, 9), f"wish for {each.name}")
        certify.solve(formula := load(problem), tmp_path / "proof", engine=engine)
        account = examine(formula, tmp_path / "proof", None, traces=True).account
        confirm(formula, account)
        explained += bool(account.reasons) and not account.rest
    assert explained > 3


def test_a_reason_names_the_rows_that_it_needs_and_leaves_out_soft_ones(tmp_path):
    rows = [(HARD, [(-2, 1), (-2, 2)], -3), (HARD, [(1, 3), (-1, 4)], 0), (4, [(-1, 3)], 0)]
    formula = with_rows([(0, 1)] * 4, rows, soft=[(3, [1]), (5, [2]), (4, [4])])
    steps = "top 7\nassume\ncore w3 1 2 4\ncore w4 3 5 6\nclose => 0\nconclude bounds 7 inf\n"
    (tmp_path / "proof").write_text(f"maxcert 3\n{steps}")
    account = account_of(formula, tmp_path / "proof")
    confirm(formula, account)
    assert [(x.amount, x.shares, x.rules) for x in account.reasons] == [(3, {1: 3, 2: 3}, (4,))]
    assert account.rest == 4


def test_the_enumeration_notices_a_false_reason(tmp_path):
    formula = Formula.from_clauses(hard=[[-1, -2]], soft=[(3, [1]), (5, [2])])
    certify.solve(formula, tmp_path / "proof", engine="cores")
    account = account_of(formula, tmp_path / "proof")
    (reason,) = account.reasons
    assert (reason.amount, reason.shares, reason.rules) == (3, {2: 3, 3: 3}, (1,))
    for change in {"rules": ()}, {"shares": {2: 3}}, {"shares": {2: 4, 3: 4}}:
        with pytest.raises(AssertionError):
            confirm(formula, attrs.evolve(account, reasons=(attrs.evolve(reason, **change),)))


def test_what_is_not_followed_is_left(tmp_path, monkeypatch):
    monkeypatch.setattr(tracing, "MOST_BYTES", 20)
    formula = Formula.from_clauses(soft=[(2, [1]), (2, [-1]), (3, [2]), (3, [-2])])
    steps = "chain w2 1 2 => 0\nmodel bits 00\nchain w3 3 4 => 0\nconclude optimum 5\n"
    (tmp_path / "proof").write_text(f"maxcert 1\n{steps}")
    account = account_of(formula, tmp_path / "proof")
    assert ([each.amount for each in account.reasons], account.rest, account.cases) == ([2], 3, 0)


def test_a_lemma_keeps_its_rules_when_numbers_are_used_again(tmp_path):
    formula = Formula.from_clauses(hard=[[-1, 2], [-2], [-3]], soft=[(1, [1]), (2, [3])])
    steps = "learn 9(-1) by 1 2\nlearn 8(-1)by 9\ndelete 9\nlearn9 (-3) by 3\nchain w1 4 8=>0\n"
    steps += "delete 8\n\tresolve x3 w2 5(3) 9(-3) => 0()\nconclude bounds 3 inf\n"
    (tmp_path / "proof").write_text(f"maxcert 1\n{steps}")
    reasons = account_of(formula, tmp_path / "proof").reasons
    assert [(each.shares, each.rules) for each in reasons] == [({5: 2}, (3,)), ({4: 1}, (1, 2))]


def test_the_number_of_an_empty_lemma_can_be_used_again(tmp_path):
    formula = Formula.from_clauses(hard=[[1], [-1]], soft=[(2, [2])])
    steps = "assume 1>=0\nfix 1 2\nclose => 9\nrelax x3 3 => 9\nsum x4 w2 9 => 20\n"
    (tmp_path / "proof").write_text(f"maxcert 1\n{steps}conclude unsatisfiable\n")
    assert certify.explain(formula, tmp_path / "proof").data["conflict"]["rules"] == [1, 2]


def test_elimination_is_explained_by_a_second_proof(tmp_path):
    improved = 0
    for formula in map(some_formula, range(0, 16, 2)):
        certify.solve(formula, tmp_path / "proof", engine="eliminate")
        account = examine(formula, tmp_path / "proof", None, traces=True).account
        confirm(formula, account)
        if account.is_from_second_proof:
            improved += 1
            assert len(account.reasons) > len(account_of(formula, tmp_path / "proof").reasons)
    assert improved
