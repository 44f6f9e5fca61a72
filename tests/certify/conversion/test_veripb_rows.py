"""VeriPB accepts our exports of formulas with rows, and refuses them on a changed formula."""

import lzma
import os
import random
import re
from contextlib import suppress

import attrs
import pytest

import certify
import checker
from certify.cli import main
from certify.conversion.converting import convert
from certify.conversion.unread import unread_result
from certify.conversion.veripb import constraint_map
from certify.conversion.veripb.open_ranges import close_ranges
from certify.portfolio.stopping import Stopper
from formats import Formula, MaxcertError, at_most, read_formula
from formats.limits import UNBOUNDED
from formats.proofs import steps
from formats.values.weight import HARD
from tests.forgery.row_formulas import row_formula, tried_points
from tests.support.engines import prove
from tests.support.rows import cost_by_hand, with_rows
from tests.support.veripb import (
    confirm_export,
    confirm_steps,
    confirm_walk,
    engine_cases,
    is_refused,
    needs_veripb,
    run_veripb,
    tight_case,
    veripb_bounds,
)

KNAPSACK = """* #variable= 4 #constraint= 3
min: -5 x1 -4 x2 -3 x3 +2 ~x4 ;
-4 x1 -3 x2 -2 x3 -1 x4 >= -6 ;
+1 x2 +1 ~x4 = 1 ;
+2 x1 +2 x3 >= 1 ;
"""
MIX = """Maximize
 profit: 2.5 chairs + 4 tables - 0.5 debt + 10
Subject To
 wood: 3 chairs + 7 tables - debt <= 1000003
 labour: 2 chairs + 3 tables <= 500001
Bounds
 chairs <= 1000000
 tables <= 1000000
 -1000000 <= debt <= 5
General
 chairs tables debt
End
"""
OPEN = (0, UNBOUNDED)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "k.opb").write_text(KNAPSACK)
    return tmp_path


def verdict_line(formula, proof):
    done = run_veripb(formula, proof)
    assert done.returncode == 0 and "Warning" not in done.stdout, done.stderr
    return re.search("^s VERIFIED (.*)", done.stdout, re.MULTILINE)[1]


@needs_veripb
@pytest.mark.parametrize(
    "seeds", [range(24), pytest.param(range(24, 200), marks=pytest.mark.long)], ids=len
)
def test_steps_that_claim_all_that_the_kernel_allows(seeds, tmp_path, monkeypatch):
    monkeypatch.setattr(constraint_map, "BATCH", 4)  # so that names are used again
    kinds = set()
    for subject, top, taken in map(tight_case, seeds):
        confirm_steps(subject, top, taken, tmp_path)
        kinds.update(map(type, taken))
    assert kinds >= {steps.AssumeRow, steps.Drop, steps.Unfold, steps.Harden, steps.Delete}
    assert kinds >= {steps.Weigh, steps.Core, steps.Fix, steps.Learn, steps.Close, steps.Count}


@needs_veripb
@pytest.mark.parametrize(
    "seeds", [range(8), pytest.param(range(8, 60), marks=pytest.mark.long)], ids=len
)
def test_each_engine_elaborates(seeds, tmp_path):
    engines = set()
    for engine, formula, certificate in (case for seed in seeds for case in engine_cases(seed)):
        confirm_export(formula, certificate, tmp_path, "--elaborate", tmp_path / "e.pbp")
        assert not re.search(r"^(a |rup [^:]*;)", (tmp_path / "p.pbp").read_text(), re.MULTILINE)
        engines.add(engine)
    assert engines >= {"linear", "cores", "improve"}


@needs_veripb
@pytest.mark.parametrize(
    "seeds", [range(12), pytest.param(range(12, 120), marks=pytest.mark.long)], ids=len
)
def test_the_walks_of_the_forgery_campaign(seeds, tmp_path):
    assert sum(confirm_walk(seed, tmp_path) for seed in seeds) > len(seeds) / 2


def test_closed_ranges_hold_every_model_that_is_cheap_enough():
    held = 0
    for rng in map(random.Random, range(150)):
        formula, cap = row_formula(rng, "open"), rng.choice((HARD, rng.randint(0, 20)))
        with suppress(MaxcertError):
            closed = close_ranges(formula, cap, None, ()).ranges
            for point in tried_points(formula):
                if (cost := cost_by_hand(formula, point)) is not HARD and cost <= cap:
                    assert all(low <= point[x - 1] <= high for x, (low, high) in closed.items())
                    held += 1
    assert held > 50


@needs_veripb
def test_the_proof_is_about_the_very_file(folder, capsys):
    assert main(["solve", "k.opb", "-o", "p.pbp"]) == 0
    assert "`veripb k.opb p.pbp` should verify -7 <= obj <= -7" in capsys.readouterr().out
    assert veripb_bounds("k.opb", "p.pbp") == (-7, -7)
    assert main(["solve", "k.opb", "-o", "p.mcert"]) == 0
    assert main(["convert", "k.opb", "p.mcert", "-o", "q.pbp", "--formula", "copy.opb"]) == 0
    assert veripb_bounds("k.opb", "q.pbp") == veripb_bounds("copy.opb", "q.pbp") == (-7, -7)


@needs_veripb
@pytest.mark.parametrize(
    ("old", "new"),
    [(">= -6", ">= -8"), ("-4 x1 -3", "-1 x1 -3"), ("-5 x1", "-9 x1"), ("+2 ~x4", "-2 ~x4")],
)
def test_a_changed_file_is_refused(old, new, folder):
    certify.solve("k.opb", "p.pbp")
    (folder / "other.opb").write_text(KNAPSACK.replace(old, new, 1))
    assert certify.solve("other.opb").optimum < -7
    assert is_refused("other.opb", "p.pbp")


@needs_veripb
def test_wide_ranges_and_the_users_objective(folder):
    (folder / "mix.lp").write_text(MIX)
    result = certify.solve("mix.lp", "p.pbp", wcnf="mix.opb")
    assert "its objective is the formula's times -10^1" in result.notes[-2]
    assert veripb_bounds("mix.opb", "p.pbp") == (-10 * result.optimum,) * 2
    assert os.path.getsize("mix.opb") < 10_000

    # The same model is still feasible in the easier file, so only the lower bound can fail there.
    text = (folder / "mix.opb").read_text()
    easier = re.sub(r">= (\d+) ;", lambda bound: f">= {int(bound[1]) - 50} ;", text)
    (folder / "easier.opb").write_text(easier)
    assert is_refused("easier.opb", "p.pbp")


@needs_veripb
@pytest.mark.parametrize(
    ("text", "verified"),
    [
        ("+1 x1 +2 x2 >= 2 ;\n", "SATISFIABLE"),
        ("+2 x1 +2 x2 = 1 ;\n", "UNSATISFIABLE"),
        ("min: +1 x1 ;\n+2 x1 +2 x2 = 1 ;\n", "BOUNDS INF <= obj <= INF"),
        ("min: ;\n+1 x1 >= 1 ;\n", "BOUNDS 0 <= obj <= 0"),
        ("max: +3 x1 +2 ~x2 ;\n+1 x1 +1 ~x2 <= 1 ;\n", "BOUNDS -3 <= obj <= -3"),
        ("min: +2 x7 -1 x7 +1 ~x3 +4 ;\r\n@c +1 x7 +1 x7 -1 x3 >= 1;", "BOUNDS 5 <= obj <= 5"),
        ("min: +1 x1 ;\n+1 x1 >= 1 ; * why\n+1 x1 >= 1 ;\n+0 x2 >= -4 ;\n", "BOUNDS 1 <= obj <= 1"),
        (
            "min: +1 one +1 s1 +1 r2 +1 yone +1 f1 ;\n+2 one +2 s1 +2 r2 +2 yone +2 f1 >= 5 ;\n",
            "BOUNDS 3 <= obj <= 3",
        ),
    ],
)
def test_each_kind_of_file_that_veripb_reads(text, verified, folder):
    (folder / "f.opb").write_bytes(text.encode())
    result = certify.solve("f.opb", "p.pbp")
    assert verdict_line("f.opb", "p.pbp") == verified
    assert result.notes[-1].endswith(f"should verify {verified.removeprefix('BOUNDS ')}")


@needs_veripb
def test_a_compressed_file_need_only_be_unpacked(folder):
    (folder / "k.opb.xz").write_bytes(lzma.compress(KNAPSACK.encode()))
    note = certify.solve("k.opb.xz", "p.pbp").notes[-1]
    assert note.startswith("after unpacking, `veripb k.opb p.pbp`")
    assert veripb_bounds("k.opb", "p.pbp") == (-7, -7)


@needs_veripb
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"min: +1*x1 ;\n+1*x1 >= +1;\n", "cannot read line 1"),
        (b"min: +1 x1 ;\n+1 x1\n>= 1 ;\n", "cannot read line 2"),
        (b"min: +1 x1 ;\n@e +1 x1 = 1 ;\n", "cannot read line 2"),
        (b"min: +1 a ;\n+1 a >= 1 ;\n", "cannot read line 1"),
        (b"min: +1 x1 ;\n+1 x2 >= 0 ; +1 x1 >= 1 ;\n", "other constraints"),
        (b"min: +1 x1 ;\n* caf\xe9\n+1 x1 >= 1 ;\n", "not UTF-8"),
        (b"\xef\xbb\xbfmin: +1 x1 ;\n+1 x1 >= 1 ;\n", "cannot read line 1"),
        (b"soft: 9 ;\n[1] +1 x1 +1 x2 >= 3 ;\n", "only from OPB"),
    ],
)
def test_a_file_that_veripb_reads_otherwise_needs_a_written_one(content, cause, folder):
    (folder / "f.opb").write_bytes(content)
    with pytest.raises(MaxcertError, match=f"{cause}.*--formula FILE"):
        certify.solve("f.opb", "p.pbp")
    assert sorted(os.listdir()) == ["f.opb", "k.opb"]
    certify.solve("f.opb", "p.pbp", wcnf="plain.opb")
    assert veripb_bounds("plain.opb", "p.pbp") == (1, 1)


@pytest.mark.parametrize(
    ("old", "new", "cause"), [("-5", "-6", "objective"), ("-6", "-7", "constraints")]
)
def test_a_file_that_has_changed_is_noticed(old, new, cause, folder):
    formula = read_formula("k.opb")
    (folder / "k.opb").write_text(KNAPSACK.replace(old, new))
    with pytest.raises(MaxcertError, match=f"other {cause}"):
        certify.solve(formula, "p.pbp")


@needs_veripb
def test_stopped_runs(folder):
    result = certify.solve(read_formula("k.opb"), "p.pbp", model=[0, 0, 1, 0], time_limit=0)
    assert result.lower < result.cost
    assert veripb_bounds("k.opb", "p.pbp") == (result.lower, result.cost)
    assert unread_result("k.opb", "p.pbp", Stopper(0, bool)).lower is None
    assert verdict_line("k.opb", "p.pbp") == "NO CONCLUSION"


@needs_veripb
@pytest.mark.parametrize(
    ("rows", "remark"),
    [
        ([(HARD, [(-2, 1), (-3, 2)], -20), (4, [(1, 1), (1, 2)], 12)], "hard constraints bound"),
        ([(HARD, [(2, 1), (-3, 2)], 7), (4, [(-1, 1)], 0)], "the proved cost bound"),
        ([(HARD, [(-1, 1), (-1, 2)], 5)], "hard constraints bound"),
    ],
)
def test_open_ranges_that_the_rows_or_the_cost_close(rows, remark, tmp_path):
    formula = with_rows([OPEN, OPEN], rows)
    verdict = confirm_export(formula, prove(formula, "linear")[1], tmp_path)
    assert remark in verdict.notes[0]


@needs_veripb
def test_open_ranges_that_only_the_certificate_closes(folder):
    """Neither of y <= x + 2 and 2x <= y + 3 bounds a variable, but together they do."""
    rows = [(HARD, [(1, 1), (-1, 2)], -2), (HARD, [(-2, 1), (1, 2)], -3), (1, [(1, 2)], 9)]
    formula = with_rows([OPEN, OPEN], rows)
    proof = "weigh 1 1*1 2*1 => 1<=5\nweigh 1 1*1 3*1\nclose => 0\nconclude optimum 2\n"
    certificate = f"maxcert 3\nmodel values 5 7\nassume\n{proof}".encode()
    assert "VeriPB does not check" in confirm_export(formula, certificate, folder).notes[0]
    assert "variable 1 is 0 + 1 x1_bit0 + 2 x1_bit1 + 2 x1_bit2\n" in (folder / "p.opb").read_text()

    with pytest.raises(MaxcertError, match="Give the variable 'x1' an upper bound"):
        certify.solve(formula, "q.pbp", wcnf="q.opb")
    # A bound that rests on an assumption says nothing about the other assignments.
    assumed = "maxcert 3\nassume 2<=3\nfix 2\nleave\nconclude bounds 0 inf\n"
    (folder / "q.mcert").write_text(assumed)
    with pytest.raises(MaxcertError, match="nor the certificate does"):
        convert(formula, "q.mcert", "q.pbp", "q.opb")
    assert not {"q.pbp", "q.opb"} & set(os.listdir())


@needs_veripb
def test_a_cut_in_a_proof_about_a_wcnf(tmp_path):
    formula = Formula.from_clauses(
        hard=[[-1, -2], [-1, -3], [-2, -3]], soft=[(1, [x]) for x in (1, 2, 3)]
    )
    certificate = b"""maxcert 3
        model bits 100
        assume 7{1x1 1x2 1x3 >= 2}
        weigh 1 1*1 2*1 3*1 7*2
        close => 7
        assume
        weigh 1 4..6 7*1
        close => 0
        conclude optimum 2
    """
    assert confirm_export(formula, certificate, tmp_path).optimum == 2
    with pytest.raises(MaxcertError, match=r"3: assume: \.msres has no such step"):
        convert(formula, tmp_path / "p.mcert", tmp_path / "p.msres")


@needs_veripb
@pytest.mark.parametrize("bound", [2**63 - 1, 2**63, 1 - 2**63, 2 - 2**63, 2**127 - 1])
def test_an_assumed_row_at_the_edge_of_a_machine_word(bound, tmp_path):
    formula = with_rows([(0, 1)], [(1, [(1, 1)], 1)])
    certificate = f"maxcert 3\nassume 2{{>= {bound}}}\nleave\nconclude bounds 0 inf\n"
    confirm_export(formula, certificate.encode(), tmp_path)


def test_our_own_format_keeps_rows_and_msres_cannot(folder):
    for formula in read_formula("k.opb"), with_rows([OPEN], [(2, [(1, 1)], 3)], [[at_most(1, 1)]]):
        result = certify.solve(formula, "p.mcert")
        assert convert(formula, "p.mcert", "q.mcert.gz").optimum == result.optimum
        assert checker.check(formula, "q.mcert.gz").optimum == result.optimum
        with pytest.raises(MaxcertError, match="cannot express linear constraints"):
            convert(formula, "p.mcert", "q.msres")
    assert "q.msres" not in os.listdir()


def test_an_objective_with_no_rows_goes_to_msres(folder):
    formula = Formula.from_clauses(soft=[(2, [1]), (3, [-1])])
    formula = attrs.evolve(formula, objective=formula.objective._replace(maximised=True, offset=7))
    certify.solve(formula, "p.mcert", engine="eliminate")
    assert convert(formula, "p.mcert", "p.msres").optimum == 5
    assert checker.check(formula, "p.msres").optimum == 5
