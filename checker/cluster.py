"""The `Workers` of a Dask cluster. Only `checker.workers.open_workers` imports this."""

import pickle
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

import distributed

from checker.workers import WorkerError

CONNECT_SECONDS = 10
FIRST_WORKER_SECONDS = 60


class SharedValue(distributed.WorkerPlugin):  # type: ignore[misc]
    """The scheduler gives a plugin to every worker, also to those that join later."""

    def __init__(self, value: Any) -> None:
        self.value = value


class ClusterWorkers:
    """Dask itself runs a lost worker's tasks again."""

    def __init__(self, address: str, shared: Any) -> None:
        self._address = address
        self._name = f"maxcert-{uuid.uuid4().hex}"
        self._submitted = 0
        self._pending: dict[Any, int] = {}
        try:
            self._client = distributed.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise WorkerError(f"cannot reach the scheduler at {address}: {error}") from None
        try:
            self._client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
            self._client.register_plugin(SharedValue(shared), name=self._name)
            self.count = max(1, sum(self._client.nthreads().values()))
        except Exception as error:  # it may be any that a worker or the scheduler raised
            self.close()
            cause = f"it needs workers, each with maxcert installed ({error})"
            raise WorkerError(f"cannot use the cluster at {address}: {cause}") from None

    def submit(self, function: Callable[..., Any], *arguments: Any) -> int:
        # Pickled here, because Dask would search lists and tuples for its own keys.
        call = pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL)
        key = f"{self._name}-{self._submitted}"
        if self._client.status != "running":
            raise WorkerError(f"the scheduler at {self._address} is gone")
        self._pending[self._client.submit(_run, self._name, call, key=key)] = self._submitted
        self._submitted += 1
        return self._submitted - 1

    def wait(self, timeout: float | None = None) -> list[tuple[int, Any]]:
        try:
            if self._pending and timeout != 0:
                with suppress(TimeoutError), self._client.as_current():
                    distributed.wait(list(self._pending), timeout, return_when="FIRST_COMPLETED")
            done = [future for future in self._pending if future.done()]
            return [(self._pending.pop(future), future.result()) for future in done]
        except (CancelledError, distributed.KilledWorker, OSError) as error:
            raise WorkerError(f"the cluster at {self._address} lost a task: {error}") from None

    def close(self) -> None:
        if self._client.status == "running":
            with suppress(OSError, ValueError):
                self._client.unregister_worker_plugin(self._name)
        self._client.close()


def _run(name: str, call: bytes) -> Any:
    function, arguments = pickle.loads(call)
    return function(distributed.get_worker().plugins[name].value, *arguments)
