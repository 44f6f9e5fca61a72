"""The `Workers` of a Dask cluster. Only `checker.workers.open_workers` imports this."""

import hashlib
import logging
import pickle
import time
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from pathlib import Path
from typing import Any

import distributed

from checker.version import VERSION
from checker.workers.interface import Scheduler
from formats.errors import WorkerError

CONNECT_SECONDS = 10  # How long to wait for the scheduler to answer.
FIRST_WORKER_SECONDS = 60  # How long to wait for the cluster to have a worker.
REPLACEMENT_SECONDS = 10  # How long to wait for a new worker once all have died.
CLOSE_SECONDS = 1  # How long to wait for our connection to close.
POLL_SECONDS = 0.5  # How often to check, while waiting, that the cluster is alive.
LOST = (CancelledError, distributed.KilledWorker, OSError, RuntimeError)
PACKAGES = "formats", "checker", "certify"
SOURCE_SUFFIXES = ".py", ".lark"


def _edition() -> str:
    """The version, and a digest of each package's sources: one number can name several commits."""
    root, words = Path(__file__).parents[__name__.count(".")], [VERSION]
    for package in PACKAGES:
        sources = [path for path in (root / package).rglob("*") if path.suffix in SOURCE_SUFFIXES]
        digest = hashlib.sha256()
        for path in sorted(sources, key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r", b""))
        if sources:
            words.append(f"{package}:{digest.hexdigest()[:12]}")
    return " ".join(words)


EDITION = _edition()


class SharedValue(distributed.WorkerPlugin):  # type: ignore[misc]
    """Carries a value to all workers. Dask sends a plugin even to those that join later."""

    def __init__(self, value: Any) -> None:
        self.value = value


class ClusterWorkers:
    """The workers of a Dask cluster.

    Dask itself runs a lost worker's tasks again. A caller's own `Client` is left open.
    """

    def __init__(self, scheduler: Scheduler, shared: Any) -> None:
        self._owns_client = isinstance(scheduler, str)
        if isinstance(scheduler, str):
            self._client, self._address = _connect(scheduler), scheduler
        elif scheduler.status == "running":
            self._client, self._address = scheduler, scheduler.scheduler.address
        else:
            raise WorkerError(f"the Dask Client cannot be used: it is {scheduler.status}")
        self._name = f"maxcert-{uuid.uuid4().hex}"
        self._submitted = 0
        self._pending: dict[Any, int] = {}
        self._next_count = self._last_alive = time.monotonic()
        # Dask logs a lost connection with tracebacks, even after closing. Our error says it all.
        self._mute_dask(True)
        try:
            self._client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
            for edition in self._client.run(_own_edition).values():
                _require_edition(edition)
            self._client.register_plugin(SharedValue(shared), name=self._name)
            self.count = max(1, sum(self._client.nthreads().values()))
        except Exception as error:  # it may be any that a worker or the scheduler raised
            self.close()
            cause = f"it needs workers, each with this version of maxcert ({error})"
            raise WorkerError(f"cannot use the cluster at {self._address}: {cause}") from None

    def submit(self, function: Callable[..., Any], *arguments: Any) -> int:
        # Pickled here, because Dask would search lists and tuples for its own keys.
        call = pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL)
        key = f"{self._name}-{self._submitted}"
        self._require_scheduler()
        try:
            self._pending[self._client.submit(_run, self._name, call, key=key)] = self._submitted
        except Exception as error:  # Dask raises a bare one once its stream has closed
            raise WorkerError(f"the scheduler at {self._address} is gone: {error}") from None
        self._submitted += 1
        return self._submitted - 1

    def wait(self, timeout: float | None = None) -> list[tuple[int, Any]]:
        try:
            if self._pending and timeout != 0:
                seconds = min(timeout or POLL_SECONDS, POLL_SECONDS)
                with suppress(TimeoutError), self._client.as_current():
                    distributed.wait(list(self._pending), seconds, return_when="FIRST_COMPLETED")
            self._require_scheduler()
            self._require_workers()
            done = [future for future in self._pending if future.done()]
            return [(self._pending.pop(future), _result(future)) for future in done]
        except LOST as error:
            raise WorkerError(f"the cluster at {self._address} lost a task: {error}") from None

    def close(self) -> None:
        with suppress(Exception):  # the scheduler may be dying
            if self._client.status == "running":
                self._client.cancel(list(self._pending))
                self._client.unregister_worker_plugin(self._name)
                self._mute_dask(False)
        self._pending.clear()
        if self._owns_client:
            with suppress(Exception):
                self._client.close(CLOSE_SECONDS)

    def _mute_dask(self, muted: bool) -> None:
        if self._owns_client:
            for part in "client", "batched", "core", "comm.tcp":
                logging.getLogger(f"distributed.{part}").disabled = muted

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise WorkerError(f"the scheduler at {self._address} is gone")

    def _require_workers(self) -> None:
        now = time.monotonic()
        if now >= self._next_count:
            if self._client.nthreads() or now > self._next_count + REPLACEMENT_SECONDS:
                self._last_alive = now
            elif now > self._last_alive + REPLACEMENT_SECONDS:
                raise WorkerError(f"all the workers of the cluster at {self._address} have died")
            self._next_count = now + POLL_SECONDS


def _connect(address: str) -> Any:
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise WorkerError(f"cannot reach the scheduler at {address}: {error}") from None


def _result(future: Any) -> Any:
    """A task's result. The edition is checked again, since the worker may have joined late."""
    try:
        edition, result = future.result()
    except (ImportError, AttributeError, KeyError, pickle.PickleError) as error:
        raise WorkerError(f"a worker lacks this version of maxcert ({error!r})") from None
    _require_edition(edition)
    return result


def _require_edition(edition: str) -> None:
    """A worker may have more packages, since an auditor's copy can do without `certify`."""
    if not set(EDITION.split()) <= set(edition.split()):
        raise WorkerError(f"a worker has maxcert {edition}, and this is {EDITION}")


def _own_edition() -> str:
    return EDITION


def _run(name: str, call: bytes) -> tuple[str, Any]:
    function, arguments = pickle.loads(call)
    return EDITION, function(distributed.get_worker().plugins[name].value, *arguments)
