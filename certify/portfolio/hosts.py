"""Where an engine runs: in a forked process, or in a thread where forking is unsafe."""

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from certify.engines.common.run import Run
from certify.portfolio.reporter import Dismissed, Reply, Report, Reporter
from checker.workers.processes import Channel, Process, fork

JOIN_SECONDS = 0.1

Prove = Callable[[Run], None]


def start_process(prove: Prove, run: Run) -> tuple[Channel, Process]:
    return fork(lambda channel, _: _serve(channel, prove, run), None)


def start_thread(prove: Prove, run: Run) -> tuple[Channel, Process]:
    from multiprocessing import Pipe

    ours, theirs = Pipe()
    thread = _Thread(target=_serve, args=(theirs, prove, run), daemon=True)
    thread.start()
    return ours, thread


def exchange(channel: Channel, report: Report) -> Reply:
    try:
        channel.send(report)
        reply: Reply = channel.recv()
    except (EOFError, OSError):
        raise Dismissed from None
    return reply


def leave_process(channel: Channel, exit_report: object) -> NoReturn:
    try:
        channel.send(exit_report)
    finally:
        os._exit(0)


def _serve(channel: Channel, prove: Prove, run: Run) -> None:
    with suppress(Dismissed, OSError):
        try:
            channel.send(Reporter(run, lambda report: exchange(channel, report)).perform(prove))
        finally:
            channel.close()


class _Thread(threading.Thread):
    """It cannot be killed, but it ends at its next report once its channel is closed."""

    pid = None

    def kill(self) -> None:
        pass

    def join(self, timeout: float | None = JOIN_SECONDS) -> None:
        super().join(timeout)
