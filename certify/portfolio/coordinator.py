"""Keeps the engines' slots, makes the first attempt, and deals with failing engines.

If the first attempt is not enough, `dispatcher` takes over. An easy formula never loads that.
"""

import math
from collections.abc import Iterable
from contextlib import ExitStack

from certify.engines.common.run import EngineCrash, Run
from certify.portfolio import first_attempt
from certify.portfolio.entrants import Entrant
from certify.portfolio.messages import Ending
from certify.portfolio.slot import Slot
from certify.portfolio.standing import Standing
from certify.portfolio.steps import StepFile
from certify.portfolio.stopping import Stopper
from formats.errors import DiskFull, MaxcertError, WorkerError
from formats.io.files import PathLike
from formats.values.records import frozen


@frozen
class Resources:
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

    def begin(self, entrants: Iterable[Entrant]) -> list[Entrant]:
        """Lets the favourite, which comes first, make its first attempt.

        Returns the engines that must then take turns, if any.
        """
        later = iter(entrants)
        first, ending = Slot(next(later)), None
        if first_attempt.is_worth_attempting(first):
            self.slots.append(first)
            ending = first_attempt.attempt(first, self.new_run(first), self.standing, self.stopper)
        rivals = [] if self.standing.bounds.closed else list(later)
        self.has_rivals, self.needs_proof = bool(rivals), first.entrant.traits.proves
        if ending is not None:
            self.note_ending(first, ending)
        if self.stopper():
            self.standing.repeatable = False
            return []
        if self.standing.bounds.closed or self.failure:
            return []
        return [first.entrant, *rivals] if ending is None else rivals

    def new_run(self, slot: Slot) -> Run:
        writes = self.template.proof.enabled and slot.entrant.traits.proves
        steps = StepFile(self.resources.near, self.files) if writes else None
        return slot.new_run(self.template, steps)

    def note_ending(self, slot: Slot, ending: Ending) -> Slot | None:
        """An engine may fail where others are left. A cluster that fails is always an error.

        Returns a new slot if the engine is to start afresh.
        """
        slot.setback = slot.setback or ending.cause
        if self.standing.bounds.closed:
            return None
        if not self.has_rivals and ending.crash:
            self.failure = EngineCrash(f"the engine {slot.entrant.name} stopped: {ending.crash}")
        elif not self.has_rivals or isinstance(ending.error, WorkerError):
            self.failure = ending.error
        elif isinstance(ending.error, DiskFull):
            return self._make_room(slot, ending.error)
        return None

    def _make_room(self, failed: Slot, error: DiskFull) -> Slot | None:
        """The engine whose steps take most room drops out, whichever one found the disk full."""
        writers = [slot for slot in self.slots if slot is failed or not slot.ended]
        largest = max(writers, key=lambda slot: slot.steps.size() if slot.steps else 0)
        for slot in largest, failed:
            slot.end()
            self.standing.discard_proof(slot)
        if largest is failed:
            return None
        largest.setback, failed.setback = str(error), None
        self.slots.append(Slot(failed.entrant))
        return self.slots[-1]
