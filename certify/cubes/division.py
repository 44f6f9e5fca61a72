"""Where the cubes are searched: in this process, in local ones, or on a cluster."""

from collections.abc import Iterator
from contextlib import contextmanager

from certify.cubes.coordinator import Coordinator
from certify.cubes.journal import open_journal
from certify.engines.common.cubes import CubeSolver
from certify.engines.common.run import Run
from certify.engines.common.work import SECOND
from checker.workers import Scheduler, WorkerError, open_workers
from formats.io.files import PathLike
from formats.quick_typing import Any
from formats.values.records import frozen


@frozen
class Division:
    """The settings for a divided search. Calling it runs the search, and yields the coordinator."""

    jobs: int = 1
    scheduler: Scheduler | None = None
    resume: PathLike | None = None
    certificate: PathLike | None = None  # the finished parts wait in this file's folder
    # The least and the most work units in a cube's slice.
    slices: tuple[int, int] = (SECOND // 20, 10 * SECOND)

    @contextmanager
    def __call__(self, run: Run, solver: CubeSolver, root: Any) -> Iterator[Coordinator]:
        with open_journal(self.resume, run.given, self.certificate) as journal:
            coordinator = Coordinator(run, solver, root, journal, self.slices)
            coordinator.resume()
            if self.jobs == 1 and self.scheduler is None and self.resume is None:
                coordinator.work_alone()
            elif coordinator.cubes and not run.should_stop():
                with open_workers(self.jobs, self.scheduler, solver) as workers:
                    run.statistics["workers"] = workers.count
                    try:
                        coordinator.work(workers)
                    except WorkerError as error:
                        run.notes.append(f"the search could not go on: {error}")
            yield coordinator
