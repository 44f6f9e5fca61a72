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
from certify.portfolio.bounds import SharedBounds
from certify.portfolio.entrants import Entrant
from certify.portfolio.reporter import OUT_OF_MEMORY, Dismissed, ExitReport, Reply, Report, Reporter
from certify.portfolio.scheduler import Scheduler
from certify.portfolio.slot import Phase, Slot
from certify.portfolio.steps import StepFile
from certify.portfolio.stopping import MemoryWatch, Stopper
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
    """The slots' steps can be read until `files` is closed."""

    def __init__(
        self,
        start: Run,
        board: SharedBounds,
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
        self.slots = [Slot(entrant, start.checkpoint) for entrant in entrants]
        cores = means.cores if self.forks else 1
        self.turns = Scheduler(self.slots, cores, means.workers, stopper.deadline)
        self.memory = MemoryWatch(means.memory_limit)
        self.grace_ends = math.inf
        self.failure: Exception | None = None

    def work(self) -> None:
        try:
            with suppress(Dismissed):
                if self.forks and not self.slots[0].entrant.divided:
                    self._host_favourite(self.slots[0])
                self._coordinate()
        finally:
            self._end_all()
        if self.failure is not None:
            raise self.failure

    def _host_favourite(self, slot: Slot) -> None:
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
                        slot.host = channel, process
                        self._leave_favourite()
            if channel is not None:
                return hosts.exchange(channel, report)
            self._hear(slot, report)
            self._watch_memory()
            return self._reply(slot)

        reporter, exit_report = Reporter(self._begin(slot), exchange), ExitReport(None)
        try:
            exit_report = reporter.perform(slot.entrant.prove)
        finally:
            if channel is not None and os.getpid() != home:
                hosts.leave_process(channel, exit_report)
        self._part(slot, exit_report)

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
            for slot in self.slots:
                if slot.phase is Phase.UNSTARTED and self.stopper():
                    slot.end()
                elif slot.phase is Phase.WAITING and (slot.must_stop or self.stopper()):
                    self._give_turn(slot)
            for slot in self.turns.next_slots():
                self._give_turn(slot)
            hosted = {slot.host[0]: slot for slot in self.slots if slot.host}
            for channel in readable(hosted, POLL_SECONDS) if hosted else []:
                self._receive(hosted[channel], channel)
            self._watch_memory()

    def _is_over(self) -> bool:
        left = [slot.entrant for slot in self.slots if slot.phase is not Phase.ENDED]
        # Work on a cluster is stopped, not killed, so that it is tidied away there.
        remote = self.remote and any(entrant.divided for entrant in left)
        if not left or (self.board.closed and not remote):
            return True
        if self.board.closed:
            self.stopper.reason = self.stopper.reason or "solved"
        proof_is_lost = self.slots[0].entrant.traits.proves and not any(
            entrant.traits.proves for entrant in left
        )
        if proof_is_lost and self.stopper.deadline == math.inf and self.board.model is not None:
            return True
        if self.stopper():
            self.grace_ends = min(self.grace_ends, time.monotonic() + GRACE_SECONDS)
        return time.monotonic() > self.grace_ends

    def _give_turn(self, slot: Slot) -> None:
        if slot.host is not None:
            with suppress(OSError):  # its channel tells of its death
                slot.host[0].send(self._reply(slot))
            return
        run, start = self._begin(slot), hosts.start_process if self.forks else hosts.start_thread
        try:
            slot.host = start(slot.entrant.prove, run)
        except (OSError, RuntimeError) as error:
            self._part(slot, ExitReport(None, mishap=f"it could not be started: {error}"))

    def _begin(self, slot: Slot) -> Run:
        run = copy.copy(self.start)
        if run.proof.enabled and slot.entrant.traits.proves:
            slot.steps = StepFile(self.files.enter_context(scratch_file(self.near)))
        run.proof, run.statistics, run.notes = StepWriter(slot.steps), {}, []
        run.proof.rename(self.start.proof.names)
        if self.board.model is not None:
            run.adopt(self.board.model, self.board.cost)
        slot.phase, slot.cost, slot.has_run = Phase.RUNNING, run.cost, True
        self.turns.resume(slot)
        return run

    def _reply(self, slot: Slot) -> Reply:
        board = self.board
        news = board.model if slot.cost != board.cost else None
        slot.phase = Phase.RUNNING
        self.turns.resume(slot)
        return Reply(news, board.cost, board.bound, self.stopper() or slot.must_stop)

    def _receive(self, slot: Slot, channel: Channel) -> None:
        try:
            message = channel.recv()
        except (EOFError, OSError):
            message = None
        if isinstance(message, Report):
            self._hear(slot, message)
        else:
            self._part(slot, message or ExitReport(None, mishap="its process died"))

    def _hear(self, slot: Slot, report: Report) -> None:
        slot.phase = Phase.WAITING
        self.turns.charge(slot, self.board.note(slot, report))

    def _part(self, slot: Slot, exit_report: ExitReport) -> None:
        if exit_report.report is not None:
            self._hear(slot, exit_report.report)
        slot.end()
        error = exit_report.error
        slot.setback = slot.setback or exit_report.mishap or (str(error) if error else None)
        # An engine may decline where others are left. A failing disk or cluster is for the user.
        if error and (
            len(self.slots) == 1 or not (isinstance(error, EngineError) or self.board.closed)
        ):
            raise error

    def _watch_memory(self) -> None:
        """Near the limit the hungriest engine must stop, and at the limit it is killed."""
        busy = [slot for slot in self.slots if slot.phase in (Phase.RUNNING, Phase.WAITING)]
        excess = self.memory.excess([slot.host[1].pid if slot.host else None for slot in busy])
        if excess is None:
            return
        slot = busy[excess.hungriest]
        slot.must_stop, slot.setback = True, OUT_OF_MEMORY
        if not self.forks:
            self.stopper.reason = self.stopper.reason or "memory limit"
        elif excess.fatal and slot.host:
            slot.end()

    def _end_all(self) -> None:
        for slot in self.slots:
            slot.end()
