"""Solvers' outputs that once got a wrong verdict, or kept a run past its time limit."""

import gzip
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import certify
import checker
from certify.cli import main
from certify.judging.start import with_given_model
from certify.portfolio.stopping import Stopper
from certify.solving.options import Options
from formats import FormatError, read_formula
from tests.support.commands import start_maxcert

FORMULAS = {
    # The models 00, 01, 10 and 11 cost 3, 7, 2 and 4.
    "small.wcnf": "3 1 0\n2 -1 2 0\n4 -2 0\n",
    # 00 is infeasible, and the others cost 3, 1 and 4.
    "two.wcnf": "p wcnf 2 3 9\n9 1 2 0\n1 -1 0\n3 -2 0\n",
    "sat.cnf": "p cnf 3 3\n1 2 0\n-1 3 0\n-2 3 0\n",
    "unsat.cnf": "p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n",
    "unused.wcnf": "p wcnf 12 1 9\n1 1 0\n",
    "levels.rcnf": "p rcnf 2 1 12\nh 2>=10 0\n",
}
needs_polling = pytest.mark.skipif(sys.platform != "linux", reason="pipes are polled on Linux")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FORMULAS.items():
        Path(name).write_text(text)


def output(text):
    """`|` stands for a line end."""
    Path("out").write_bytes(text.replace("|", "\n").encode())
    return "out"


def findings(formula, text):
    signs = {"certified": "+", "refuted": "-", "open": "?"}
    claims = certify.judge(formula, output(text)).claims
    return " ".join(signs[claim.finding] + claim.kind for claim in claims)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("o 1,5|s OPTIMUM FOUND|v 10|", 1),
        ("o 2|s OPTIMUM FOUND|v00|", 3),
        ("o 2|s OPTIMUM FOUND|v00", 3),
        ("o 2|s OPTIMUM FOUND|00|", 3),
        ("00|o 2|", 1),
        ("o 1,5|o 2|v 10|", 1),
        ("o inf|v 10|", 1),
        ("v 10|o inf|", 2),
        ("o 3|v 0|o 2|v 10|", 2),
        ("o 2|s OPTIMUM FOUND|v|", 3),
        ("v 10|v 1 7 0|", 2),
        ("v 10|v 1 0x1 2", 2),
        ("o 3|v 00|s OPTIMUM FOUND|o 2|v 10|s OPTIMUM FOUND|", 6),
        ("New solution: 2 (0 backtracks)| x0=0 x1=0|", 2),
        *(
            (f"v 10|{claim}|", 2)
            for claim in [
                *("o", "o one", "o 1 500", "o 1 500.5", "o 0x1", "o 1_0", "o 2;", "o nan", "o1"),
                *("o:1", "o=1", "o1.5", "O:1", "o\xa01", "\ufeffo 1", "\uff4f \uff11", "\u043e 1"),
                *("o\0 \x001\0", "> o 1", '"o 1"', "0.01/0.02\to 1", "[12:00] v 00", "v-1 -2"),
                *("v,0,0", "o 2 v 00", "o 2 v00", "o 2 s UNSATISFIABLE", "[0, 0]", "cost: 1"),
                *("s", "s DONE", "s OPTIMUM FOUND!", "sUNSATISFIABLE", "s:unsatisfiable", "UNSAT"),
                *("UNSATISFIABLE", "0.5/0.5\ts UNSATISFIABLE", "Optimum found", "Optimum: 1,5 in"),
            ]
        ),
    ],
)
def test_a_line_that_looks_like_a_claim_is_never_dropped(text, line, capsys):
    with pytest.raises(FormatError, match=f"^out:{line}: "):
        certify.judge("small.wcnf", output(text))
    assert main(["solve", "small.wcnf", "--model", "out"]) == 2
    assert f"out:{line}: " in capsys.readouterr().err


def test_other_text_is_counted():
    text = "Solver v1.2|v1.2.3|c o 1|loading unsat.cnf|o 2 0.35|version 2|v 10|real 0m0.1s|"
    judgement = certify.judge("small.wcnf", output(text))
    assert judgement and judgement.notes == (
        "lines that are neither claims nor comments: 5, from line 1 on",
    )


@pytest.mark.parametrize(
    ("formula", "text", "expected"),
    [
        ("small.wcnf", "o 3|v 00|S OPTIMUM FOUND|", "+feasible +cost -optimum"),
        ("small.wcnf", "O 1|V 10|", "+feasible -cost"),
        ("small.wcnf", "s UNSATISFIABLE|o 2|v 10|s UNKNOWN|", "+feasible +cost -unsatisfiable"),
        ("small.wcnf", "o 1|o 2|v 10|", "+feasible +cost -cost"),
        ("small.wcnf", "o 2|s OPTIMUM FOUND|v 10|o 3|", "+feasible +cost -optimum +optimum"),
        ("small.wcnf", "o 3|s OPTIMUM FOUND|v 00|o 2|", "+feasible +cost +cost +optimum -optimum"),
        ("two.wcnf", "s OPTIMUM FOUND|o 1|v 1 -2|v -1 2|", "+feasible +cost +feasible +optimum"),
        ("two.wcnf", "s OPTIMUM FOUND|o 1|v 1 -2|v -1 -2|", "+feasible +cost -feasible +optimum"),
        ("two.wcnf", "s OPTIMUM FOUND|o 1|v -1 2|v 1 -2|", "+feasible -cost +feasible -optimum"),
        ("two.wcnf", "o 1|v 10|s OPTIMUM FOUND|v 01|", "+feasible +feasible +cost -optimum"),
        ("two.wcnf", "o 1|v 1|s OPTIMUM FOUND|v -2 0|", "+feasible +cost +optimum"),
        ("two.wcnf", "o 1|v 1|s OPTIMUM FOUND|v 0|", "+feasible +cost +optimum"),
        ("two.wcnf", "o 3|v 01|o 1|v 10|", "+feasible +cost +feasible +cost"),
        ("two.wcnf", "v 01|o 3|v 10|o 1|", "+feasible +cost +feasible +cost"),
        ("two.wcnf", "o 4|v 01|o 1|v 10|", "+feasible +cost +feasible -cost"),
        ("two.wcnf", "o 1|v 01|o 3|v 10|", "+feasible -cost +feasible -cost"),
        ("two.wcnf", "o 4|v 11|o 2|v 01|o 1|v 10|", "+feasible +cost +feasible -cost"),
        ("two.wcnf", "o 4|v 10|o 1|s OPTIMUM FOUND|", "+feasible +cost +optimum"),
        ("two.wcnf", "v 01|o 1|v 10|s OPTIMUM FOUND|", "+feasible +cost +feasible +optimum"),
        ("two.wcnf", "o 3|v 01|o 1|s OPTIMUM FOUND|", "+feasible +cost +cost +optimum"),
        ("two.wcnf", "o 3|v 01|o 1|v 1", "+feasible +cost +cost ?unread"),
        ("two.wcnf", "o 3|v 01|o 1|v 1|", "+feasible +cost +cost ?unread"),
        ("two.wcnf", "o 3|v 01|o 1|v -", "+feasible +cost +cost ?unread"),
        ("two.wcnf", "o 2|v 01|o 1|v 1", "+feasible -cost +cost ?unread"),
        ("two.wcnf", "o 3|v 01|s OPTIMUM FOUND|o 1", "+feasible +cost ?unread"),
        ("two.wcnf", "s OPTIMUM FOUND|o 1", "?unread"),
        ("two.wcnf", "o 1|v 10|s UNSAT", "+feasible +cost ?unread"),
        ("two.wcnf", "o 1|v 10|s OPTIMUM FOUND", "+feasible +cost +optimum"),
        ("two.wcnf", "o 1|s OPTIMUM FOUND|v 1 -2", "+feasible +cost +optimum"),
        ("unused.wcnf", "o 0|v 2 -1", "+cost ?unread"),  # from `v 2 -12 1`
        ("levels.rcnf", "v 3 1", "?unread"),  # from `v 3 11`
        ("levels.rcnf", "v 3 2", "-feasible"),
    ],
)
def test_each_model_is_held_to_its_own_cost(formula, text, expected):
    assert findings(formula, text) == expected


def test_a_cut_is_reported(capsys):
    assert main(["judge", "two.wcnf", output("o 3|v 01|o 1|v 1")]) == 3
    assert "the output is cut short at line 4" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("formula", "text", "expected", "is_sat"),
    [
        ("sat.cnf", "s SATISFIABLE|v -1 -2 -3 0|", "-feasible", True),
        ("sat.cnf", "v -1 -2 -3 0|", "-feasible", True),
        ("sat.cnf", "-1 -2 -3 0|", "-feasible", True),
        ("sat.cnf", "s SATISFIABLE|v 1 -2 3 0|", "+feasible", True),
        ("sat.cnf", "s SATISFIABLE|", "+feasible", True),
        ("sat.cnf", "s UNSATISFIABLE|", "-unsatisfiable", True),
        ("unsat.cnf", "s UNSATISFIABLE|", "+unsatisfiable", True),
        ("unsat.cnf", "s SATISFIABLE|", "-feasible", True),
        ("sat.cnf", "o 1|s SATISFIABLE|v 000|", "+feasible +cost", False),
        ("sat.cnf", "s SATISFIABLE|v 000|o", "+feasible ?unread", False),
        ("sat.cnf", "0 0 0|", "+feasible", False),
        ("unsat.cnf", "s OPTIMUM FOUND|v 00|", "+feasible +optimum", False),
        ("unsat.cnf", "o 1|s UNSATISFIABLE|", "+cost -unsatisfiable", False),
        ("small.wcnf", "s UNSATISFIABLE|", "-unsatisfiable", False),
    ],
)
def test_a_sat_solvers_answer_is_about_every_clause(formula, text, expected, is_sat):
    assert findings(formula, text) == expected
    assert any("SAT solver's" in note for note in certify.judge(formula, "out").notes) == is_sat


def test_the_evidence_about_a_sat_solvers_answer():
    wrong = certify.judge("sat.cnf", output("s SATISFIABLE|v -1 -2 -3 0|"))
    assert (wrong.cost, wrong.broken_clause) == (None, 1)
    first, second, third = certify.judge("sat.cnf", output("s UNSATISFIABLE|")).better_model
    assert (first or second) and third
    assert certify.judge("unsat.cnf", "out", "proof")
    assert checker.check("unsat.cnf", "proof").lower == 1


def given(formula, path, time_limit=None):
    stopper = Stopper(time_limit, lambda: False)
    options, notes = with_given_model(Options(), path, read_formula(formula), stopper)
    return options.model, options.claimed_cost, " ".join(notes)


def test_a_given_model_comes_with_its_own_cost():
    assert given("two.wcnf", output("s OPTIMUM FOUND|o 1|v 1 -2|v -1 2|")) == ([1, 0], 1, "")
    model, cost, note = given("two.wcnf", output("o 3|v 01|o 1|v 1"))
    assert (model, cost, "cut short at line 4" in note) == ([0, 1], 3, True)
    assert "falsifies clause 1" in given("sat.cnf", output("s SATISFIABLE|v -1 -2 -3 0|"))[2]
    with pytest.raises(FormatError, match=r"^out:2: there is no whole model"):
        given("two.wcnf", output("o 1|v 1"))


@pytest.fixture
def open_pipe():
    """Makes a named pipe whose writer says something, and then neither goes on nor ends."""
    os.mkfifo("pipe")
    descriptor = os.open("pipe", os.O_RDWR)
    yield lambda data: os.write(descriptor, data) and "pipe"
    os.close(descriptor)


@needs_polling
def test_the_time_limit_ends_the_wait_for_standard_input():
    words = "judge", "small.wcnf", "-", "--time-limit", "0.1"
    with start_maxcert(*words, stdin=subprocess.PIPE) as process:
        assert process.wait(60) == 3
        assert process.stdout.read().endswith("s OPEN\n")


@needs_polling
def test_a_signal_ends_the_wait():
    os.mkfifo("pipe")
    # Opening the pipe to write waits until the command has opened it to read.
    with start_maxcert("judge", "small.wcnf", "pipe") as process, open("pipe", "w"):
        process.send_signal(signal.SIGTERM)
        assert process.wait(60) == 3


@needs_polling
def test_the_time_limit_ends_the_wait_for_a_writer():
    os.mkfifo("pipe")
    judgement = certify.judge("small.wcnf", "pipe", "proof", time_limit=0)
    assert judgement.finding == "open" and checker.check("small.wcnf", "proof")
    model, _, note = given("small.wcnf", "pipe", 0)
    assert model is None and "stopped" in note


@needs_polling
@pytest.mark.parametrize(
    ("data", "finding"),
    [
        (b"o 2\nv 10\n", "open"),
        (b"o 1\nv 10\n", "refuted"),
        (gzip.compress(b"o 2\nv 10\n", mtime=0)[:-9], "open"),
    ],
)
def test_what_a_pipe_gave_before_a_stop_is_judged(open_pipe, data, finding):
    assert certify.judge("small.wcnf", open_pipe(data), should_stop=lambda: True).finding == finding


@needs_polling
def test_a_model_that_came_before_a_stop_is_kept(open_pipe):
    assert given("small.wcnf", open_pipe(b"o 3\nv 00\no 2\n"), 0)[:2] == ([0, 0], 3)


@needs_polling
@pytest.mark.parametrize(("text", "end"), [("", "s UNKNOWN\n"), ("o 3\nv 00\n", "v 00\n")])
def test_the_time_limit_ends_the_wait_for_a_given_model(text, end):
    words = "solve", "small.wcnf", "--model", "-", "--time-limit", "0.1"
    with start_maxcert(*words, stdin=subprocess.PIPE) as process:
        print(text, end="", file=process.stdin, flush=True)
        assert process.wait(60) == 3
        said = process.stdout.read()
    assert end in said and "<stdin> is cut short" in said
