"""Starts a worker process with a channel to it, by forking or as a new interpreter.

Forking is written out because importing `multiprocessing` takes 20 ms, a fifth of a short run.
"""

import errno
import os
import pickle
import select
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from functools import cache

from checker.startup import signal
from formats.quick_typing import Any, Protocol

LENGTH_BYTES = 8  # The size of the length that precedes each message on a pipe.
PR_SET_PDEATHSIG = 1  # Linux's `prctl` option for a signal when the parent dies.
STOP_SIGNALS = signal.SIGINT, signal.SIGTERM
# How long to wait for threads to vanish. Linux lists one for a moment after it has been joined.
THREAD_EXIT_SECONDS = 0.05
# A new interpreter is given its two ends of the pipes, its parent's number, and `sys.path`.
WORKER_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[4:]\n"
    f"from {__name__} import _work_on_pipes\n"
    "_work_on_pipes(*map(int, sys.argv[1:4]))"
)
_lasting_threads: set[str] = set()  # those that went on running through a trial fork


class Channel(Protocol):
    """Carries picklable values both ways. `recv` raises EOFError once the other end is gone."""

    def send(self, value: Any, /) -> None: ...
    def recv(self) -> Any: ...
    def fileno(self) -> int: ...
    def close(self) -> None: ...


class Process(Protocol):
    @property
    def pid(self) -> int | None: ...

    def kill(self) -> None: ...
    def join(self) -> None: ...


Serve = Callable[[Channel, Any], None]


def is_daemonic() -> bool:
    """Whether `multiprocessing` forbids this process to have children, as in a pool's worker."""
    multiprocessing = sys.modules.get("multiprocessing")
    return multiprocessing is not None and multiprocessing.current_process().daemon


def can_fork() -> bool:
    """Whether workers may be forked, and so inherit `shared`, unpickled.

    A child has none of its parent's other threads, and would wait for ever on a lock that one of
    them held, or on a thread pool such as that of HiGHS. That is as true of native threads as of
    Python's. But some libraries, NumPy's OpenBLAS among them, end their threads before each fork
    and start them again on demand. A trial fork, whose child does nothing, tells these apart.
    """
    threading = sys.modules.get("threading")  # Whoever has started a thread has imported it.
    if sys.platform != "linux" or (threading and threading.active_count() > 1):
        return False
    threads = _other_threads()
    if threads and not threads & _lasting_threads:
        try:
            _trial_fork()
        except OSError:
            return False
        deadline = time.monotonic() + THREAD_EXIT_SECONDS
        while (threads := _other_threads()) and time.monotonic() < deadline:
            time.sleep(0.001)
        _lasting_threads.update(threads)
    return not threads


def _other_threads() -> set[str]:
    """The system's numbers for the threads of this process, but for the calling one."""
    try:
        return set(os.listdir("/proc/self/task")) - {
            os.path.basename(os.readlink("/proc/thread-self"))
        }
    except OSError:  # without /proc, only Python's own threads can be counted
        return set()


def _trial_fork() -> None:
    import warnings

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # that the child may deadlock
        channel, child = fork(lambda channel, shared: None, None)
    child.kill()
    child.join()
    channel.close()


def fork(serve: Serve, shared: Any) -> tuple[Channel, Process]:
    (our_in, their_out), (their_in, our_out) = os.pipe(), os.pipe()
    ours, theirs, parent = _Pipes(our_in, our_out), _Pipes(their_in, their_out), os.getpid()
    _c_library()  # loaded once here, and not again in each child
    # Held back, so that the child never runs the parent's handlers.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        child = os.fork()
        if not child:
            try:
                _become_worker(parent)
                signal.pthread_sigmask(signal.SIG_SETMASK, mask)
                ours.close()
                serve(theirs, shared)
            finally:
                os._exit(0)  # never back into the parent's code, its buffers or its exit hooks
    except OSError:
        ours.close()
        raise
    finally:
        theirs.close()
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    return ours, _Child(child)


def spawn(serve: Serve, shared: Any) -> tuple[Channel, Process]:
    """Starts a new interpreter, which gets `serve` and `shared` pickled."""
    launch = _spawn_on_pipes if sys.platform == "linux" else _spawn_by_multiprocessing
    return launch(serve, shared)


def _spawn_on_pipes(serve: Serve, shared: Any) -> tuple[Channel, Process]:
    """Unlike `multiprocessing`, this does not run the user's script again in the worker.

    So a script with no `__main__` guard still works after one of its libraries starts a thread.
    """
    import subprocess

    (our_in, their_out), (their_in, our_out) = os.pipe(), os.pipe()
    ours, theirs = _Pipes(our_in, our_out), _Pipes(their_in, their_out)
    words = map(str, [their_in, their_out, os.getpid(), *sys.path])
    with ExitStack() as on_failure:
        on_failure.callback(ours.close)
        # The worker inherits the mask, so that no signal can interrupt its start.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        try:
            command = [sys.executable, "-c", WORKER_PROGRAM, *words]
            process = _Interpreter(
                subprocess.Popen(command, stdin=subprocess.DEVNULL, pass_fds=(their_in, their_out))
            )
            on_failure.callback(process.join)
            on_failure.callback(process.kill)
        finally:
            theirs.close()
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        ours.send((serve, shared))
        on_failure.pop_all()
    return ours, process


def _spawn_by_multiprocessing(serve: Serve, shared: Any) -> tuple[Channel, Process]:
    import multiprocessing

    if is_daemonic():
        raise OSError(errno.EPERM, "a daemonic process may not have children")
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    with theirs:
        process = context.Process(
            target=_work, args=(serve, theirs, shared, os.getpid()), daemon=True
        )
        process.start()
    return ours, process


def readable(channels: Iterable[Channel], timeout: float | None) -> list[Channel]:
    """Waits until one of the channels has a value or has ended."""
    waited: list[Any] = list(channels)
    if sys.platform != "linux":
        from multiprocessing.connection import wait

        return wait(waited, timeout)
    poll = select.poll()
    for channel in waited:
        poll.register(channel, select.POLLIN)
    ready = dict(poll.poll(None if timeout is None else 1000 * timeout))
    return [channel for channel in waited if channel.fileno() in ready]


class _Pipes:
    def __init__(self, reading: int, writing: int) -> None:
        self._reading = reading
        self._writing = writing

    def send(self, value: Any, /) -> None:
        data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        unwritten = memoryview(len(data).to_bytes(LENGTH_BYTES) + data)
        while unwritten:
            unwritten = unwritten[os.write(self._writing, unwritten) :]

    def recv(self) -> Any:
        return pickle.loads(self._read(int.from_bytes(self._read(LENGTH_BYTES))))

    def fileno(self) -> int:
        return self._reading

    def close(self) -> None:
        os.close(self._reading)
        os.close(self._writing)

    def _read(self, size: int) -> bytearray:
        data = bytearray(size)
        unfilled = memoryview(data)
        while unfilled:
            count = os.readv(self._reading, [unfilled])
            if count == 0:
                raise EOFError
            unfilled = unfilled[count:]
        return data


class _Child:
    def __init__(self, number: int) -> None:
        self.pid = number

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.pid, signal.SIGKILL)

    def join(self) -> None:
        with suppress(ChildProcessError):  # the program may reap its children itself
            os.waitpid(self.pid, 0)


class _Interpreter:
    def __init__(self, process: Any) -> None:
        self._process = process  # a `subprocess.Popen`
        self.pid: int = process.pid

    def kill(self) -> None:
        self._process.kill()

    def join(self) -> None:
        self._process.wait()


def _work_on_pipes(reading: int, writing: int, parent: int) -> None:
    _become_worker(parent)
    channel = _Pipes(reading, writing)
    with suppress(EOFError):
        serve, shared = channel.recv()
        serve(channel, shared)


def _work(serve: Serve, channel: Channel, shared: Any, parent: int) -> None:
    _become_worker(parent)
    serve(channel, shared)


def _become_worker(parent: int) -> None:
    # These reach the whole process group, and the parent decides what they mean.
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    if not _kernel_kills_orphan():
        import threading

        threading.Thread(target=_exit_after_parent, daemon=True).start()
    if sys.platform == "linux" and os.getppid() != parent:
        os._exit(0)


def _kernel_kills_orphan() -> bool:
    """Asks Linux to kill this process when its parent dies, and returns whether it agreed.

    Unlike a watching thread, that works even while compiled code holds the GIL.
    """
    if (library := _c_library()) is None:
        return False
    import ctypes

    return not library.prctl(PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))


@cache
def _c_library() -> Any:
    """Linux's, or None."""
    try:
        import ctypes

        return ctypes.CDLL(None) if sys.platform == "linux" else None
    except (ImportError, OSError):
        return None


def _exit_after_parent() -> None:
    import multiprocessing

    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)
