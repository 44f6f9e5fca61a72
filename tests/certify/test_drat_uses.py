"""What `convert`, `refute` and `explain` do with DRAT, with and without RAT steps."""

import shutil
import subprocess

import pytest

import checker
from certify import refute
from certify.cli import main
from certify.conversion.converting import convert
from formats import MaxcertError, read_formula
from tests.forgery.clausal import SMALL_HEAP
from tests.support import clausal
from tests.support.resolution import read_cnf

CUBE = [[1, 2, -3], [-1, -2, 3], [2, 3, -4], [-2, -3, 4], [1, 3, 4], [-1, -3, -4], [-1, 2, 4]]
CLAUSES = [[5, 6], *CUBE, [1, -2, -4, 1]]  # The first is not needed, and the last has a repeat.
PROOFS = {"rup": "7 8 0\n1 2 0\n1 0\n2 0\n0\n", "rat": "7 8 0\n-1 0\n2 0\n0\n"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "f.cnf").write_text(clausal.cnf_text(CLAUSES))
    for name, proof in PROOFS.items():
        (tmp_path / name).write_text(proof)
    return tmp_path


@pytest.mark.parametrize("proof", PROOFS)
def test_convert_writes_trimmed_lrat(folder, proof):
    assert convert(read_formula("f.cnf"), proof, "p.lrat").outcome == "unsatisfiable"
    assert checker.check("f.cnf", "p.lrat").outcome == "unsatisfiable"
    lines = clausal.lrat_lines((folder / "p.lrat").read_bytes())
    assert lines[:3] == [[10, 1, -2, -4, 0, 9, 0], [10, b"d", 9, 0], [10, b"d", 1, 0]]
    assert not any(line[1:3] == [7, 8] for line in lines)
    if shutil.which("cake_lpr"):
        assert b"s VERIFIED" in subprocess.check_output(
            ["cake_lpr", "f.cnf", "p.lrat"], env=SMALL_HEAP
        )


def test_a_wrong_proof_leaves_no_lrat(folder):
    (folder / "wrong").write_text("c\n0\n")
    assert convert(read_formula("f.cnf"), "wrong", "p.lrat").refusal.line == 2
    assert not (folder / "p.lrat").exists()


@pytest.mark.parametrize("proof", PROOFS)
def test_the_core_alone(folder, proof, capsys):
    assert refute("f.cnf", proof, None).core == tuple(range(2, 10))
    assert main(["refute", "f.cnf", proof, "--core", "core.cnf"]) == 0
    assert "c clauses used: 8" in capsys.readouterr().out
    core = read_cnf((folder / "core.cnf").read_text())
    assert len(core) == 8 and not clausal.is_satisfiable(core)


def test_refute_needs_something_to_write(capsys):
    assert main(["refute", "f.cnf", "rup"]) == 2 and "--core" in capsys.readouterr().err


def test_a_proof_with_no_rat_step_is_resolution(capsys):
    assert refute("f.cnf", "rup", "p.lrat").extracted and checker.check("f.cnf", "p.lrat")
    assert convert(read_formula("f.cnf"), "rup", "p.mcert")
    assert checker.check("f.cnf", "p.mcert").lower == 1
    assert main(["explain", "f.cnf", "rup"]) == 0
    assert "Step 1" in capsys.readouterr().out


def test_rat_steps_are_not_followed(folder, capsys):
    for use in (
        lambda: refute("f.cnf", "rat", "out", core="core"),
        lambda: convert(read_formula("f.cnf"), "rat", "out"),
        lambda: checker.check("f.cnf", "rat", semantic=True),
    ):
        with pytest.raises(MaxcertError, match=r"rat: the proof is valid, but .* RAT steps"):
            use()
    assert not (folder / "out").exists() and not (folder / "core").exists()
    assert main(["explain", "f.cnf", "rat", "--html", "report.html"]) == 0
    text = capsys.readouterr().out
    assert "cannot be shown" in text and "s VERIFIED UNSATISFIABLE" in text
    assert "cannot be shown" in (folder / "report.html").read_text()
