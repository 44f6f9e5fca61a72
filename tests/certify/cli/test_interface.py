import gzip
import json
import os
import pty
import shutil
import subprocess
import sys

import pytest

from tests.support.commands import ENVIRONMENT, ROOT, lines_of, maxcert, start_maxcert


def test_solve_prints_the_evaluation_lines_and_writes_no_file(folder):
    done = maxcert("solve", "small.wcnf")
    assert done.returncode == 0 and done.stderr == ""
    assert done.stdout.splitlines()[-3:] == ["o 2", "s OPTIMUM FOUND", "v 10"]
    assert "c auto chose eliminate: the width is only 1" in done.stdout
    assert sorted(os.listdir()) == ["small.wcnf", "unsat.wcnf"]


@pytest.mark.parametrize("engine", ["auto", "eliminate", "search", "cores"])
@pytest.mark.parametrize(
    ("formula", "solved", "verified", "competition"),
    [
        ("small.wcnf", "OPTIMUM FOUND", "VERIFIED OPTIMUM 2", 30),
        ("unsat.wcnf", "UNSATISFIABLE", "VERIFIED UNSATISFIABLE", 20),
    ],
)
def test_solve_then_check(folder, engine, formula, solved, verified, competition):
    done = maxcert("solve", formula, "-o", "p.mcert.gz", "--engine", engine, "--competition")
    assert (lines_of(done.stdout, "s"), done.returncode) == ([solved], competition)
    assert gzip.decompress((folder / "p.mcert.gz").read_bytes()).startswith(b"maxcert 1\n")
    done = maxcert("check", formula, "p.mcert.gz")
    assert (lines_of(done.stdout, "s"), done.returncode) == ([verified], 0)


def test_many_valued_models_have_spaces_and_costs_keep_the_files_units(folder):
    (folder / "f.rcnf").write_text("p rcnf 2 3 12\nh 1>=11 0\n0.25 1<=10 0\n0.5 2>=12 0\n")
    done = maxcert("solve", "f.rcnf", "--check")
    assert lines_of(done.stdout, "o") == ["0.25"]
    assert lines_of(done.stdout, "v")[0] in ("11 12", "12 12")
    assert "c check: VERIFIED OPTIMUM 0.25" in done.stdout


def test_json(folder):
    solved = json.loads(maxcert("solve", "small.wcnf", "--json", "--check", "-o", "p.mcert").stdout)
    assert (solved["status"], solved["cost"], solved["model"]) == ("optimum", 2, [1, 0])
    assert solved["falsified"] == [2] and solved["check"]["verified"] is True
    refused = json.loads(maxcert("check", "unsat.wcnf", "p.mcert", "--json").stdout)
    assert refused["verified"] is False and refused["refusal"]["file"] == "p.mcert"


def test_pipes(folder):
    solved = maxcert("solve", "-", "-o", "-", "--check", input=(folder / "small.wcnf").read_text())
    assert "s OPTIMUM FOUND" in solved.stderr
    assert "s VERIFIED OPTIMUM 2" in maxcert("check", "small.wcnf", "-", input=solved.stdout).stdout


@pytest.mark.parametrize("flag", ["--reference", "--fast", "--semantic"])
def test_a_refusal_names_file_line_step_and_clauses(folder, flag):
    (folder / "p.mcert").write_text("maxcert 1\nchain w3 1 2 => 4\n")
    done = maxcert("check", "small.wcnf", "p.mcert", flag)
    assert (lines_of(done.stdout, "s"), done.returncode) == (["NOT VERIFIED"], 1)
    assert "p.mcert:2: chain: clause 2 has weight 2, and the step takes 3" in done.stdout
    assert "clause 2 is (-1 2), weight 2" in done.stdout


def test_a_file_name_cannot_pass_for_a_verdict(folder):
    name = "x\ns VERIFIED OPTIMUM 0\n\x1b[2J"
    (folder / name).write_text("maxcert 1\n")
    done = maxcert("check", "small.wcnf", name)
    assert lines_of(done.stdout, "s") == ["NOT VERIFIED"] and "\x1b" not in done.stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("solve missing.wcnf", "missing.wcnf: cannot read"),
        ("solve .", "cannot read"),
        ("solve bad.wcnf", "bad.wcnf:2:"),
        ("check bad.wcnf small.wcnf", "bad.wcnf:2:"),
        ("check small.wcnf missing.mcert", "missing.mcert: cannot read"),
        ("check - -", "only one input"),
        ("check small.wcnf small.wcnf --fast --semantic", "cannot go with --fast"),
        ("solve small.wcnf --time-limit nan", "not a number of seconds"),
        ("solve small.wcnf --jobs 0", "above 0"),
        ("solve small.wcnf --memory-limit lots", "not a size"),
        ("solve small.wcnf --inference best", "must be one of UP, NRES0"),
        ("solve small.wcnf --engine cores --order 1,2", "for the engine eliminate"),
        ("solve small.wcnf --order 1,3", "the variables are 1 to 2"),
        ("solve small.wcnf --order bad.wcnf", "bad.wcnf:2: 'x' is not a variable"),
        ("solve small.wcnf --model bad.wcnf", "bad.wcnf"),
        ("solve small.wcnf --resume unsat.wcnf", "holds no cubes"),
        ("explain small.wcnf small.wcnf --steps 5:2", "ends before it starts"),
        ("", "required"),
    ],
)
def test_bad_usage_and_unreadable_files_exit_2(folder, words, message):
    (folder / "bad.wcnf").write_text("1 1 0\n2 x 0\n")
    done = maxcert(*words.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


def test_a_wrong_header_gets_a_warning(folder):
    (folder / "f.cnf").write_text("p cnf 1 5\n1 0\n")
    done = maxcert("solve", "f.cnf")
    assert done.returncode == 0 and "warning: f.cnf" in done.stderr


def test_the_order_is_followed(folder):
    maxcert("solve", "small.wcnf", "--order", "2,1", "-o", "p.mcert")
    (folder / "order.txt").write_text("c first things first\n1\n2\n")
    maxcert("solve", "small.wcnf", "--order", "order.txt", "-o", "q.mcert")
    assert "maxcert 1\nresolve x2" in (folder / "p.mcert").read_text()
    assert "maxcert 1\nresolve x1" in (folder / "q.mcert").read_text()


@pytest.mark.parametrize(
    ("formula", "line", "note"),
    [
        ("small.wcnf", "v 10", "costs 2 and is optimal"),
        ("small.wcnf", "v 1 -2 0", "costs 2 and is optimal"),
        ("small.wcnf", "v 1 2", "costs 4 and is not optimal"),
        ("unsat.wcnf", "v 1", "is infeasible, and was not used: it falsifies hard clause 2"),
    ],
)
def test_another_solvers_model_is_judged(folder, formula, line, note):
    (folder / "other.out").write_text(f"c other\ns OPTIMUM FOUND\n{line}\n")
    done = maxcert("solve", formula, "--model", "other.out", "--check")
    assert done.returncode == 0 and f"c the given model {note}" in done.stdout


def test_refute_explain_and_convert(folder):
    maxcert("solve", "small.wcnf", "-o", "p.mcert")
    refuted = maxcert("refute", "small.wcnf", "p.mcert", "-o", "p.lrat", "--cnf", "p.cnf")
    assert "refuted in 2 classical steps" in refuted.stdout and refuted.returncode == 0
    assert "s VERIFIED UNSATISFIABLE" in maxcert("check", "p.cnf", "p.lrat").stdout
    assert maxcert("convert", "small.wcnf", "p.mcert", "-o", "p.msres").returncode == 0
    explained = maxcert("explain", "small.wcnf", "p.msres", "--html", "p.html")
    assert "pivot" in explained.stdout and "s VERIFIED OPTIMUM 2" in explained.stdout
    assert maxcert("refute", "unsat.wcnf", "p.mcert", "-o", "q.lrat").returncode == 1
    assert not (folder / "q.lrat").exists()


def test_an_optimum_of_0_leaves_nothing_to_refute(folder):
    (folder / "f.wcnf").write_text("1 1 0\n")
    maxcert("solve", "f.wcnf", "-o", "p.mcert")
    done = maxcert("refute", "f.wcnf", "p.mcert", "-o", "p.lrat")
    assert "nothing to refute" in done.stdout and not (folder / "p.lrat").exists()


@pytest.mark.parametrize("flag", ["--reference", "--fast", "--semantic"])
def test_the_checker_runs_with_certify_removed(folder, flag):
    maxcert("solve", "small.wcnf", "-o", "p.mcert")
    for package in "checker", "formats":
        shutil.copytree(ROOT / package, folder / package, ignore=shutil.ignore_patterns("*.c"))
    # An installed copy must not stand in for it either.
    (folder / "certify.py").write_text("raise ImportError('removed')\n")
    done = subprocess.run(
        [sys.executable, "-m", "checker", "small.wcnf", "p.mcert", flag],
        env=ENVIRONMENT | {"PYTHONPATH": ""},
        capture_output=True,
        text=True,
    )
    assert (lines_of(done.stdout, "s"), done.returncode) == (["VERIFIED OPTIMUM 2"], 0)


def test_a_terminal_gets_progress_and_a_summary(endless):
    ours, theirs = pty.openpty()
    with start_maxcert("solve", endless, "--time-limit", 2, stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        with open(ours, "rb", buffering=0) as terminal, pytest.raises((OSError, EOFError)):
            while block := terminal.read(4096):
                shown += block
            raise EOFError
        assert "s SATISFIABLE" in process.stdout.read()
    assert b"lower bound" in shown and b"falsified clauses" in shown
