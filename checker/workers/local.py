"""The `Workers` on this machine."""

from collections import deque
from collections.abc import Callable
from contextlib import suppress

from checker.workers.processes import Channel, Process, can_fork, fork, readable, spawn
from formats.errors import WorkerError
from formats.quick_typing import Any, NamedTuple

ATTEMPTS = 3  # A task is given up once this many workers have died on it.


class _Task(NamedTuple):
    number: int
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    losses: int = 0


class LocalWorkers:
    """Starts processes as they are needed, and gives each one task at a time."""

    def __init__(self, count: int, shared: Any) -> None:
        self.count = count
        self._shared = shared
        self._launch = fork if can_fork() else spawn
        self._submitted = 0
        self._queue: deque[_Task] = deque()
        # Both are keyed by the connection to the worker.
        self._processes: dict[Channel, Process] = {}
        self._running: dict[Channel, _Task] = {}

    def submit(self, function: Callable[..., Any], *arguments: Any) -> int:
        self._queue.append(_Task(self._submitted, function, arguments))
        self._submitted += 1
        self._dispatch()
        return self._submitted - 1

    def wait(self, timeout: float | None = None) -> list[tuple[int, Any]]:
        finished = []
        for connection in readable(self._running, timeout) if self._running else []:
            try:
                error, result = connection.recv()
            except (EOFError, OSError):
                self._lose(connection)
                continue
            task = self._running.pop(connection)
            if error is not None:
                raise error
            finished.append((task.number, result))
        self._dispatch()
        return finished

    def close(self) -> None:
        for process in self._processes.values():
            process.kill()
        for connection in list(self._processes):
            self._bury(connection)

    def _dispatch(self) -> None:
        while self._queue and len(self._running) < self.count:
            idle = [each for each in self._processes if each not in self._running]
            connection = idle[0] if idle else self._start()
            task = self._running[connection] = self._queue.popleft()
            with suppress(OSError):  # `wait` finds out that the worker is lost
                connection.send((task.function, task.arguments))

    def _start(self) -> Channel:
        try:
            ours, process = self._launch(_serve, self._shared)
        except OSError as error:
            raise WorkerError(f"cannot start a worker process: {error.strerror}") from None
        self._processes[ours] = process
        return ours

    def _lose(self, connection: Channel) -> None:
        task = self._running.pop(connection)
        self._processes[connection].kill()
        self._bury(connection)
        if task.losses + 1 == ATTEMPTS:
            raise WorkerError(f"{ATTEMPTS} worker processes died on one task; is memory short?")
        self._queue.appendleft(task._replace(losses=task.losses + 1))

    def _bury(self, connection: Channel) -> None:
        self._processes.pop(connection).join()
        connection.close()


def _serve(connection: Channel, shared: Any) -> None:
    with suppress(EOFError, OSError):
        while True:
            function, arguments = connection.recv()
            connection.send(_attempt(function, shared, *arguments))


def _attempt(function: Callable[..., Any], *arguments: Any) -> tuple[Exception | None, Any]:
    try:
        return None, function(*arguments)
    except Exception as error:
        return error, None
