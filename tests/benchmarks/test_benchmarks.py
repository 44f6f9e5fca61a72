"""The benchmarks' own logic. Nothing here is timed: a solver's run is a fixed text."""

import re
from argparse import Namespace

import pytest

from tests.benchmarks import bench, comparison, engines, integer, tables
from tests.benchmarks.bench import Bench, Certified, Timing
from tests.support.commands import ROOT

ROW = {
    "file": "small.wcnf",
    "kind": "application",
    "optimum": "3",
    "best_cost": "3",
    "confirmed_by": "",
    "uwrmaxsat": "1",
    "wmaxcdcl": ">60",
}


@pytest.fixture
def measured(tmp_path, monkeypatch):
    """Measures the row, where UWrMaxSat prints `output`, or runs out of time if that is None."""
    (tmp_path / "small.wcnf").write_text("h -1 -2 0\n3 1 0\n5 2 0\n")
    monkeypatch.setattr(bench, "INSTANCES", tmp_path)
    monkeypatch.setattr(bench.shutil, "which", lambda command: command)

    def run(output, verdict="VERIFIED OPTIMUM 3", **changes):
        timing = Timing(0.5, 1.0, output)
        monkeypatch.setattr(Bench, "time", lambda *_: None if output is None else timing)
        monkeypatch.setattr(
            Bench, "certify", lambda *_, **__: Certified(timing, timing, 1, verdict)
        )
        return Bench(tmp_path, Namespace(cpus=1)).map(comparison.measure, [ROW | changes])[0]

    return run


@pytest.mark.parametrize(
    ("output", "entry"),
    [("o 5\no 3\ns OPTIMUM FOUND\n", 0.5), (None, "-"), ("o 5\nAborted\n", "failed")],
)
def test_a_peer_finishes_or_runs_out_of_time_or_fails(output, entry, measured):
    assert measured(output)["UWrMaxSat"] == entry


@pytest.mark.parametrize(
    "output", ["o 5\ns OPTIMUM FOUND\n", "o 0\ns OPTIMUM FOUND\n", "s UNSATISFIABLE\n"]
)
def test_a_peer_that_disagrees_stops_the_benchmark(output, measured):
    with pytest.raises(SystemExit, match=r"small\.wcnf: UWrMaxSat answers \w+, but 3 is known"):
        measured(output)
    with pytest.raises(SystemExit, match="but maxcert has VERIFIED BOUNDS 1 4"):
        measured(output, "VERIFIED BOUNDS 1 4", optimum="unknown")


def test_an_unsatisfiable_formula_is_compared_too(measured):
    verdict = "VERIFIED UNSATISFIABLE"
    assert measured("s UNSATISFIABLE\n", verdict, optimum="UNSAT")["UWrMaxSat"] == 0.5
    with pytest.raises(SystemExit, match="answers 3, but UNSAT is known"):
        measured("o 3\ns OPTIMUM FOUND\n", verdict, optimum="UNSAT")


def test_only_an_optimum_or_the_evaluation_gives_a_best_known_cost():
    unsolved = ROW | {"optimum": "unknown"}
    assert bench.best_known(ROW) == "3"
    assert bench.best_known(unsolved | {"confirmed_by": "Evaluation, best cost"}) == "3"
    assert bench.best_known(unsolved) is None


def test_a_row_is_found_by_its_whole_path(monkeypatch):
    listed = [{"file": "harder/maxcut-a.cnf"}, {"file": "harder/a.cnf.xz"}, {"file": "a.cnf"}]
    monkeypatch.setattr(engines, "rows", lambda listing="": listed)
    assert engines.row_of("a.cnf") is listed[2]
    with pytest.raises(SystemExit, match="maxcut-a is in neither"):
        engines.row_of("maxcut-a")


def test_the_kind_that_the_list_calls_planning_is_operations_research(measured):
    line = measured("o 3\ns OPTIMUM FOUND\n", kind="planning", highs="1")
    assert (line["kind"], line["HiGHS"]) == ("operations research", 0.5)


def test_ratios_have_no_allowance():
    empty = dict.fromkeys(tables.FIELDS, "") | {"kind": "application", "check": 0.1}
    times = (0.4, 0.1), (1.0, 16.0), ("-", 2.0), (3.0, "-")
    lines = [empty | {"maxcert": ours, "UWrMaxSat": theirs} for ours, theirs in times]
    expected = "| application | UWrMaxSat | 2 of 3 | 1 of 2 | 0.50 on 2 | 0.06 on 1 | 4.00 |"
    assert expected in "\n".join(tables.summary(lines))


def test_the_published_figures_are_those_of_the_recorded_data():
    text = "\n\n".join(tables.summary(tables.read_data()))
    page = (ROOT / "docs/benchmarks.md").read_text("utf-8")
    assert f"<!-- comparison -->\n{text}\n<!-- /comparison -->" in page
    readme = (ROOT / "README.md").read_text("utf-8")
    for peer in "UWrMaxSat", "MaxSatz", "toulbar2":
        cells = rf"\| {peer} \| (\d+ of \d+) \| (.+?) \| (\S+) on \d+ \| (.+?) \|"
        certified, slower, ratio, slow = re.search(cells, text).groups()
        assert re.search(rf"{peer} \| {certified} \| {ratio} \| {slow} files? \| {slower} ", readme)


def test_integer_programs_are_compared_on_the_files_that_both_finish():
    times = (2.0, 0.5, 8.0, 9.0, 1.0), (0.2, 0.1, 0.1, "-", "-"), ("-", 0.1, 3.0, "-", "-")
    lines = [dict(zip(integer.FIELDS, ("f", "library", *each), strict=True)) for each in times]
    text = "\n".join(integer.summary(lines))
    assert "| library | 3 | 2 | 3 | 0.71 on 2 | 1 of 2 | 1 | 0.25 on 1 | 0.25 on 1 |" in text
    assert "| f | unfinished | 3.00 |\n| f | 0.20 | 0.10 |" in text


def test_the_published_figures_for_integer_programs_are_those_of_the_recorded_data():
    text = "\n\n".join(integer.summary(integer.read_data()))
    page, readme = (
        (ROOT / name).read_text("utf-8") for name in ("docs/benchmarks.md", "README.md")
    )
    assert f"<!-- integer -->\n{text}\n<!-- /integer -->" in page
    for kind in integer.KINDS:
        cells = rf"\| {kind} \| (\d+) \| (\d+) \| \d+ \| (\S+) on \d+ \| (.+?) \|"
        files, certified, ratio, slower = re.search(cells, text).groups()
        assert f"(`{kind}`) | {certified} of {files} | {ratio} | {slower} |" in readme
