"""Runs the engines in turns, passes their models around, and ends when the bounds meet.

The favourite starts in this process. If it outlasts the first moments, the process forks in the
middle of its report: the child goes on as the engine, and the parent coordinates. So an easy
formula starts no process, and no engine's death takes the best model with it.
"""

import copy
import math
import os
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from typing import NamedTuple

from certify.engines.common.run import EngineError, Run
from certify.engines.common.writer import StepWriter
from certify.portfolio import hosts
from certify.portfolio.board import Board
from certify.portfolio.entrants import Entrant
from certify.portfolio.lane import Lane, Phase
from certify.portfolio.reporting import OUT_OF_MEMORY, Dismissed, Farewell, Reply, Report, Reporter
from certify.portfolio.steps import StepFile
from certify.portfolio.stopping import MemoryWatch, Stopper
from certify.portfolio.turns import Turns
from checker.workers.processes import Channel, can_fork, readable, split
from formats.io.files import PathLike
from formats.io.scratch import scratch_file

FIRST_SECONDS = 0.15
FIRST_SECONDS_PER_LITERAL = 5e-7
GRACE_SECONDS = 0.65  # for a search to prove its bound after a stop
POLL_SECONDS = 0.02


class Means(NamedTuple):
    cores: int
    workers: int  # local ones, for a divided engine
    memory_limit: int | None
    near: PathLike | None  # the steps wait on this file's disk


class Coordinator:
    """The lanes' steps can be read until `files` is closed."""

    def __init__(
        self,
        start: Run,
        board: Board,
        entrants: Sequence[Entrant],
        stopper: Stopper,
        means: Means,
        files: ExitStack,
    ) -> None:
        self.start = start
        self.board = board
        self.stopper = stopper
        self.near = means.near
        self.files = files
        self.forks = can_fork()
        self.remote = means.workers == 0
        self.lanes = [Lane(entrant, start.milestone) for entrant in entrants]
        cores = means.cores if self.forks else 1
        self.turns = Turns(self.lanes, cores, means.workers, stopper.deadline)
        self.memory = MemoryWatch(means.memory_limit)
        self.grace_ends = math.inf
        self.failure: Exception | None = None

    def work(self) -> None:
        try:
            with suppress(Dismissed):
                if self.forks and not self.lanes[0].entrant.divided:
                    self._host_favourite(self.lanes[0])
                self._coordinate()
        finally:
            self._end_all()
        if self.failure is not None:
            raise self.failure

    def _host_favourite(self, lane: Lane) -> None:
        seconds = FIRST_SECONDS + FIRST_SECONDS_PER_LITERAL * len(self.start.formula.signed)
        alone_until, home = time.monotonic() + seconds, os.getpid()
        channel: Channel | None = None

        def exchange(report: Report) -> Reply:
            nonlocal channel, alone_until
            if channel is None and time.monotonic() > alone_until:
                try:
                    channel, process = split()
                except OSError:
                    alone_until = math.inf
                else:
                    if process is not None:
                        lane.host = channel, process
                        self._leave_favourite()
            if channel is not None:
                return hosts.exchange(channel, report)
            self._hear(lane, report)
            self._watch_memory()
            return self._reply(lane)

        reporter, farewell = Reporter(self._begin(lane), exchange), Farewell(None)
        try:
            farewell = reporter.perform(lane.entrant.prove)
        finally:
            if channel is not None and os.getpid() != home:
                hosts.leave_process(channel, farewell)
        self._part(lane, farewell)

    def _leave_favourite(self) -> None:
        """Coordinates to the end, and only then unwinds this copy of the engine."""
        try:
            self._coordinate()
        except Exception as error:  # on its way up it would pass for the engine's
            self.failure = error
        finally:
            self._end_all()
        raise Dismissed

    def _coordinate(self) -> None:
        while not self._is_over():
            for lane in self.lanes:
                if lane.phase is Phase.UNSTARTED and self.stopper():
                    lane.end()
                elif lane.phase is Phase.WAITING and (lane.must_stop or self.stopper()):
                    self._give_turn(lane)
            for lane in self.turns.next_lanes():
                self._give_turn(lane)
            hosted = {lane.host[0]: lane for lane in self.lanes if lane.host}
            for channel in readable(hosted, POLL_SECONDS) if hosted else []:
                self._receive(hosted[channel], channel)
            self._watch_memory()

    def _is_over(self) -> bool:
        left = [lane.entrant for lane in self.lanes if lane.phase is not Phase.ENDED]
        # Work on a cluster is stopped, not killed, so that it is tidied away there.
        remote = self.remote and any(entrant.divided for entrant in left)
        if not left or (self.board.closed and not remote):
            return True
        if self.board.closed:
            self.stopper.reason = self.stopper.reason or "solved"
        proof_is_lost = self.lanes[0].entrant.traits.proves and not any(
            entrant.traits.proves for entrant in left
        )
        if proof_is_lost and self.stopper.deadline == math.inf and self.board.model is not None:
            return True
        if self.stopper():
            self.grace_ends = min(self.grace_ends, time.monotonic() + GRACE_SECONDS)
        return time.monotonic() > self.grace_ends

    def _give_turn(self, lane: Lane) -> None:
        if lane.host is not None:
            with suppress(OSError):  # its channel tells of its death
                lane.host[0].send(self._reply(lane))
            return
        run, start = self._begin(lane), hosts.start_process if self.forks else hosts.start_thread
        try:
            lane.host = start(lane.entrant.prove, run)
        except (OSError, RuntimeError) as error:
            self._part(lane, Farewell(None, mishap=f"it could not be started: {error}"))

    def _begin(self, lane: Lane) -> Run:
        run = copy.copy(self.start)
        if run.proof.enabled and lane.entrant.traits.proves:
            lane.steps = StepFile(self.files.enter_context(scratch_file(self.near)))
        run.proof, run.statistics, run.notes = StepWriter(lane.steps), {}, []
        run.proof.rename(self.start.proof.names)
        if self.board.model is not None:
            run.adopt(self.board.model, self.board.cost)
        lane.phase, lane.cost, lane.has_run = Phase.RUNNING, run.cost, True
        self.turns.resume(lane)
        return run

    def _reply(self, lane: Lane) -> Reply:
        board = self.board
        news = board.model if lane.cost != board.cost else None
        lane.phase = Phase.RUNNING
        self.turns.resume(lane)
        return Reply(news, board.cost, board.bound, self.stopper() or lane.must_stop)

    def _receive(self, lane: Lane, channel: Channel) -> None:
        try:
            message = channel.recv()
        except (EOFError, OSError):
            message = None
        if isinstance(message, Report):
            self._hear(lane, message)
        else:
            self._part(lane, message or Farewell(None, mishap="its process died"))

    def _hear(self, lane: Lane, report: Report) -> None:
        lane.phase = Phase.WAITING
        self.turns.charge(lane, self.board.note(lane, report))

    def _part(self, lane: Lane, farewell: Farewell) -> None:
        if farewell.report is not None:
            self._hear(lane, farewell.report)
        lane.end()
        error = farewell.error
        lane.setback = lane.setback or farewell.mishap or (str(error) if error else None)
        # An engine may decline where others are left. A failing disk or cluster is for the user.
        if error and (
            len(self.lanes) == 1 or not (isinstance(error, EngineError) or self.board.closed)
        ):
            raise error

    def _watch_memory(self) -> None:
        """Near the limit the hungriest engine must stop, and at the limit it is killed."""
        busy = [lane for lane in self.lanes if lane.phase in (Phase.RUNNING, Phase.WAITING)]
        excess = self.memory.excess([lane.host[1].pid if lane.host else None for lane in busy])
        if excess is None:
            return
        lane = busy[excess.hungriest]
        lane.must_stop, lane.setback = True, OUT_OF_MEMORY
        if not self.forks:
            self.stopper.reason = self.stopper.reason or "memory limit"
        elif excess.fatal and lane.host:
            lane.end()

    def _end_all(self) -> None:
        for lane in self.lanes:
            lane.end()
