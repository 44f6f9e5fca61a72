"""`judge` certifies true claims, refutes false ones, and leaves open what it has not proved."""

import json
import random

import pytest

import certify
import checker
from certify.cli import main
from certify.judging import offers
from formats import MaxcertError, write_formula
from tests.support.generate import KINDS, max_k_sat, random_formula
from tests.support.oracle import assignments, cost_of, optimum

# The models 100 and 110 cost 2 and 4. Clause 4 is hard.
SMALL = "3 1 0\n2 -1 2 0\n4 -2 0\nh -3 0\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "small.wcnf").write_text(SMALL)
    (tmp_path / "unsat.wcnf").write_text("h 1 0\nh -1 0\n")
    return tmp_path


def output(folder, text):
    (folder / "out").write_text(text.replace("; ", "\n") + "\n")
    return "out"


@pytest.mark.parametrize(
    ("formula", "text", "findings"),
    [
        ("small", "o 9; o 2; s OPTIMUM FOUND; v 100", "+feasible +cost +optimum"),
        ("small", "o 4; s OPTIMUM FOUND; v 110", "+feasible +cost -optimum"),
        ("small", "o 2; s OPTIMUM FOUND; v 110", "+feasible -cost -optimum"),
        ("small", "o 1; s OPTIMUM FOUND; v 1 -2 -3", "+feasible -cost +optimum"),
        ("small", "o 2; s OPTIMUM FOUND; v 101", "-feasible -cost -optimum"),
        ("small", "o 4; s SATISFIABLE; v 110", "+feasible +cost"),
        ("small", "o 2; s OPTIMUM FOUND", "+cost +optimum"),
        ("small", "o 3; s OPTIMUM FOUND", "+cost -optimum"),
        ("small", "o 1; s OPTIMUM FOUND", "-cost -optimum"),
        ("small", "s UNSATISFIABLE", "-unsatisfiable"),
        ("small", "s SATISFIABLE", "+feasible"),
        ("unsat", "s UNSATISFIABLE", "+unsatisfiable"),
        ("unsat", "s SATISFIABLE", "-feasible"),
        ("unsat", "o 0; s OPTIMUM FOUND", "-cost -optimum"),
    ],
)
def test_each_kind_of_claim(formula, text, findings, folder):
    judgement = certify.judge(f"{formula}.wcnf", output(folder, text), "p.mcert")
    signs = {"certified": "+", "refuted": "-"}
    assert " ".join(signs[claim.finding] + claim.kind for claim in judgement.claims) == findings
    assert bool(judgement) == ("-" not in findings)
    kept = checker.check(f"{formula}.wcnf", "p.mcert")
    assert kept and (kept.lower, kept.upper) == (judgement.verdict.lower, judgement.verdict.upper)


@pytest.mark.parametrize("seed", range(18))
def test_it_agrees_with_enumeration(seed, folder):
    rng = random.Random(seed)
    formula = random_formula(rng, KINDS[seed % len(KINDS)])
    model = rng.choice(list(assignments(formula)))
    values = ("" if formula.is_boolean else " ").join(map(str, model))
    judgement = certify.judge(formula, output(folder, f"s OPTIMUM FOUND; v {values}"))
    cost = cost_of(formula, model)
    assert judgement.cost == cost
    assert bool(judgement) == (cost is not None and cost == optimum(formula))
    if cost is not None and not judgement:
        assert cost_of(formula, judgement.better_model) < cost


def test_the_command_shows_the_evidence(folder, capsys):
    assert main(["judge", "small.wcnf", output(folder, "o 2; s OPTIMUM FOUND; v 100")]) == 0
    assert capsys.readouterr().out.endswith("s CERTIFIED\n")
    assert main(["judge", "small.wcnf", output(folder, "v 101")]) == 1
    assert "(it falsifies hard clause 4)\ns REFUTED\n" in capsys.readouterr().out
    assert main(["judge", "small.wcnf", output(folder, "o 2; s OPTIMUM FOUND; v 000")]) == 1
    said = capsys.readouterr().out
    assert "refuted: the model costs 2 (it costs 3)" in said and "\nv 100\n" in said
    assert main(["judge", "small.wcnf", "out", "--json"]) == 1
    fields = json.loads(capsys.readouterr().out)
    assert (fields["finding"], fields["cost"], fields["better_model"]) == ("refuted", 3, [1, 0, 0])


def test_a_limit_leaves_open_and_a_refutation_ends_the_run(folder, capsys):
    write_formula(max_k_sat(1, 2, 400, 5000), "endless.wcnf")
    words = ["judge", "endless.wcnf", output(folder, f"s OPTIMUM FOUND; v {'0' * 400}")]
    assert main([*words, "--time-limit", "0"]) == 3
    said = capsys.readouterr().out
    assert "c certified: the model is feasible" in said and "c open: the model is optimal" in said
    assert certify.judge("endless.wcnf", "out").finding == "refuted"


@pytest.mark.parametrize("text", ["c nothing", "s UNKNOWN", "s OPTIMUM FOUND", "s DONE; v 100"])
def test_an_output_with_no_clear_claim_is_an_error(text, folder):
    with pytest.raises(MaxcertError, match=r"^out(:1)?: "):
        certify.judge("small.wcnf", output(folder, text))


def test_only_the_checker_certifies(folder, monkeypatch):
    monkeypatch.setattr(offers, "cost_of_model", lambda formula, model: (2, None))
    with pytest.raises(certify.EngineError, match="does not confirm"):
        certify.judge("small.wcnf", output(folder, "o 2; s OPTIMUM FOUND; v 110"))


def test_the_output_is_not_overwritten(folder):
    assert main(["judge", "small.wcnf", output(folder, "v 100"), "-o", "out"]) == 2
    assert (folder / "out").read_text() == "v 100\n"
