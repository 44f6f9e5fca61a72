import os
import socket
import subprocess
import sys

import pytest

from checker.workers import WorkerError, open_workers, processes
from checker.workers import local as module
from tests.checker.parallel import tasks
from tests.checker.parallel.cluster import ROOT, dask_cluster

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses fork and SIGKILL")


@pytest.fixture(params=["fork", "spawn", "spawn as off Linux"])
def local(request, monkeypatch):
    monkeypatch.setattr(module, "can_fork", lambda: request.param == "fork")
    if request.param == "spawn as off Linux":
        monkeypatch.setattr(module, "spawn", processes._spawn_by_multiprocessing)
    with open_workers(2, None, 10) as workers:
        yield workers


def results(workers, count):
    found = {}
    while len(found) < count:
        found.update(workers.wait())
    return found


def test_each_task_gets_the_shared_value_and_returns_under_its_number(local):
    assert [local.submit(tasks.scaled, n) for n in range(7)] == list(range(7))
    assert results(local, 7) == {n: 10 * n for n in range(7)}
    assert local.wait() == []


def test_a_task_raises_in_the_parent(local):
    local.submit(tasks.fail)
    with pytest.raises(ValueError, match="from the task"):
        results(local, 1)


def test_a_lost_task_runs_again(local, tmp_path):
    local.submit(tasks.die_once, tmp_path / "died")
    assert results(local, 1) == {0: 10}


def test_a_task_that_kills_every_worker_is_an_error(local):
    local.submit(tasks.die)
    with pytest.raises(WorkerError, match="died on one task"):
        results(local, 1)


def test_closing_kills_a_busy_worker(local):
    local.submit(tasks.process_id)
    worker = results(local, 1)[0]
    local.submit(tasks.process_id, 1000)
    assert local.wait(0.01) == []
    local.close()
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)


@pytest.mark.parametrize("forks", [True, False])
def test_a_killed_parent_leaves_no_worker(forks):
    script = (
        "from checker.workers import local, open_workers\n"
        f"local.can_fork = lambda: {forks}\n"
        "from tests.checker.parallel import tasks\n"
        "with open_workers(1, None, None) as workers:\n"
        "    workers.submit(tasks.announce_and_spin)\n"
        "    workers.wait()\n"
    )
    with subprocess.Popen([sys.executable, "-c", script], cwd=ROOT, stdout=subprocess.PIPE) as run:
        assert int(run.stdout.readline()) != run.pid
        run.kill()
        # The pipe ends only when the worker, which shares it, is gone.
        assert run.communicate(timeout=30)[0] == b""


def test_a_missing_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "checker.workers.cluster", raising=False)
    with pytest.raises(WorkerError, match=r"maxcert\[cluster\]"):
        open_workers(1, "tcp://127.0.0.1:0", None)


def test_an_unreachable_scheduler_is_an_error(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("checker.workers.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(WorkerError, match="cannot reach the scheduler"):
            open_workers(1, f"tcp://127.0.0.1:{silent.getsockname()[1]}", None)


@pytest.mark.long
def test_a_cluster_uses_every_worker_and_outlives_one(tmp_path):
    pytest.importorskip("distributed")
    with dask_cluster(tmp_path) as (address, started), open_workers(1, address, 10) as workers:
        assert workers.count == 2
        for _ in range(4):
            workers.submit(tasks.process_id, 0.2)
        assert workers.wait(0.001) == []
        assert set(results(workers, 4).values()) == {process.pid for process in started}
        task = workers.submit(tasks.die_once, tmp_path / "died")
        assert results(workers, 1) == {task: 10}
        workers.submit(tasks.fail)
        with pytest.raises(ValueError, match="from the task"):
            results(workers, 1)
