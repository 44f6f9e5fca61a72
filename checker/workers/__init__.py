"""Runs function calls on local processes or on a Dask cluster, behind one interface.

with open_workers(jobs, scheduler, formula) as workers:
    task = workers.submit(function, 1, 2)  # calls function(formula, 1, 2)
    for task, result in workers.wait(timeout=0.1): ...
"""

import sys
from contextlib import AbstractContextManager, closing

from checker.workers.interface import Scheduler, Workers
from formats.errors import WorkerError
from formats.quick_typing import Any

__all__ = ["Scheduler", "WorkerError", "Workers", "check_address", "open_workers", "usable_jobs"]


def usable_jobs(jobs: int, scheduler: Scheduler | None) -> tuple[int, tuple[str, ...]]:
    """How many of the `jobs` can be had, and a note for the user if that is fewer."""
    from checker.workers.processes import is_daemonic

    if jobs > 1 and scheduler is None and is_daemonic():
        cause = "a daemonic process, such as a pool's worker, may not start processes"
        return 1, (f"one job was used instead of {jobs}, because {cause}",)
    return jobs, ()


def check_address(scheduler: Scheduler) -> Scheduler:
    """Takes an address or a Dask `Client`.

    Raises ValueError for text that cannot be an address, on which Dask would wait and then fail.
    """
    if not isinstance(scheduler, str):
        distributed = sys.modules.get("distributed")  # whoever has a Client has imported it
        if distributed is None or not isinstance(scheduler, distributed.Client):
            kind = type(scheduler).__name__
            raise TypeError(f"scheduler must be an address or a Dask Client, not {kind}")
        if scheduler.asynchronous:
            raise ValueError("an asynchronous Dask Client cannot be used: pass its address")
        return scheduler
    protocol, _, place = scheduler.rpartition("://")
    host, _, port = place.partition("/")[0].rpartition(":")
    is_port = port.isascii() and port.isdigit() and len(port) < 6 and int(port) < 1 << 16
    if protocol in ("", "tcp", "tls", "ws", "wss") and not (is_port and " " not in host):
        raise ValueError(f"{scheduler!r} is not a scheduler's address, such as tcp://HOST:8786")
    return scheduler


def open_workers(
    jobs: int, scheduler: Scheduler | None, shared: Any
) -> AbstractContextManager[Workers]:
    """`jobs` local processes, or the cluster at `scheduler`. Each worker gets `shared` once."""
    if scheduler is None:
        from checker.workers.local import LocalWorkers

        return closing(LocalWorkers(jobs, shared))
    check_address(scheduler)
    try:
        from checker.workers.cluster import ClusterWorkers
    except ImportError as error:
        raise WorkerError(f"a scheduler needs Dask: install maxcert[cluster] ({error})") from None
    return closing(ClusterWorkers(scheduler, shared))
