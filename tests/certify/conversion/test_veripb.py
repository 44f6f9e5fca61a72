"""VeriPB accepts our exports, with our bounds, and refuses them when they are false."""

import gzip
import json
import os
import random
import re
import shutil

import pytest

import certify
from certify.cli import main
from certify.conversion.converting import convert
from certify.conversion.unread import unread_result
from certify.conversion.veripb import constraint_map
from certify.conversion.veripb.wcnf import Wcnf
from certify.portfolio.stopping import Stopper
from formats import Formula, MaxcertError, read_formula, write_formula
from formats.values.literal import at_least, at_most
from tests.support.commands import EXAMPLES, ROOT
from tests.support.engines import prove
from tests.support.generate import max_k_sat, random_formula
from tests.support.random_certificates import ENGINES, random_case
from tests.support.third_party import cadical_proof, plain_cnf
from tests.support.veripb import confirm_export, is_refused, needs_veripb, veripb_bounds

SMALL = "3 1 0\n2 -1 2 0\n4 -2 0\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "small.wcnf").write_text(SMALL)
    return tmp_path


@needs_veripb
def test_random_steps_in_any_mixture(tmp_path, monkeypatch):
    monkeypatch.setattr(constraint_map, "BATCH", 4)  # so that names are used again
    keywords = set()
    for seed in range(96):
        formula, certificate = random_case(seed)
        confirm_export(formula, certificate, tmp_path)
        keywords.update(re.findall(r"^\w+", certificate.decode(), re.MULTILINE))
    assert len(keywords - {"maxcert", "conclude", "c"}) == 20


@needs_veripb
@pytest.mark.parametrize("engine", ENGINES)
def test_each_engine_elaborates(engine, tmp_path):
    regular = random_formula(random.Random(3), "weighted regular", 5, 40)
    for formula in max_k_sat(1, 2, 12, 60, heaviest=9, hard=6), regular:
        verdict = confirm_export(formula, prove(formula, engine)[1], tmp_path, "-e", tmp_path / "e")
        assert veripb_bounds(tmp_path / "p.wcnf", tmp_path / "e") == (verdict.optimum,) * 2
        assert not re.search(r"^(a |rup [^:]*;)", (tmp_path / "p.pbp").read_text(), re.MULTILINE)


@needs_veripb
@pytest.mark.parametrize("size", [1, 3, 25, 31, 32, 70])
def test_a_sum_of_any_size(size, tmp_path):
    formula = Formula.from_clauses(
        hard=[[-x] for x in range(1, size + 1)], soft=[(2, [x]) for x in range(1, size + 1)]
    )
    s, units, hard = size + 1, 2 * size + 1, 3 * size + 1
    members = " ".join(map(str, range(1, size + 1)))
    lines = [f"maxcert 1\nmodel bits {'0' * size}\nsum x{s} w2 {s}..{2 * size} => {units}"]
    lines += [f"link {hard}({members} {s}>={size}) by x{s}", "assume", f"fix {members} {hard}"]
    lines += [f"core w2 {unit}" for unit in range(units, hard)]
    lines += [f"close => 0\nconclude optimum {2 * size}\n"]
    confirm_export(formula, "\n".join(lines).encode(), tmp_path)


@needs_veripb
@pytest.mark.parametrize("size", [3, 26, 40])
def test_a_count_whose_domain_is_cut_from_both_ends(size, tmp_path):
    """Variable 1 is 2, so the members with two ends are false and the others are true."""
    formula = Formula.from_clauses(
        hard=[[at_least(1, 2)], [at_most(1, 2)]], soft=[(1, [2])], ranges={1: (0, 4)}
    )
    certificate = f"""maxcert 2
        count x3 1>=1 {"(1<=0 1>=4) " * (size - 2)} 1<=3
        assume
        weigh 1 1*{size} 2*{size} x3*1 => 3>={size - 2}
        weigh 1 1*{size} 2*{size} x3*-1 => 3<={size - 2}
        leave
        conclude bounds 0 inf
    """
    confirm_export(formula, certificate.encode(), tmp_path)


@needs_veripb
def test_huge_weights_and_a_bound_with_no_model(tmp_path):
    huge = 10**45
    formula = Formula.from_clauses(soft=[(huge, [1, 2]), (huge + 1, [-1]), (huge + 2, [-2])])
    assert confirm_export(formula, prove(formula, "cores")[1], tmp_path).optimum == huge
    steps = f"maxcert 1\ntop 7\nassume\ncore w{huge} 2 3 1\nclose => 0\nconclude bounds 7 inf\n"
    confirm_export(formula, steps.encode(), tmp_path)


@needs_veripb
@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/frozen/v*/*.wcnf")), ids=os.path.basename)
def test_frozen_certificates(path, tmp_path):
    confirm_export(read_formula(path), path.with_suffix(".mcert"), tmp_path)


@needs_veripb
def test_lrat_proves_that_some_clause_is_false(tmp_path):
    clauses = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
    (tmp_path / "p.lrat").write_bytes(cadical_proof(clauses))
    assert convert(plain_cnf(clauses), tmp_path / "p.lrat", tmp_path / "p.pbp", tmp_path / "f")
    assert veripb_bounds(tmp_path / "f", tmp_path / "p.pbp") == (1, None)


@needs_veripb
def test_false_exports_are_refused(folder):
    assert main(["solve", "small.wcnf", "-o", "p.pbp", "--engine", "eliminate"]) == 0
    assert veripb_bounds("small.wcnf", "p.pbp") == (2, 2)
    (folder / "easier.wcnf").write_text(SMALL.replace("2 -1", "1 -1"))
    assert is_refused("easier.wcnf", "p.pbp")
    proof = (folder / "p.pbp").read_text()
    for pattern, damage in (r"BOUNDS 2", "BOUNDS 3"), (r" \d+ \*", ""), (r"soli .*", "obji 3;"):
        (folder / "bad.pbp").write_text(re.sub(pattern, damage, proof))
        assert is_refused("small.wcnf", "bad.pbp"), pattern


@needs_veripb
def test_stopped_runs(folder):
    write_formula(max_k_sat(1, 2, 400, 1000), "hard.wcnf")
    result = certify.solve("hard.wcnf", "p.pbp", model=[0] * 400, time_limit=0)
    assert result.status == "satisfiable"
    assert veripb_bounds("hard.wcnf", "p.pbp") == (result.lower, result.cost)
    unread_result("hard.wcnf", "p.pbp", Stopper(0, bool))
    assert veripb_bounds("hard.wcnf", "p.pbp") == (0, None)


@needs_veripb
def test_the_commands_say_what_the_proof_is_about(folder, capsys):
    shutil.copy(EXAMPLES / "deliveries.rcnf", "d.rcnf")
    words = ["d.rcnf", str(EXAMPLES / "deliveries.mcert"), "-o", "p.pbp", "--formula", "d.wcnf"]
    assert main(["convert", *words]) == 0
    said = capsys.readouterr().out
    lower, upper = veripb_bounds("d.wcnf", "p.pbp")
    assert "the proof is about d.wcnf" in said and f"verify {lower} <= obj <= {upper}" in said
    (folder / "half.wcnf").write_text("1.5 1 0\n2.25 -1 0\n")
    words = ["half.wcnf", "-o", "p.pbp.gz", "--formula", "whole.wcnf", "--check", "--json"]
    assert main(["solve", *words]) == 0
    fields = json.loads(capsys.readouterr().out)
    assert fields["check"]["optimum"] == "1.5" and not fields["warnings"]
    assert any("times 10^2" in note for note in fields["notes"])
    (folder / "p.pbp").write_bytes(gzip.decompress((folder / "p.pbp.gz").read_bytes()))
    assert veripb_bounds("whole.wcnf", "p.pbp") == (150, 150)


@needs_veripb
def test_a_file_is_taken_with_its_repeats_and_empty_clauses(folder):
    text = "c a\r\n2 1 1 0\r\n0 1 2 0\r\n4 0\r\n3 -1 0\r\n1 2 -2 0\r\nh 5 5 0\r\n7 -5 -1 0"
    (folder / "odd.wcnf").write_bytes(text.encode())
    assert certify.solve("odd.wcnf", "p.pbp").optimum == 6
    assert veripb_bounds("odd.wcnf", "p.pbp") == (6, 6)


@pytest.mark.parametrize(
    "content",
    [
        b"p wcnf 1 1 9\n9 1 0\n",
        b"p cnf 1 1\n1 0\n",
        b"1.5 1 0\n",
        b"1 +1 0\n1 -1 0\n",
        b"1 01 0\n1 -1 0\n",
        b"1 1 0\nc caf\xe9\n1 -1 0\n",
        b"\xef\xbb\xbf1 1 0\n",
        b"c old line ends\r1 1 0\r",
        gzip.compress(b"1 1 0\n", mtime=0),
    ],
)
def test_a_file_that_veripb_reads_otherwise_needs_a_wcnf(content, folder):
    (folder / "f.wcnf").write_bytes(content)
    with pytest.raises(MaxcertError, match="--formula FILE"):
        certify.solve("f.wcnf", "p.pbp")
    assert sorted(os.listdir()) == ["f.wcnf", "small.wcnf"]
    certify.solve("f.wcnf", "p.pbp", wcnf="plain.wcnf")
    assert Wcnf(read_formula("f.wcnf")).is_in("plain.wcnf")


@pytest.mark.parametrize(
    ("words", "code"),
    [
        ("convert small.wcnf bad.mcert -o p.pbp --formula f.wcnf", 1),
        ("convert small.wcnf bad.mcert -o p.msres --formula f.wcnf", 2),
        ("solve small.wcnf -o p.mcert --formula f.wcnf", 2),
        ("solve small.wcnf -o p.pbp --formula small.wcnf", 2),
        ("solve small.wcnf -o p.pbp --formula p.pbp", 2),
        ("solve small.wcnf -o p.pbp --resume p.pbp", 2),
    ],
)
def test_a_failure_leaves_no_file(words, code, folder):
    (folder / "bad.mcert").write_text("maxcert 1\nmodel bits 10\nconclude optimum 2\n")
    assert main(words.split()) == code
    assert sorted(os.listdir()) == ["bad.mcert", "small.wcnf"]
    assert (folder / "small.wcnf").read_text() == SMALL
