"""Hands the scheduler's turns to the CPUs, and deals with stops, limits and failing engines.

The clock is read here, but while a run is repeatable it only decides when a turn is played, and
never which turn is accepted next or what an engine is told.
"""

import math
import time
from collections.abc import Sequence
from contextlib import ExitStack

from certify.engines.common.run import EngineCrash, Run
from certify.portfolio import first_attempt
from certify.portfolio.entrants import Entrant
from certify.portfolio.hosts import Host, start_host
from certify.portfolio.messages import OUT_OF_MEMORY, Ending, Report, Turn
from certify.portfolio.scheduler import Scheduler
from certify.portfolio.slot import Slot
from certify.portfolio.standing import Standing
from certify.portfolio.steps import StepFile
from certify.portfolio.stopping import Stopper
from checker.workers import WorkerError
from checker.workers.processes import can_fork, readable
from formats.errors import DiskFull, MaxcertError
from formats.io.files import PathLike
from formats.quick_typing import NamedTuple

GRACE_SECONDS = 0.65  # after a stop, for a search to prove the bound that it has reached
POLL_SECONDS = 0.02  # between two looks at the time limit and at the caller's `should_stop`
SILENT_SECONDS = 3.0  # an engine that has said nothing for so long no longer holds a CPU


class Resources(NamedTuple):
    cpus: int
    workers: int  # the local processes of an engine that divides its search; 0 with a cluster
    near: PathLike | None  # the steps wait on this file's disk
    work_limit: float = math.inf


class Coordinator:
    """The slots' steps can be read until `files` is closed.

    `failure` is an error for the user. It is not raised here, so that the result can be saved.
    """

    def __init__(
        self,
        template: Run,
        standing: Standing,
        stopper: Stopper,
        resources: Resources,
        files: ExitStack,
    ) -> None:
        self.template = template
        self.standing = standing
        self.stopper = stopper
        self.resources = resources
        self.files = files
        self.slots: list[Slot] = []
        self.failure: MaxcertError | None = None
        self.grace_ends = math.inf

    def work(self, entrants: Sequence[Entrant]) -> None:
        """The favourite comes first among `entrants`."""
        self.has_rivals = len(entrants) > 1
        self.needs_proof = entrants[0].traits.proves
        first = Slot(entrants[0])
        if first_attempt.is_worth_attempting(first) and self._attempt_ends(first):
            entrants = entrants[1:]
        if self.stopper():
            self.standing.repeatable = False
        elif entrants and not (self.standing.bounds.closed or self.failure):
            try:
                self._coordinate([Slot(entrant) for entrant in entrants])
            finally:
                for slot in self.slots:
                    slot.end()

    def _attempt_ends(self, slot: Slot) -> bool:
        self.slots.append(slot)
        ending = first_attempt.attempt(slot, self._new_run(slot), self.standing, self.stopper)
        if ending is not None:
            self._note_ending(slot, ending)
        return ending is not None

    def _coordinate(self, slots: list[Slot]) -> None:
        self.slots += slots
        self.forks = can_fork()
        self.scheduler = Scheduler(slots, self.standing.accepted)
        if any(slot.entrant.divided for slot in slots):
            self.standing.repeatable = False  # its workers finish their cubes in any order
        while True:
            self._watch_limits()
            self._accept_reports()
            if self._is_over():
                return
            self._hand_out_turns()
            self._receive_reports()

    def _watch_limits(self) -> None:
        if self.stopper.is_past_half_time():
            self.standing.repeatable, self.scheduler.late = False, True
        if self.stopper():
            self.standing.repeatable = False
            self.grace_ends = min(self.grace_ends, time.monotonic() + GRACE_SECONDS)
            for slot in self._live_slots():
                slot.tell_to_stop()
        self._watch_memory()

    def _watch_memory(self) -> None:
        """Near the limit, the engine that holds most is told to stop. At the limit it is killed."""
        hosted = {slot.host.process.pid: slot for slot in self.slots if slot.host}
        if excess := self.stopper.memory.excess([pid for pid in hosted if pid]):
            slot = hosted[excess.largest]
            slot.setback, self.standing.repeatable = OUT_OF_MEMORY, False
            slot.tell_to_stop()
            if excess.fatal:
                slot.end()

    def _accept_reports(self) -> None:
        standing = self.standing
        while not self._has_result():
            accepted = self.scheduler.accept_next(any_order=not standing.repeatable)
            if accepted is None:
                break
            slot, report = accepted
            if report.ending is not None:
                self._note_ending(slot, report.ending)
        if not standing.repeatable:
            for slot in self.slots:
                if slot.ended:
                    self.scheduler.remove(slot)

    def _has_result(self) -> bool:
        """Whether any further report would come too late to count."""
        spent = self.scheduler.work >= self.resources.work_limit
        return self.standing.bounds.closed or spent or self.failure is not None

    def _is_over(self) -> bool:
        left = [slot.entrant for slot in self.scheduler.accounts]
        if not left or time.monotonic() > self.grace_ends:
            return True
        if self._has_result():
            # Work on a cluster is stopped and not killed, so that it is tidied away there.
            if self.resources.workers or not any(entrant.divided for entrant in left):
                return True
            self.stopper.stop("solved")
        # With no prover left, only a time limit makes it worth looking for better models.
        proof_is_lost = self.needs_proof and not any(entrant.traits.proves for entrant in left)
        unlimited = self.stopper.deadline == math.inf
        return proof_is_lost and unlimited and self.standing.bounds.model is not None

    def _hand_out_turns(self) -> None:
        now, free = time.monotonic(), self.resources.cpus if self.forks else 1
        for slot in self._live_slots():
            if slot.playing and now < slot.last_heard + SILENT_SECONDS:
                free -= self._cpus_of(slot)
        for slot in self.scheduler.in_order():
            waits = not (slot.playing or slot.ended or slot.told_to_stop)
            if waits and self.scheduler.has_turn(slot):
                if self._cpus_of(slot) <= max(free, 0):
                    self._give_turn(slot)
                free -= self._cpus_of(slot)  # even if it must wait, so that its CPUs are kept

    def _cpus_of(self, slot: Slot) -> int:
        cpus = self.resources.cpus if self.forks else 1
        return min(self.resources.workers, cpus) if slot.entrant.divided else 1

    def _give_turn(self, slot: Slot) -> None:
        turn, slot.last_heard = self.scheduler.take_turn(slot), time.monotonic()
        if not self.standing.repeatable:
            known = self.standing.arrived
            turn = turn._replace(model=known.model, cost=known.cost, bound=known.bound)
        if slot.started:
            return slot.send(slot.begin(turn))
        try:
            run = self._new_run(slot)
            slot.host = self._start(slot, run, slot.begin(turn))
        except MaxcertError as error:
            self._lose(slot, Ending(error=error))
        except (OSError, RuntimeError) as error:
            self._lose(slot, Ending(crash=f"it could not be started: {error}"))

    def _start(self, slot: Slot, run: Run, turn: Turn) -> Host:
        if self.forks:
            try:
                return start_host(slot.entrant.prove, run, turn, forks=True)
            except OSError:  # the system allows no more processes, but may allow a thread
                self.forks = False
        return start_host(slot.entrant.prove, run, turn, forks=False)

    def _new_run(self, slot: Slot) -> Run:
        writes = self.template.proof.enabled and slot.entrant.traits.proves
        steps = StepFile(self.resources.near, self.files) if writes else None
        return slot.new_run(self.template, steps)

    def _receive_reports(self) -> None:
        hosted = {slot.host.channel: slot for slot in self.slots if slot.host}
        patience = min(POLL_SECONDS, self.stopper.memory.poll_seconds)
        for channel in readable(hosted, patience) if hosted else []:
            slot = hosted[channel]
            try:
                report: Report = channel.recv()
            except (EOFError, OSError):
                self._lose(slot, Ending(crash="its process died"))
                continue
            report, slot.last_heard = slot.hear(report), time.monotonic()
            self.standing.hear(slot, report)
            if report.ends_turn:
                self.scheduler.hand_in(slot, report)
            if report.ending is not None:
                slot.end()

    def _lose(self, slot: Slot, ending: Ending) -> None:
        """For an engine that has gone without a last report."""
        self.standing.repeatable = False
        slot.end()
        self._note_ending(slot, ending)

    def _note_ending(self, slot: Slot, ending: Ending) -> None:
        """An engine may fail where others are left. A cluster that fails is always an error."""
        slot.setback = slot.setback or ending.cause
        if self.standing.bounds.closed:
            return
        if not self.has_rivals and ending.crash:
            self.failure = EngineCrash(f"the engine {slot.entrant.name} stopped: {ending.crash}")
        elif not self.has_rivals or isinstance(ending.error, WorkerError):
            self.failure = ending.error
        elif isinstance(ending.error, DiskFull):
            self._make_room(slot, ending.error)

    def _make_room(self, failed: Slot, error: DiskFull) -> None:
        """The engine whose steps take most room drops out, whichever one found the disk full."""
        writers = [slot for slot in self.slots if slot is failed or not slot.ended]
        largest = max(writers, key=lambda slot: slot.steps.size() if slot.steps else 0)
        for slot in largest, failed:
            slot.end()
            self.standing.discard_proof(slot)
        if largest is not failed:
            largest.setback, failed.setback = str(error), None
            self.slots.append(Slot(failed.entrant))
            self.scheduler.admit(self.slots[-1])

    def _live_slots(self) -> list[Slot]:
        return [slot for slot in self.slots if not slot.ended]
