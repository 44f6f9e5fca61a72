"""An engine's side of the portfolio: it sends reports, and waits for its next turn."""

import math
import time
from collections.abc import Callable

from certify.engines.common.run import Run, Stopped
from certify.portfolio.memory import address_space_is_short
from certify.portfolio.messages import Ending, Report, Turn
from formats.errors import MaxcertError
from formats.quick_typing import Protocol
from formats.values.records import evolve

REPORT_SECONDS = 0.02  # how often an engine reports within a turn, and listens for a stop


class Dismissed(BaseException):
    """Unwinds an engine that nobody listens to any more."""


class Link(Protocol):
    """The way to the coordinator. Each method may raise Dismissed."""

    def send(self, report: Report) -> None: ...

    def next_turn(self) -> Turn | None:
        """Waits for it. None tells the engine to stop."""

    def stop_has_come(self) -> bool:
        """Does not wait."""

    def is_engines_fault(self, error: Exception) -> bool: ...


class Reporter:
    def __init__(self, run: Run, link: Link) -> None:
        self.run = run
        self.link = link
        self.reported_cost, self.reported_checkpoint = run.cost, run.checkpoint
        self.next_report = time.monotonic() + REPORT_SECONDS
        self.stopping = False
        self.out_of_memory = False
        run.end_turn, run.stop_requested = self._end_turn, self._stop_requested

    def perform(self, prove: Callable[[Run], None], first_turn: Turn) -> None:
        """Runs the engine to its end, and sends the last report however that comes about."""
        self._begin(first_turn)
        try:
            prove(self.run)
            ending = Ending(out_of_memory=self.out_of_memory)
        except Stopped:
            ending = Ending(out_of_memory=self.out_of_memory)
        except Exception as error:  # the models that were found must not be lost to it
            if not self.link.is_engines_fault(error):
                raise
            ending = _ending_for(error)
        try:
            self.run.proof.flush()
        except (MaxcertError, MemoryError) as error:
            self.run.checkpoint, ending = self.reported_checkpoint, _ending_for(error)
        self.link.send(evolve(self._report(), ends_turn=True, ending=ending))

    def _begin(self, turn: Turn) -> None:
        run = self.run
        if turn.model is not None:
            run.adopt(turn.model, turn.cost)
        self.reported_cost, run.rivals_bound = run.cost, turn.bound
        run.turn_ends = run.work + turn.work

    def _end_turn(self) -> None:
        self.run.proof.flush()
        self.link.send(evolve(self._report(), ends_turn=True))
        turn = self.link.next_turn()
        if turn is None:
            self._stop()
        else:
            self._begin(turn)

    def _stop_requested(self) -> bool:
        if not self.stopping and time.monotonic() >= self.next_report:
            self.run.proof.flush()
            self.link.send(self._report())
            self.out_of_memory = address_space_is_short()
            if self.out_of_memory or self.link.stop_has_come():
                self._stop()
            self.next_report = time.monotonic() + REPORT_SECONDS
        return self.stopping

    def _stop(self) -> None:
        # A search still has to prove the bound that it has reached, and waits for no turn.
        self.stopping, self.run.turn_ends = True, math.inf

    def _report(self) -> Report:
        run = self.run
        model = run.model if run.cost < self.reported_cost else None
        self.reported_cost, self.reported_checkpoint = run.cost, run.checkpoint
        statistics = {name: count for name, count in run.statistics.items() if count}
        return Report(
            model,
            run.cost,
            run.checkpoint,
            run.promised,
            run.explored,
            run.favour,
            run.work,
            statistics,
            tuple(run.notes),
        )


def _ending_for(error: Exception) -> Ending:
    if isinstance(error, MaxcertError):
        return Ending(error=error)
    if isinstance(error, MemoryError):
        return Ending(out_of_memory=True)
    return Ending(crash=f"it failed with {type(error).__name__}: {error}")
