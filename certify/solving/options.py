"""What the user may choose about solving, checked once."""

import math
import os
from collections.abc import Sequence

from certify.engines import EngineName
from formats.io.files import PathLike
from formats.quick_typing import TYPE_CHECKING, Any, get_args
from formats.values.records import frozen
from formats.values.weight import Cost

if TYPE_CHECKING:
    from checker.workers import Scheduler


@frozen(kw_only=True, eq=False, repr=False)
class Options:
    """The options of one run. `certify.solve` describes the public ones."""

    engine: EngineName = "auto"
    time_limit: float | None = None
    memory_limit: int | None = None
    model: Sequence[int] | None = None
    inference: str | None = None
    order: Sequence[int] | None = None
    jobs: int = 1
    scheduler: "Scheduler | None" = None
    resume: PathLike | None = None
    seed: int = 0
    # A limit on the work clock. Unlike a time limit, it stops every run at the same point.
    work_limit: float = math.inf
    claimed_cost: Cost | None = None  # The cost that another solver claims for `model`.
    only_jobs: bool = False  # Use only `jobs` CPUs, even if more are free.

    def __attrs_post_init__(self) -> None:
        if self.engine not in get_args(EngineName):
            raise ValueError(f"the engine must be one of {', '.join(get_args(EngineName))}")
        if self.time_limit is not None and not self.time_limit >= 0:
            raise ValueError("the time limit must be 0 seconds or more")
        if self.memory_limit is not None and self.memory_limit <= 0:
            raise ValueError("the memory limit must be above 0")
        if self.jobs < 1:
            raise ValueError("the number of jobs must be at least 1")
        if type(self.seed) is not int or self.seed < 0:
            raise ValueError("the seed must be a whole number, 0 or more")
        if self.inference is not None:
            from certify.engines.search.inference import INFERENCES

            if self.inference not in INFERENCES:
                raise ValueError(f"the inference must be one of {', '.join(INFERENCES)}")
        if self.scheduler is not None:
            from checker.workers import check_address

            check_address(self.scheduler)
        self.required_engine()

    def required_engine(self) -> EngineName:
        """The engine that was named, or the one implied by an option that only it takes."""
        engine = self.engine
        owners: list[tuple[str, object, EngineName]] = [
            ("an order", self.order, "eliminate"),
            ("an inference", self.inference, "search"),
            ("resuming", self.resume, "search"),
        ]
        for what, value, owner in owners:
            if value is not None and engine not in ("auto", owner):
                raise ValueError(f"{what} is for the engine {owner}, not for {engine}")
            engine = engine if value is None else owner
        return engine

    def for_engine(self) -> dict[str, Any]:
        given = {"order": self.order, "inference": self.inference}
        return {name: value for name, value in given.items() if value is not None}

    def usable_cpus(self) -> int:
        if self.only_jobs or self.jobs > 1:
            return self.jobs
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else 1

    @property
    def divides(self) -> bool:
        return self.jobs > 1 or self.scheduler is not None or self.resume is not None
