"""Hands cubes to the workers, keeps the best model, and joins the parts into one proof."""

import heapq
from collections.abc import Callable, Sequence

from certify.cubes.journal import Extent, Journal
from certify.engines.common.cubes import CubeProof, CubeSolver
from certify.engines.common.run import Run
from certify.engines.common.work import SECOND
from checker.workers import Workers
from formats.quick_typing import Any
from formats.values.weight import Weight

ROOT = 0  # the number of the cube that is the whole tree
POLL_SECONDS = 0.05  # the longest wait for the workers between two checks for a stop
# A slice is the work done so far for each worker, divided by this. So slices grow with the run.
SLICES_IN_A_RUN = 16


class Coordinator:
    """The queue of open cubes and the record of the finished ones.

    Cubes are numbered as they arise, so replaying the journal gives them the same numbers again.
    """

    def __init__(
        self, run: Run, solver: CubeSolver, root: Any, journal: Journal, slices: tuple[int, int]
    ) -> None:
        self.run = run
        self.solver = solver
        self.journal = journal
        self.shortest_slice, self.longest_slice = slices
        self.cubes = {ROOT: root}  # the unfinished cubes, by number
        # A heap of the cubes that no worker has yet, as pairs of a bound and a number.
        self.queue = [(solver.bound(root), ROOT)]
        self.cube_count = 1
        self.shares = {ROOT: 1.0}  # a guess at each unfinished cube's part of the tree
        # Each finished cube's proof: stretches of the journal, and other cubes between them.
        self.pieces: dict[int, list[Extent | int]] = {}
        self.version = 1  # the version of the certificate format that the finished cubes need
        self.cited: set[int] = set()
        self.searched = 0  # the work of all the cubes that this run has finished

    def resume(self) -> None:
        """Takes over the models and finished cubes that an earlier run left in the journal."""
        for fields, extent in self.journal.records():
            if "model" in fields:
                self.run.offer(fields["model"])
            else:
                # Older journals name no version, and hold only steps of version 1.
                version = fields.get("version", 1)
                self._note_finished(fields["cube"], fields["holes"], extent, version)
        self.queue = sorted(entry for entry in self.queue if entry[1] in self.cubes)
        if self.pieces:
            self.run.statistics["resumed cubes"] = len(self.pieces)
        if self.run.model is not None:
            self.journal.append({"model": list(self.run.model)})

    def work(self, workers: Workers) -> None:
        running: dict[int, int] = {}
        while self.cubes and not self.run.should_stop():
            # No queue builds up at the workers, so that each cube starts from the latest bound.
            while self.queue and len(running) < workers.count:
                work, cube = self._slice(workers.count), heapq.heappop(self.queue)[1]
                arguments = self.cubes[cube], cube == ROOT, self.run.top, work
                running[workers.submit(_prove, *arguments)] = cube
            for task, part in workers.wait(POLL_SECONDS):
                self.run.spend(part.work)
                self._accept(running.pop(task), part)
                self._promise(list(running.values()))

    def work_alone(self) -> None:
        while self.cubes and not self.run.should_stop():
            work, cube = self._slice(1), heapq.heappop(self.queue)[1]
            self._accept(
                cube, _prove(self.solver, self.cubes[cube], cube == ROOT, self.run.top, work)
            )
            self._promise([])

    def open_cubes(self) -> list[Any]:
        return list(self.cubes.values())

    def write(self, close: Callable[[Any], None]) -> None:
        """Writes the joined proof. `close` writes the steps for a cube that is still open."""
        stack: list[Extent | int] = [ROOT] if self.run.proof.enabled else []
        while stack:
            piece = stack.pop()
            if isinstance(piece, Extent):
                self.run.proof.splice(self.journal.steps(piece), self.version)
            elif piece in self.cubes:
                close(self.cubes[piece])
            else:
                stack += reversed(self.pieces[piece])

    def _slice(self, workers: int) -> int:
        """The work units for the next cube.

        The slice is short while the queue is nearly empty, so that new cubes come soon.
        """
        if len(self.queue) <= workers:
            return self.shortest_slice
        fitting = self.searched // (workers * SLICES_IN_A_RUN)
        return max(self.shortest_slice, min(fitting, self.longest_slice))

    def _promise(self, running: list[int]) -> None:
        """Tells the run what a stop would prove now: the least bound of an unfinished cube."""
        bounds = [self.solver.bound(self.cubes[cube]) for cube in running]
        self.run.promised = min([*bounds, *(bound for bound, _ in self.queue[:1])], default=0)

    def _accept(self, cube: int, part: CubeProof) -> None:
        if part.model is not None and self.run.offer(part.model):
            self.journal.append({"model": list(part.model)})
        fields = {
            "cube": cube,
            "holes": part.holes,
            "seconds": round(part.work / SECOND, 6),
            "version": part.version,
        }
        extent = self.journal.append(fields, part.steps)
        self._note_finished(cube, part.holes, extent, part.version)
        self.cited |= part.cited
        self.searched += part.work
        statistics = self.run.statistics
        statistics["nodes"] = statistics.get("nodes", 0) + part.nodes

    def _note_finished(
        self, cube: int, holes: Sequence[tuple[int, Any]], steps: Extent, version: int
    ) -> None:
        """Records where a cube's steps lie in the journal, and queues its holes as new cubes."""
        self.version = max(self.version, version)
        pieces: list[Extent | int] = []
        done, share = 0, self.shares.pop(cube)
        del self.cubes[cube]
        for place, (offset, hole) in enumerate(holes):
            pieces += [Extent(steps.offset + done, offset - done), self.cube_count]
            self.cubes[self.cube_count] = hole
            self.shares[self.cube_count] = share * 0.5 ** (len(holes) - place)
            heapq.heappush(self.queue, (self.solver.bound(hole), self.cube_count))
            self.cube_count, done = self.cube_count + 1, offset
        self.pieces[cube] = [*pieces, Extent(steps.offset + done, steps.size - done)]
        self.run.explored += share * 0.5 ** len(holes)
        self.run.statistics["cubes"] = len(self.pieces)


def _prove(solver: CubeSolver, cube: Any, is_root: bool, top: Weight, work: int) -> CubeProof:
    return solver.prove(cube, is_root, top, work)
