import io
import random
import re
import sys

import pytest

from certify.explanation import explain
from formats.formulas.writing import write_formula
from tests.support.generate import random_formula
from tests.support.wandering import mixed_certificate

SMALL = "3 1 0\n2 -1 2 0\n4 -2 0\n"
PROOF = """maxcert 1
resolve x1 w2 1(1) 2(-1 2) => 4(2) 5(1 -2)
resolve x2 w2 4(2) 3(-2) => 0()
model bits 10
conclude optimum 2
"""
FIRST_STEP = """Step 1 (line 2). MaxSAT resolution: pivot x1, weight 2
    1:     (x1, 3)
    2:     (¬x1 | x2, 2)
    --------------------
    4:     (x2, 2)
    5:     (x1 | ¬x2, 2)
    lower bound 0, upper bound ∞
""".replace("|", "\N{LOGICAL OR}")
CHAINS = {
    "Complementary units (MaxSatz Rule 2, NRES0)": "1, -1",
    "Neighbourhood resolution (MaxSatz Rule 1, NRES)": "1 2, -1 2",
    "MaxSAT resolution": "1 2, -1 3",
    "MaxSatz Rule 3": "1, -1 -2, 2",
    "MaxSatz Rule 4": "1, -1 2, -2 3, -3",
    "MaxSatz Rule 5": "-2 -3, -1 2, -1 3, 1",
    "MaxSatz Rule 6": "-2 -3, -1 2, -1 3, -4 1, 4",
    "Star rule": "-1 -2 -3, 1, 2, 3",
    "Cycle resolution": "-1 2, -2 3, -1 -3",
    "Chain of MaxSAT resolutions": "1, -1 2, -2 3",
}


@pytest.fixture
def printed(tmp_path, capsys):
    def run(formula, certificate, **options):
        (tmp_path / "formula").write_text(formula)
        (tmp_path / "proof").write_text(certificate)
        explain(tmp_path / "formula", tmp_path / "proof", **options)
        return capsys.readouterr().out

    return run


def chain(clauses, weight):
    formula = "".join(f"{weight} {clause} 0\n" for clause in clauses.split(", "))
    numbers = " ".join(str(n + 1) for n in range(formula.count("\n")))
    return formula, f"maxcert 1\nchain w{weight} {numbers} => 10\n"


def test_a_step_is_shown_as_an_inference(printed):
    output = printed(SMALL, PROOF)
    assert output.startswith(FIRST_STEP)
    assert "(□, 2)\n    lower bound 2, upper bound ∞" in output
    assert "the optimum is 2\n    lower bound 2, upper bound 2\n" in output


@pytest.mark.parametrize(("name", "clauses"), CHAINS.items())
def test_chains_have_the_papers_names(name, clauses, printed):
    assert f"). {name}: weight 1" in printed(*chain(clauses, 1))


def test_weighted_chains_have_their_own_names(printed):
    assert "MaxSatz Rule 7" in printed(*chain(CHAINS["MaxSatz Rule 3"], 5))
    assert "MaxSatz Rule 8" in printed(*chain(CHAINS["MaxSatz Rule 4"], 5))


@pytest.mark.parametrize(
    ("rule", "first", "second", "resolvent"),
    [
        (1, "1>=4", "1<=3", ""),
        (2, "1>=4", "1<=3 1>=6", "1>=6"),
        (3, "1<=1 1>=4", "1<=3", "1<=1"),
        (4, "1<=3 1>=6", "1<=1 1>=4", "1<=1 1>=6"),
    ],
)
def test_regular_rules(rule, first, second, resolvent, printed):
    formula = f"p rcnf 1 2 6\n1 {first} 0\n1 {second} 0\n"
    output = printed(formula, f"maxcert 1\nresolve x1 w1 1({first}) 2({second}) => 3({resolvent})")
    assert f"Regular resolution, Rule {rule}: pivot x1" in output
    assert "x1≥4" in output


def test_weights_are_in_the_files_units_and_scopes_have_their_own_bound(printed):
    output = printed("0.5 1 0\n0.5 -1 0\n", "maxcert 1\nassume\ncore w5 1 2\nleave\n")
    bounds = re.findall(r"lower bound (.*), upper", output)
    assert bounds == ["0 in this case", "0.5 in this case", "0"]


def test_fixing_says_what_now_holds(printed):
    output = printed("h -1 2 0\nh -2 -3 0\n", "maxcert 1\nassume 1\nfix 1 2\n")
    assert "Start of a case: suppose x1\n" in output
    assert "Unit clause reduction: therefore x2, ¬x3\n" in output


def test_a_range_selects_steps(printed):
    assert re.findall(r"Step (\d)", printed(SMALL, PROOF, steps=range(2, 4))) == ["2", "3"]
    assert "the checker accepted 4 steps" in printed(SMALL, PROOF, steps=range(9, 12))


def test_a_far_step_is_shown_as_a_replay_from_the_start_shows_it(printed):
    cases = "assume 1\nc note\ncore w2 2 3\nassume 2\nleave\nleave\n" * 60
    proof = f"maxcert 1\nmodel bits 00\n{cases}conclude bounds 0 3\n"
    whole = printed(SMALL, proof, steps=range(1, 400))
    for first in range(250, 255):
        part = printed(SMALL, proof, steps=range(first, 400))
        assert f"Step {first} " in part and f"Step {first - 1} " not in part
        assert whole.endswith(part)


def test_a_linear_bound_is_shown_as_prices(printed):
    formula = "c label one at most\nh -1 -2 0\nh -1 -3 0\nh -2 -3 0\nc label\n1 1 0\n1 2 0\n1 3 0\n"
    proof = (
        "maxcert 2\nmodel bits 100\ncount x4 1 2 3\nassume 4<=1\nweigh 3 1*1 2*1 3*1 x4*2\n"
        "close => 7\nassume\nfix 7\nweigh 1 4..6 x4*-1\nclose => 0\nconclude optimum 2\n"
    )
    steps = printed(formula, proof, steps=range(1, 99))
    assert "x4 counts which are false of x1, x2, x3\n" in steps
    assert "¬x2, hard) at the price about 0.33\n" in steps and "(x3, 1) at the price 1\n" in steps
    reasons = printed(formula, proof)
    assert "At least 2 of these 3 wishes must go." in reasons
    assert "the weight that the proof gives them:\n      - one at most (1)\n" in reasons


def test_a_search_is_said_to_be_by_cases(printed):
    proof = "maxcert 1\nmodel bits 10\nassume\nassume 2\ncore w2 3\nclose => 4\nfix 4\n"
    output = printed(SMALL, f"{proof}core w2 1 2\nclose => 0\nconclude optimum 2\n")
    assert "Cost 2: The proof is by cases" in output and "rules out 1 case " in output
    assert "leans on most:\n      - Clause 1: x1 (1 use)" in output


def test_names_stay_text_and_rewards_are_in_the_users_terms(printed):
    output = printed(
        f"c varname 1 [b]\x1b[2J夜\\u{{a}}s\nc label \u202e'\nc reward\n{SMALL}", PROOF
    )
    assert r"- \u202e': “[b]\x1b[2J夜\ns” (3)" in output
    assert "The best gain is 7: the rewards on offer total 9," in output


def test_a_long_proof_is_cut_with_a_hint(printed):
    output = printed(SMALL, "maxcert 1\n" + "assume\nleave\n" * 500)
    assert output.count("Step ") == 100
    assert "first 100 of 1,000 steps. --steps" in output


@pytest.mark.parametrize("terminal", [False, True])
def test_comments_are_neither_markup_nor_control_codes(terminal, printed, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: terminal)
    monkeypatch.setenv("TERM", "xterm")
    output = printed(SMALL, "c [red]:smile:[/x] \x1b[2J\u202e\n" + PROOF)
    assert r"[red]:smile:[/x] \x1b[2J\u202e" in output
    assert ("\x1b[" in output) == terminal


def test_an_ascii_terminal_gets_ascii(printed, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    printed(SMALL, PROOF)
    assert b"(~x1 v x2, 2)" in stream.buffer.getvalue()


@pytest.mark.parametrize("kind", ["partial", "weighted regular"])
def test_every_step_can_be_shown_and_drawn(kind, tmp_path, capsys):
    formula_path, proof, page = tmp_path / "f.rcnf", tmp_path / "proof", tmp_path / "page"
    for rng in map(random.Random, range(30)):
        formula = random_formula(rng, kind, 4, 10)
        write_formula(formula, formula_path)
        proof.write_text(mixed_certificate(rng, formula))
        verdict = explain(formula_path, proof, steps=range(1, 10**9), html=page)
        assert verdict
        assert capsys.readouterr().out.count("Step ") == verdict.steps


def test_the_steps_on_rows_are_shown_in_the_users_terms(printed):
    formula = "Maximize\n 2 a + b\nSubject To\n one: 2 a + 2 b <= 3\nBinary\n a b\nEnd\n"
    proof = (
        "maxcert 3\nmodel bits 10\nassume\nassume 9{1x1 1x2 >= 2}\nweigh 1 3*1 9*2\nclose => 9\n"
        "drop 3\nweigh 1 1..2 9*1\nclose => 0\nconclude optimum 1\n"
    )
    output = printed(formula, proof, steps=range(1, 99))
    assert "Start of a case: suppose 1 a +1 b ≥ 2\n" in output
    assert "3:     (-2 a -2 b ≥ -3, hard) at the price 1\n" in output
    assert "no solution in it is above 2\n      9:     (-1 a -1 b ≥ -1, hard)\n" in output
    assert "the optimum is 2\n    lower bound 2, upper bound 2\n" in output
    assert "moves in steps of 1, so 2.5 means 2." in printed(formula, proof)
