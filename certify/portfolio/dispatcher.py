"""Hands the scheduler's turns to the CPUs, and deals with stops and limits.

The clock is read here, but while a run is repeatable it only decides when a turn is played, and
never which turn is accepted next or what an engine is told.
"""

import math
import time
from collections.abc import Sequence

from certify.engines.common.run import Run
from certify.engines.common.work import SECOND
from certify.portfolio.coordinator import Coordinator
from certify.portfolio.entrants import Entrant
from certify.portfolio.hosts import Host, start_host
from certify.portfolio.messages import OUT_OF_MEMORY, Ending, Report, Turn
from certify.portfolio.scheduler import Scheduler
from certify.portfolio.slot import Slot
from checker.workers.processes import can_fork, readable
from formats.errors import MaxcertError
from formats.values.records import evolve

GRACE_SECONDS = 0.65  # after a stop, for a search to prove the bound that it has reached
POLL_SECONDS = 0.02  # between two looks at the time limit and at the caller's `should_stop`
# An engine that has said nothing for so long no longer holds a CPU. The time for loading the
# formula is added, since one pass over a huge formula may take as long.
SILENT_SECONDS = 3.0


class Dispatcher:
    def __init__(self, coordinator: Coordinator, entrants: Sequence[Entrant]) -> None:
        entering = [Slot(entrant) for entrant in entrants]
        coordinator.slots += entering
        self.coordinator = coordinator
        self.standing = coordinator.standing
        self.stopper = coordinator.stopper
        self.resources = coordinator.resources
        self.slots = coordinator.slots  # The first attempt's is among them.
        self.forks = can_fork()
        self.scheduler = Scheduler(entering, self.standing.accepted)
        self.grace_ends = math.inf
        if any(slot.entrant.divided for slot in entering):
            self.standing.repeatable = False  # its workers finish their cubes in any order

    def run(self) -> None:
        try:
            self._play()
        finally:
            for slot in self.slots:
                slot.end()

    def _play(self) -> None:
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
        return self.standing.bounds.closed or spent or self.coordinator.failure is not None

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
        proof_is_lost = self.coordinator.needs_proof and not any(
            entrant.traits.proves for entrant in left
        )
        unlimited = self.stopper.deadline == math.inf
        return proof_is_lost and unlimited and self.standing.bounds.model is not None

    def _hand_out_turns(self) -> None:
        now, free = time.monotonic(), self.resources.cpus if self.forks else 1
        for slot in self._live_slots():
            patience = SILENT_SECONDS + slot.entrant.load_work / SECOND
            if slot.playing and now < slot.last_heard + patience:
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
            turn = evolve(turn, model=known.model, cost=known.cost, bound=known.bound)
        if slot.started:
            return slot.send(slot.begin(turn))
        try:
            run = self.coordinator.new_run(slot)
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
        if fresh := self.coordinator.note_ending(slot, ending):
            self.scheduler.admit(fresh)

    def _live_slots(self) -> list[Slot]:
        return [slot for slot in self.slots if not slot.ended]
