"""Workers beside native threads, in a daemonic process, and on a caller's own Dask client."""

import shutil
import subprocess
import sys
import textwrap

import pytest

import checker
from certify import solve
from checker.workers import WorkerError, check_address, open_workers
from formats import write_formula
from tests.checker.parallel import tasks
from tests.checker.parallel.cluster import dask_cluster
from tests.support.commands import ENVIRONMENT, ROOT
from tests.support.generate import max_k_sat

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="counts threads, and forks")

START_HIGHS_THREADS = """
import highspy
highs = highspy.Highs()
highs.setOptionValue("output_flag", False)
highs.setOptionValue("threads", 2)
highs.run()
"""


@pytest.fixture
def proved(tmp_path):
    """The optimum of f.wcnf, which p.mcert proves by a search with many scopes."""
    write_formula(max_k_sat(1, 3, 16, 160), tmp_path / "f.wcnf")
    return solve(tmp_path / "f.wcnf", tmp_path / "p.mcert", engine="search").optimum


def printed_by(folder, *pieces):
    """Runs a script, which must end well and draw no warning."""
    (folder / "script.py").write_text("".join(map(textwrap.dedent, pieces)))
    done = subprocess.run(
        [sys.executable, "-W", "always::DeprecationWarning", "script.py"],
        cwd=folder,
        env={**ENVIRONMENT, "OPENBLAS_NUM_THREADS": "2"},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()


def test_nothing_is_forked_while_highs_has_threads(tmp_path):
    ask = "from checker.workers.processes import can_fork\nprint(can_fork(), can_fork())\n"
    end_threads = "highspy.Highs.resetGlobalScheduler(True)\n"
    answers = printed_by(tmp_path, ask, START_HIGHS_THREADS, ask, end_threads, ask)
    assert answers == ["True True", "False False", "True True"]


def test_the_threads_of_numpy_do_not_prevent_forking(tmp_path):
    script = """
        import numpy
        from checker.workers.processes import can_fork
        for _ in range(3):
            print((numpy.ones((300, 300)) @ numpy.ones((300, 300)))[0, 0], can_fork())
    """
    assert printed_by(tmp_path, script) == ["300.0 True"] * 3


def test_a_script_with_no_main_guard_gets_its_jobs_beside_native_threads(tmp_path, proved):
    script = """
        import checker
        verdict = checker.check("f.wcnf", "p.mcert", replay="fast", jobs=2)
        print(verdict.optimum, "parts" in verdict.checker, verdict.notes)
    """
    assert printed_by(tmp_path, START_HIGHS_THREADS, script) == [f"{proved} True ()"]


@pytest.mark.parametrize("threads", [0, 1])
def test_a_daemonic_process_checks_with_one_job_and_says_so(tmp_path, proved, threads):
    script = f"""
        import multiprocessing, threading, time
        import checker

        def job():
            for _ in range({threads}):
                threading.Thread(target=time.sleep, args=(99,), daemon=True).start()
            verdict = checker.check("f.wcnf", "p.mcert", replay="fast", jobs=2)
            return verdict.optimum, "parts" in verdict.checker, *verdict.notes

        if __name__ == "__main__":
            with multiprocessing.Pool(1) as pool:
                print(*pool.apply(job), sep="\\n")
    """
    found, divided, note = printed_by(tmp_path, script)
    assert (found, divided) == (str(proved), "False")
    assert note.startswith("one job was used instead of 2, because a daemonic process")


@pytest.mark.parametrize("scheduler", [8786, b"tcp://127.0.0.1:8786", object()], ids=type)
def test_a_scheduler_of_another_type_is_named(scheduler):
    with pytest.raises(TypeError, match="an address or a Dask Client, not"):
        check_address(scheduler)


@pytest.mark.long
def test_a_callers_client_is_used_and_left_as_it_was(tmp_path, proved):
    distributed = pytest.importorskip("distributed")
    files = tmp_path / "f.wcnf", tmp_path / "p.mcert"
    with dask_cluster(tmp_path, 1) as (address, _):
        with distributed.Client(address, set_as_default=False) as client:
            assert solve(*files, engine="search", scheduler=client).optimum == proved
            verdict = checker.check(*files, replay="fast", scheduler=client)
            assert verdict.optimum == proved and "parts" in verdict.checker
            assert client.submit(tasks.scaled, 2, 3).result() == 6
            plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
            assert "maxcert" not in str(plugins)
        with pytest.raises(WorkerError, match="it is closed"):
            open_workers(1, client, None)


@pytest.mark.long
@pytest.mark.parametrize("altered", ["certify/options.py", "formats/proofs/certificate.lark"])
def test_a_worker_whose_solver_or_grammar_differs_is_refused(tmp_path, altered):
    pytest.importorskip("distributed")
    for package in "formats", "checker", "certify":  # the workers' folder is first on their path
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("*.c"))
    with dask_cluster(tmp_path, 1) as (address, _), open_workers(1, address, 0) as workers:
        assert workers.count == 1
    (tmp_path / "scheduler.json").unlink()  # it has the address of the first cluster
    with open(tmp_path / altered, "a") as source:
        source.write("\n")
    with (
        dask_cluster(tmp_path, 1) as (address, _),
        pytest.raises(WorkerError, match="a worker has maxcert"),
    ):
        open_workers(1, address, 0)


def test_the_advice_on_python_sat_names_a_release_that_works(monkeypatch):
    from certify.engines.cores import contract

    monkeypatch.setattr(contract, "_fault", lambda: "its CaDiCaL logs in another way")
    advice = contract.complaint()
    assert f"python-sat=={contract.TESTED_RELEASE}`" in advice and "upgrade" not in advice
