"""The benchmarks' own logic. Nothing here is timed: a solver's run is a fixed text."""

import gzip
import hashlib
import lzma
import re
import shutil
import sys
from collections import defaultdict
from pathlib import Path

import pytest

from tests.benchmarks import comparison, instances, peers, tables
from tests.benchmarks.__main__ import parse_arguments
from tests.benchmarks.bench import Bench, Timing, best_known
from tests.benchmarks.results import KINDS, Result, results_of
from tests.benchmarks.runs import EARLIER, HEADER, OURS, RECORDED, Run, read_runs
from tests.benchmarks.targets import targets
from tests.support.commands import ROOT

FORMULA = b"h -1 -2 0\n3 1 0\n5 2 0\n"
ROW = {
    "file": "small.wcnf",
    "kind": "application",
    "half": "tuning",
    "seen": "yes",
    "optimum": "3",
    "best_known": "",
    "limit": 60,
    "peers": ["UWrMaxSat"],
    "hopeless": ["WMaxCDCL"],
    "source": "someone/something",
    "commit": "abc",
    "path": "a/small.wcnf",
    "sha256": hashlib.sha256(FORMULA).hexdigest(),
}
PROVED = "o 5\no 3\ns OPTIMUM FOUND\n"
BOUNDS = "s VERIFIED BOUNDS 1 4\n"


def bench_of(folder, *words):
    arguments = parse_arguments(["comparison", "--recorded", *map(str, words)])
    arguments.recorded, arguments.data = False, folder / "runs.tsv"
    return Bench(folder, arguments)


class Mocked:
    """Runs the comparison on one file. `outputs` has each program's output, or None to time out."""

    def __init__(self, folder):
        self.folder, self.row, self.commands, self.solving_seconds = folder, dict(ROW), [], 0.5
        self.outputs = {"uwrmaxsat": PROVED, "python": PROVED, "check": "s VERIFIED OPTIMUM 3\n"}

    def time(self, bench, words, *_, **__):
        self.commands.append(words := list(map(str, words)))
        if words[1] == "solve":
            bench.certificate.touch()
            return Timing(self.solving_seconds, 20.0, "")
        output = self.outputs["check" if words[1] == "check" else Path(words[0]).name]
        return None if output is None else Timing(0.25, 10.0, output)

    def compare(self, *words):
        self.bench = bench_of(self.folder, *words)
        self.text = "\n".join(comparison.comparison(self.bench))
        return read_runs(self.bench.arguments.data)

    def solvers(self, *words):
        return [(run.solver, run.seed) for run in self.compare(*words)]


@pytest.fixture
def mocked(tmp_path, monkeypatch):
    mocked = Mocked(tmp_path)
    (tmp_path / "small.wcnf").write_bytes(FORMULA)
    monkeypatch.setattr(instances, "FOLDERS", [tmp_path])
    monkeypatch.setattr(comparison, "listed", lambda *_: [mocked.row])
    monkeypatch.setattr(peers, "is_installed", lambda *_: True)
    monkeypatch.setattr(Bench, "time", lambda *words, **options: mocked.time(*words, **options))
    return mocked


def test_each_row_is_one_run(mocked):
    assert mocked.compare("--seeds", 2) == [
        Run("small.wcnf", "UWrMaxSat", None, 60, "solved", 0.25, 10.0, None, None, "3", "3"),
        Run("small.wcnf", OURS, 0, 60, "solved", 0.5, 20.0, 0.25, 10.0, "3", "3"),
        Run("small.wcnf", OURS, 1, 60, "solved", 0.5, 20.0, 0.25, 10.0, "3", "3"),
    ]
    options = [words[5:] for words in mocked.commands if words[1] == "solve"]
    assert options == [[], ["--seed", "1"]]
    assert not mocked.bench.missed_target


@pytest.mark.parametrize(("output", "outcome"), [(None, "unfinished"), ("o 5\nAborted", "failed")])
def test_a_peer_runs_out_of_time_or_fails(output, outcome, mocked):
    mocked.outputs["uwrmaxsat"] = output
    assert mocked.compare()[0].outcome == outcome


@pytest.mark.parametrize(
    ("seconds", "verdict", "outcome"),
    [
        (60.1, BOUNDS, "unfinished"),
        (60.1, "s VERIFIED OPTIMUM 3\n", "unfinished"),
        (1, BOUNDS, "failed"),
        (1, "s NOT VERIFIED\n", "refused"),
        (1, "", "refused"),
    ],
)
def test_maxcert_solves_only_with_a_verified_optimum_in_time(seconds, verdict, outcome, mocked):
    mocked.solving_seconds, mocked.outputs["check"] = seconds, verdict
    assert mocked.compare()[1].outcome == outcome
    assert ("is refused" in mocked.text) == (outcome == "refused")


@pytest.mark.parametrize(
    ("confirmation", "outcome"), [("Successfully verified", "solved"), ("", "failed")]
)
def test_scip_solves_only_if_its_checker_agrees(confirmation, outcome, mocked):
    mocked.row["peers"] = ["SCIP"]
    mocked.outputs["scip"] = "[optimal solution found]\nPrimal Bound   : +3.0e+00 (1 solutions)\n"
    mocked.outputs["viprchk"] = confirmation
    assert mocked.compare()[0].outcome == outcome


@pytest.mark.parametrize(
    "output", ["o 5\ns OPTIMUM FOUND\n", "o 0\ns OPTIMUM FOUND\n", "s UNSATISFIABLE\n"]
)
@pytest.mark.parametrize("other", ["the list", OURS])
def test_a_peer_that_disagrees_is_reported(output, other, mocked):
    mocked.outputs["uwrmaxsat"], mocked.solving_seconds = output, 60.1
    mocked.outputs["check"] = BOUNDS if other == OURS else "s VERIFIED BOUNDS 0 inf\n"
    mocked.row["optimum"] = "unknown" if other == OURS else "3"
    mocked.compare()
    (fault,) = re.findall(r"\*\*On small\.wcnf, (.*)", mocked.text)
    assert "UWrMaxSat has" in fault and f"{other} has" in fault
    assert mocked.bench.missed_target


@pytest.mark.parametrize(
    ("kind", "solver", "agrees"),
    [("library", "HiGHS", True), ("library", OURS, False), ("application", "HiGHS", False)],
)
def test_only_a_peer_on_an_integer_program_may_round(kind, solver, agrees):
    run = Run("f", solver, None, 10, "solved", lower="2.9999999", upper="2.9999999")
    assert (Result(ROW | {"kind": kind}, [run]).fault() is None) == agrees


@pytest.mark.parametrize(("output", "seeds"), [(None, [0]), (PROVED, [0, 1, 2])])
def test_an_unfinished_file_gets_more_seeds_only_if_a_peer_finishes(output, seeds, mocked):
    mocked.outputs |= {"uwrmaxsat": output, "check": BOUNDS}
    mocked.solving_seconds = 60.1
    assert mocked.solvers("--seeds", 3)[1:] == [(OURS, seed) for seed in seeds]


def test_a_resumed_comparison_makes_only_the_missing_runs(mocked):
    mocked.compare()
    with pytest.raises(SystemExit, match="Give --resume"):
        mocked.compare()
    assert mocked.solvers("--resume", "--seeds", 2) == [("UWrMaxSat", None), (OURS, 0), (OURS, 1)]
    added = mocked.compare("--resume", "--every-peer")[3:]
    assert [(run.solver, run.limit) for run in added] == [("WMaxCDCL", 10)]


def test_an_earlier_release_takes_turns_with_this_one(mocked):
    mocked.row |= {"kind": "dense", "peers": []}
    solvers = mocked.solvers("--seeds", 2, "--release", sys.executable)
    assert solvers == [(OURS, 0), (EARLIER, 0), (OURS, 1), (EARLIER, 1)]
    assert [words[0] for words in mocked.commands[2:4]] == [sys.executable] * 2


def test_the_start_up_is_measured_in_the_given_environment(mocked):
    mocked.row |= {"kind": "start-up", "peers": ["python"]}
    solvers = mocked.solvers("--environment", "/wheel")
    assert solvers == [("python", None), (OURS, 0)] * comparison.START_UPS
    assert {words[0] for words in mocked.commands} == {"/wheel/bin/python", "/wheel/bin/maxcert"}
    assert "| Three clauses: `solve` ÷ `python -c pass` | 4 | 2.00 |" in mocked.text


@pytest.mark.parametrize(
    "words",
    [("--kinds", "dense"), ("--half", "held out"), ("--names", "big"), ("--skip-hopeless-files",)],
)
def test_a_filter_leaves_files_out(words, mocked):
    mocked.row["hopeless"] = [OURS]
    with pytest.raises(SystemExit, match="no file of the list fits"):
        mocked.compare(*words)
    assert mocked.compare("--kinds", "application", "--half", "tuning", "--names", "mall")


def test_a_peer_that_is_not_installed_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(shutil, "which", lambda command: command == "scip")
    assert not peers.is_installed(bench_of(tmp_path), "SCIP")
    assert capsys.readouterr().err == "SCIP is left out: viprchk is not on the PATH.\n"


@pytest.mark.parametrize(
    ("suffix", "content", "fault"),
    [
        (".xz", lzma.compress(FORMULA), None),
        (".gz", gzip.compress(FORMULA), None),
        (".zip", FORMULA, "in no folder of MAXCERT_CORPUS. Its source: someone/something abc a/"),
        ("", FORMULA + b"\n", "does not have the listed SHA-256"),
        (".xz", lzma.compress(FORMULA)[:-9], "cannot be read"),
        (".gz", gzip.compress(FORMULA)[:10] + b"\xff" * 30, "cannot be read"),
    ],
    ids=["xz", "gz", "missing", "changed", "cut", "damaged"],
)
def test_a_file_is_found_and_verified(suffix, content, fault, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(instances, "FOLDERS", [tmp_path / "first", tmp_path])
    (tmp_path / f"small.wcnf{suffix}").write_bytes(content)
    found = instances.available([ROW], tmp_path)
    assert [row["local"].read_bytes() for row in found] == ([] if fault else [FORMULA])
    assert (fault or "") in capsys.readouterr().err


def test_the_generators_make_the_listed_files(tmp_path):
    rows = instances.named("three-clauses.wcnf", "harder/auction-60-200.wcnf")
    assert len(instances.available(rows, tmp_path)) == 2


def test_the_list_keeps_each_family_in_one_half():
    rows, halves = instances.listed(), defaultdict(set)
    for row in rows:
        halves[row["family"]].add((row["half"], row["seen"]))
        assert row["kind"] in (*KINDS, "other") and row["half"] in instances.HALVES
        assert {*row["peers"], *row["hopeless"]} <= {*peers.PEERS, OURS, "python"}
        assert row["commit"] or row["source"] in ("generator", "not public", "this repository")
    assert [family for family in halves if len(halves[family]) > 1] == []
    assert len({row["file"] for row in rows}) == len({row["sha256"] for row in rows}) == len(rows)


def test_only_an_optimum_or_the_evaluation_gives_a_best_known_cost():
    unsolved = ROW | {"optimum": "unknown"}
    assert best_known(ROW) == "3"
    assert best_known(unsolved | {"best_known": "4"}) == "4"
    assert best_known(unsolved) is None


def result(times, **changes):
    """`times` has each solver's runs, in seconds. None is unfinished, and a check takes 1 s."""
    runs = [
        Run("f", solver, 0, 10, "solved" if seconds else "unfinished", seconds, seconds, 1.0)
        for solver in times
        for seconds in times[solver]
    ]
    return Result(ROW | changes, runs)


def test_ratios_are_of_medians_and_have_no_allowance():
    results = [
        result({OURS: [0.3, None, 0.4], "UWrMaxSat": [0.1]}),
        result({OURS: [1.0], "UWrMaxSat": [16.0]}, half="held out", seen="no"),
        result({OURS: [1.0, None, None], "UWrMaxSat": [2.0]}, file="lost.wcnf"),
        result({OURS: [3.0], "UWrMaxSat": [None]}),
    ]
    text = "\n".join(tables.summary(results)).replace("–", "-")  # noqa: RUF001
    assert "| UWrMaxSat | 2 of 3 | 1 of 2 | 1 of 1 | - | 1 of 1 |" in text
    assert "| UWrMaxSat | 0.50 on 2, slower on 1 | 4.00 on 1, slower on 1 | 0.06 on 1," in text
    assert "| UWrMaxSat | 0.06 on 1 | - | 0.06 on 1 | - | 0.06 on 1 |" in text
    assert "plus 0.3 s | 0 | **1 of 3** | **1 of 2** | 0 of 1 |" in text
    assert "| lost | tuning | unfinished | UWrMaxSat | 2.00 |\n| small | tuning | 0.40 |" in text


def test_each_target_has_its_figure():
    program = {"kind": "library", "peers": ["HiGHS"]}
    results = [
        result({OURS: [2.0], "HiGHS": [8.0], "SCIP": [9.0]}, **program),
        result({OURS: [None], "HiGHS": [3.0]}, **program, seen="no"),
        result({OURS: [2.0], "UWrMaxSat": [1.0]}, kind="large", file="large-1e6.wcnf"),
        result({OURS: [22.0]}, kind="large", file="large-1e7.wcnf"),
        result(
            {OURS: [5.0], "MaxSatz": [2.0], EARLIER: [1.0]}, kind="dense", file="t5pm3-7777.spn.cnf"
        ),
        result({OURS: [1.0], EARLIER: [4.0]}, kind="wcsp"),
    ]
    found = targets(results)
    figures = [line.split(" | ")[2] for line in found.table.splitlines()[2:]]
    integer, large, dense = figures[:8], figures[11:14], figures[16:]
    assert integer[:5] == ["**1 of 2**", "1 of 1", "0.25 on 1", "0.25 on 1", "0.30 on 1"]
    assert integer[5:] == ["0.30 on 1", "**0.50 on 1**", "**0.50: small**"]
    assert large == ["**2.00**", "11.00", "11.00"]
    assert dense == ["**2.50**", "0.25 on 1", "0.25: small"]
    assert found.missed and not targets(results[-1:]).missed


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("solver", "program", "1: the header must be"),
        ("\t3\t4", "", "2: expected 11 columns, but found 9"),
        ("solved", "Solved", "2: the outcome must be"),
        ("0.5", "nan", "2: a solved run needs its seconds"),
        ("0.5", "0,5", "2: could not convert"),
        ("\t4", "\t", "2: a run needs both bounds"),
    ],
)
def test_a_damaged_data_file_is_refused_with_its_line(old, new, message, tmp_path):
    run, path = Run("f", OURS, 0, 10, "solved", 0.5, lower="3", upper="4"), tmp_path / "runs.tsv"
    path.write_text(HEADER + run.line() + "\n", newline="\r\n")
    assert read_runs(path) == [run]
    path.write_text((HEADER + run.line()).replace(old, new))
    with pytest.raises(SystemExit, match=rf"runs\.tsv:{message}"):
        read_runs(path)


def test_the_published_figures_are_those_of_the_recorded_runs():
    runs = read_runs(RECORDED)
    results = results_of(instances.listed(*KINDS), runs)
    assert sum(len(each.runs) for each in results) == len(runs)
    assert not any(each.fault() for each in results)
    text = "\n\n".join(tables.summary(results))
    page, readme = (
        (ROOT / name).read_text("utf-8") for name in ("docs/benchmarks.md", "README.md")
    )
    assert f"<!-- comparison -->\n{text}\n<!-- /comparison -->" in page
    assert f"<!-- headline -->\n{tables.headline(results)}\n<!-- /headline -->" in readme


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("time"), reason="GNU time is not installed")
def test_a_real_process_is_killed_or_interrupted_at_its_limit(tmp_path):
    bench = bench_of(tmp_path)
    assert bench.time(["sleep", 60], limit=0.1) is None
    assert bench.time(["sh", "-c", "echo ended"]).output == "ended\n"
    sleeper = ["env", "--default-signal=INT", "sh", "-c", "trap 'echo stopped' INT; sleep 60"]
    assert bench.time(sleeper, limit=1, interrupt=True).output == "stopped\n"
