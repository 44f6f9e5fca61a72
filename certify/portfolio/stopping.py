"""Decides when a run must stop: at a time limit, near a memory limit, or on request."""

import math
import time
from collections.abc import Callable

from certify.portfolio.memory import MemoryWatch

PATIENCE_SECONDS = 0.5  # how long after a stop a file may still be read, or a pipe waited for
MEMORY_LIMIT = "memory limit"


class Unread(Exception):
    """The run was stopped while its formula was being read."""


class Stopper:
    """Once it has said stop, it keeps saying so, and `reason` says why."""

    def __init__(
        self,
        time_limit: float | None,
        requested: Callable[[], bool],
        memory: MemoryWatch | None = None,
    ) -> None:
        self.started = time.monotonic()
        self.deadline = math.inf if time_limit is None else self.started + time_limit
        self.requested = requested
        self.memory = memory or MemoryWatch()
        self.reason: str | None = None
        self._since = math.inf

    def __call__(self) -> bool:
        if self.reason is None:
            if self.requested():
                self.stop("interrupted")
            elif time.monotonic() >= self.deadline:
                self.stop("time limit")
            elif self.memory.is_short():
                self.stop(MEMORY_LIMIT)
        return self.reason is not None

    def stop(self, reason: str) -> None:
        self.reason = self.reason or reason

    def gives_up(self) -> bool:
        """For work that is better finished, if that is quick: reading, or waiting for a reader."""
        if self():
            self._since = min(self._since, time.monotonic())
        return self.reason == MEMORY_LIMIT or time.monotonic() > self._since + PATIENCE_SECONDS

    def is_past_half_time(self) -> bool:
        return time.monotonic() > (self.started + self.deadline) / 2


def stop_reading_if_due(stopper: Stopper) -> None:
    if stopper.gives_up():
        raise Unread
