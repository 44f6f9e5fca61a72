"""Outputs, stops and clusters on which release 1.0 lost something or hung."""

import json
import os
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

import certify
import checker
from checker.workers import WorkerError, open_workers
from formats import FormatError, Formula, write_formula
from formats.io import output
from tests.checker.parallel import tasks
from tests.checker.parallel.cluster import dask_cluster
from tests.support.commands import ROOT, lines_of, maxcert, start_maxcert
from tests.support.generate import max_k_sat

pytestmark = pytest.mark.long

INPUTS = Path(__file__).parent / "inputs"
TINY = INPUTS / "tiny.wcnf"
ENDLESS = max_k_sat(1, 2, 400, 5000)


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def wait_until_it_handles_signals(process):
    for _ in range(3000):
        status = Path(f"/proc/{process.pid}/status").read_text()
        if int(status.split("SigCgt:")[1].split()[0], 16) >> (signal.SIGTERM - 1) & 1:
            return time.sleep(1)
        time.sleep(0.01)
    pytest.fail("it never started")


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "out"])
def test_standard_output_under_any_name_holds_the_proof_alone(name):
    with open("out", "w") as out:
        done = maxcert(
            "solve", TINY, "-o", name, capture_output=False, stdout=out, stderr=subprocess.PIPE
        )
    assert "s OPTIMUM FOUND" in done.stderr and checker.check(TINY, "out").optimum == 2


def test_a_refutation_on_standard_output_stands_alone():
    certify.solve(TINY, "p.mcert")
    with open("out", "w") as out:
        words = "refute", TINY, "p.mcert", "-o", "/dev/stdout", "--cnf", "p.cnf"
        done = maxcert(*words, capture_output=False, stdout=out, stderr=subprocess.PIPE)
    assert "refuted in" in done.stderr
    assert checker.check("p.cnf", "out").outcome is checker.Outcome.UNSATISFIABLE


@pytest.mark.parametrize("name", ["x.msres", "x.LRAT.gz"])
def test_a_name_of_another_format_draws_a_warning(name):
    done = maxcert("solve", TINY, "-o", name, "--json")
    assert "warning" in done.stderr and "is a maxcert certificate" in done.stderr
    assert "is a maxcert certificate" in json.loads(done.stdout)["warnings"][0]


def test_a_formulas_warnings_reach_the_result_and_strict_refuses_them():
    formula = INPUTS / "clauses-missing.wcnf"
    assert "3" in certify.solve(formula).warnings[0]
    with pytest.raises(FormatError, match="strict"):
        certify.solve(formula, strict=True)
    certificate = INPUTS / "clauses-missing.mcert"
    written = [certificate, "-o", "out"]
    commands = {"solve": [], "explain": [certificate], "refute": written, "convert": written}
    for command, words in commands.items():
        done = maxcert(command, formula, *words, "--strict")
        assert done.returncode == 2 and "strict" in done.stderr


def test_an_output_is_synced_before_it_is_named(monkeypatch):
    seen = []
    monkeypatch.setattr(os, "fsync", lambda file: seen.append((os.listdir(), os.fstat(file)[6])))
    with output.atomic_output("new") as sink:
        sink.write(b"whole")
    assert [("new" in names, size) for names, size in seen] == [(False, 5)]


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT, None])
def test_a_pipe_with_no_reader_does_not_outlast_a_stop(stop):
    os.mkfifo("pipe")
    with start_maxcert("solve", TINY, "-o", "pipe", "--time-limit", 60 if stop else 0) as process:
        if stop:
            wait_until_it_handles_signals(process)
            process.send_signal(stop)
        _, errors = process.communicate(timeout=30)
    assert (process.returncode, errors) == (
        2,
        "maxcert: pipe: cannot write: nothing reads from this pipe\n",
    )


def test_a_pipe_gets_its_proof_from_a_late_reader():
    os.mkfifo("pipe")
    with start_maxcert("solve", TINY, "-o", "pipe") as process:
        wait_until_it_handles_signals(process)
        assert checker.check(TINY, "pipe").optimum == 2
        assert "s OPTIMUM FOUND" in process.communicate(timeout=30)[0]


@pytest.mark.parametrize(("words", "code"), [(["--competition"], 0), (["--time-limit", 0], 3)])
def test_a_stop_while_reading_is_unknown(words, code):
    with start_maxcert("solve", "-", "-o", "p.mcert", *words, stdin=subprocess.PIPE) as process:
        if code == 0:
            wait_until_it_handles_signals(process)
            process.terminate()
        assert lines_of(process.stdout.read(), "s") == ["UNKNOWN"]
    assert process.returncode == code
    verdict = checker.check(Formula.from_clauses(soft=[(4, []), (1, [1])]), "p.mcert")
    assert (verdict.outcome, verdict.lower) == (checker.Outcome.BOUNDS, 0)


def limited(*words):
    limit = 2_000_000 << 10
    return maxcert(*words, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit,) * 2))


def test_a_high_variable_costs_little():
    Path("high.wcnf").write_text("1 10000000 0\n")
    done = limited("solve", "high.wcnf", "--memory-limit", 200)
    assert lines_of(done.stdout, "o") == ["0"] and done.stdout.endswith("0001\n")
    done = limited("solve", "high.wcnf", "--memory-limit", 100)
    assert done.returncode == 2 and "above the memory limit of 100 MB" in done.stderr


@pytest.mark.parametrize(
    ("text", "fields", "note"),
    [
        ("o 1\nv 10\n", (2, None, True, 1), "its line `o 1` is false"),
        ("o 3\nv 00\n", (3, None, False, 3), "the given model costs 3 and is not optimal"),
    ],
)
def test_what_came_of_a_given_model_is_in_fields(text, fields, note):
    Path("their.out").write_text(text)
    result = json.loads(maxcert("solve", TINY, "--model", "their.out", "--json").stdout)
    names = "cost", "broken_clause", "optimal", "claimed_cost"
    assert result["given"] == dict(zip(names, fields, strict=True))
    assert result["notes"][-1].startswith(note)


@pytest.mark.parametrize("kind", ["int64", "uint8", "bool"])
def test_a_numpy_model_is_taken(kind):
    numpy = pytest.importorskip("numpy")
    for model in numpy.array([1, 0], kind), list(numpy.array([1, 0], kind)):
        result = certify.solve(TINY, "p.mcert", model=model)
        assert result.given.optimal and checker.check(TINY, "p.mcert").model == (1, 0)


@pytest.mark.parametrize(("stand_in", "engine"), [("", "auto"), ("raise ImportError", "cores")])
def test_an_unusable_pysat_is_done_without(stand_in, engine):
    Path("pysolvers.py").write_text(stand_in)
    write_formula(max_k_sat(1, 3, 220, 1, hard=1000), "f.wcnf")  # hard enough to call CaDiCaL
    done = maxcert("solve", "f.wcnf", "--check", "--engine", engine)
    assert done.returncode == 0 and "cannot use the python-sat that is installed" in done.stdout


@pytest.mark.parametrize("address", ["127.0.0.1:abc", "tcp://127.0.0.1", "127.0.0.1:99999", ""])
@pytest.mark.parametrize("words", [["solve", TINY], ["check", TINY, TINY]], ids=["solve", "check"])
def test_a_malformed_scheduler_is_a_usage_error(words, address):
    done = maxcert(*words, "--scheduler", address)
    assert done.returncode == 2 and "is not a scheduler's address" in done.stderr


def test_a_scheduler_with_no_workers_does_not_outlast_a_stop(tmp_path):
    pytest.importorskip("distributed")
    write_formula(ENDLESS, "f.wcnf")
    with dask_cluster(tmp_path, workers=0) as (address, _):
        words = "--engine", "search", "--scheduler", address, "--time-limit", 2
        done = maxcert("solve", "f.wcnf", "-o", "p.mcert", *words, timeout=30)
    assert done.returncode == 3 and checker.check(ENDLESS, "p.mcert")


def test_a_dying_scheduler_leaves_certified_bounds(tmp_path):
    pytest.importorskip("distributed")
    write_formula(ENDLESS, "f.wcnf")
    journal = Path("cubes")
    with dask_cluster(tmp_path, workers=1) as (address, processes):
        words = "-o", "p.mcert", "--scheduler", address, "--resume", journal
        with start_maxcert("solve", "f.wcnf", *words, "--time-limit", 100) as process:
            while process.poll() is None and not (
                journal.exists() and b'{"cube"' in journal.read_bytes()
            ):
                time.sleep(0.05)
            processes.scheduler.kill()
            printed, errors = process.communicate(timeout=60)
    assert (process.returncode, errors) == (3, "") and "could not go on" in printed
    verdict = checker.check(ENDLESS, "p.mcert")
    assert 0 < verdict.lower < verdict.upper == int(lines_of(printed, "o")[0])


def test_waiting_ends_when_every_worker_has_died(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("checker.workers.cluster.REPLACEMENT_SECONDS", 1)
    with dask_cluster(tmp_path, 1) as (address, _), open_workers(1, address, 0) as workers:
        workers.submit(tasks.die)
        with pytest.raises(WorkerError, match="have died"):
            while True:
                workers.wait()


def test_a_worker_with_other_sources_is_refused(tmp_path):
    pytest.importorskip("distributed")
    for package in "checker", "formats":  # the workers' folder comes first on their path
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("*.c"))
    with open("checker/kernel/scopes.py", "a") as source:
        source.write("# altered\n")
    with (
        dask_cluster(tmp_path, 1) as (address, _),
        pytest.raises(WorkerError, match="a worker has maxcert"),
    ):
        open_workers(1, address, 0)
