"""Measures memory against the user's limit, and against the system's limit on address space."""

import math
import os
import time
from collections.abc import Sequence
from contextlib import suppress

from formats.values.records import frozen

POLL_SECONDS = 0.004  # a process that is loading a formula grows by a few MB in this time
# Shares of the limit. What is left is for growth between two polls, and for saving the result.
STOP_SHARE = 0.8  # an engine is told to stop
KILL_SHARE = 0.9  # an engine is killed

UNMEASURABLE = "the memory limit is ignored: measuring memory on this system needs `psutil`"


@frozen
class Excess:
    largest: int  # the process that holds most
    fatal: bool  # it cannot be given time to stop by itself


class MemoryWatch:
    """Counts what this process has gained since `baseline`, and what its children have added."""

    def __init__(self, mebibytes: int | None = None, whole_process: bool = False) -> None:
        """Unless `whole_process`, the memory in use now is the calling program's, and is free."""
        resident = None if mebibytes is None else resident_bytes(os.getpid())
        self.is_blind = mebibytes is not None and resident is None
        self.limit = math.inf if mebibytes is None or self.is_blind else mebibytes << 20
        self.baseline = 0 if whole_process else resident or 0
        self.poll_seconds = POLL_SECONDS if self.limit < math.inf else math.inf
        self._next_poll = 0.0

    def is_short(self) -> bool:
        """Whether this process alone is near the limit. It is cheap enough for any loop."""
        if self.limit == math.inf or time.monotonic() < self._next_poll:
            return False
        self._next_poll = time.monotonic() + POLL_SECONDS
        return (resident_bytes(os.getpid()) or 0) - self.baseline > STOP_SHARE * self.limit

    def excess(self, children: Sequence[int]) -> Excess | None:
        if self.limit == math.inf or not children:
            return None
        own = resident_bytes(os.getpid()) or 0
        # A forked child starts with this process's pages, which must not be counted again.
        gains = {child: max(0, (resident_bytes(child) or 0) - own) for child in children}
        total = own - self.baseline + sum(gains.values())
        if total <= STOP_SHARE * self.limit:
            return None
        return Excess(max(gains, key=gains.__getitem__), total > KILL_SHARE * self.limit)


def resident_bytes(process: int) -> int | None:
    """None if the process is gone, or if there is no way to tell."""
    if sizes := _linux_sizes(process):
        return sizes[1]
    with suppress(ImportError):
        import psutil

        with suppress(psutil.Error):
            return int(psutil.Process(process).memory_info().rss)
    return None


def address_space_is_short() -> bool:
    limit = address_space_limit()
    sizes = _linux_sizes(os.getpid()) if limit < math.inf else None
    return sizes is not None and sizes[0] > STOP_SHARE * limit


def address_space_limit() -> float:
    with suppress(ImportError):
        import resource

        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        return limit if limit > 0 else math.inf
    return math.inf


def _linux_sizes(process: int) -> tuple[int, int] | None:
    """Bytes mapped and bytes resident."""
    with suppress(OSError), open(f"/proc/{process}/statm", "rb") as status:
        mapped, resident = status.read().split()[:2]
        page = os.sysconf("SC_PAGE_SIZE")
        return int(mapped) * page, int(resident) * page
    return None
