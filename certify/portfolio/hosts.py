"""Where an engine runs: in a forked process, or in a thread where forking is unsafe."""

from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial

from certify.engines.common.run import Run
from certify.portfolio.messages import Report, Turn
from certify.portfolio.reporter import Dismissed, Reporter
from checker.workers.processes import Channel, Process, fork, readable
from formats.quick_typing import NamedTuple

JOIN_SECONDS = 0.1  # how long to wait for a thread whose channel has been closed


class Host(NamedTuple):
    channel: Channel
    process: Process


def start_host(prove: Callable[[Run], None], run: Run, turn: Turn, forks: bool) -> Host:
    """Starts the engine on its first turn. No engine's process is started anywhere else."""
    serve = partial(_serve, prove, run)
    if forks:
        return Host(*fork(serve, turn))
    from multiprocessing import Pipe

    ours, theirs = Pipe()
    return Host(ours, _Thread(partial(serve, theirs, turn)))


def _serve(prove: Callable[[Run], None], run: Run, channel: Channel, turn: Turn) -> None:
    with suppress(Dismissed), closing(channel):
        Reporter(run, _ChannelLink(channel)).perform(prove, turn)


class _ChannelLink:
    def __init__(self, channel: Channel) -> None:
        self.channel = channel

    def send(self, report: Report) -> None:
        try:
            self.channel.send(report)
        except OSError:
            raise Dismissed from None

    def next_turn(self) -> Turn | None:
        try:
            turn: Turn | None = self.channel.recv()
        except (EOFError, OSError):
            raise Dismissed from None
        return turn

    def stop_has_come(self) -> bool:
        # A stop is the only message that can come in the middle of a turn.
        return bool(readable([self.channel], 0)) and self.next_turn() is None

    def is_engines_fault(self, error: Exception) -> bool:
        return True


class _Thread:
    """It cannot be killed, but it ends at its next report once its channel is closed."""

    pid = None

    def __init__(self, target: Callable[[], None]) -> None:
        import threading

        self._thread = threading.Thread(target=target, daemon=True)
        self._thread.start()

    def kill(self) -> None:
        pass

    def join(self) -> None:
        self._thread.join(JOIN_SECONDS)
