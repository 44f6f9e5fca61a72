"""An engine's side of the portfolio. It reports as it polls, and goes on when it gets a reply."""

import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from certify.engines.common.run import Checkpoint, Run, Stopped
from certify.portfolio.stopping import address_space_is_short
from formats.errors import MaxcertError
from formats.values.weight import Weight

REPORT_SECONDS = 0.015
OUT_OF_MEMORY = "it ran out of memory"


class Report(NamedTuple):
    """`model` is None unless it is news. The steps up to `checkpoint` are in the engine's file."""

    model: Sequence[int] | None
    cost: Weight
    checkpoint: Checkpoint
    promised: Weight
    explored: float
    statistics: dict[str, int]
    notes: list[str]


class ExitReport(NamedTuple):
    """The last report. `error` is the user's to mend, and `mishap` is not."""

    report: Report | None
    error: MaxcertError | None = None
    mishap: str | None = None


class Reply(NamedTuple):
    model: Sequence[int] | None
    cost: Weight
    bound: Weight
    stop: bool


class Dismissed(BaseException):
    """Unwinds an engine that nobody listens to any more."""


class Reporter:
    """Stands as the run's `should_stop`."""

    def __init__(self, run: Run, exchange: Callable[[Report], Reply]) -> None:
        self.run = run
        self.exchange = exchange
        self.shared_cost = run.cost
        self.due = time.monotonic() + REPORT_SECONDS
        self.stop = False
        self.mishap: str | None = None
        run.should_stop = self.should_stop

    def should_stop(self) -> bool:
        if not (self.stop or self.run.finished) and time.monotonic() >= self.due:
            reply = self.exchange(self._report())
            if reply.model is not None:
                self.run.adopt(reply.model, reply.cost)
            self.run.rivals_bound = reply.bound
            self.shared_cost, self.stop = self.run.cost, reply.stop
            if address_space_is_short():
                self.stop, self.mishap = True, OUT_OF_MEMORY
            self.due = time.monotonic() + REPORT_SECONDS
        return self.stop

    def perform(self, prove: Callable[[Run], None]) -> ExitReport:
        error = None
        try:
            prove(self.run)
        except Stopped:
            pass
        except MaxcertError as raised:
            error = raised
        except MemoryError:
            self.mishap = OUT_OF_MEMORY
        except Exception as fault:  # the other engines' work must not be lost to it
            self.mishap = f"it failed with {type(fault).__name__}: {fault}"
        try:
            return ExitReport(self._report(), error, self.mishap)
        except MaxcertError as raised:
            return ExitReport(None, error=raised)
        except MemoryError:
            return ExitReport(None, mishap=OUT_OF_MEMORY)

    def _report(self) -> Report:
        run = self.run
        run.proof.flush()
        model = run.model if run.cost < self.shared_cost else None
        statistics = {name: count for name, count in run.statistics.items() if count}
        return Report(
            model, run.cost, run.checkpoint, run.promised, run.explored, statistics, run.notes
        )
