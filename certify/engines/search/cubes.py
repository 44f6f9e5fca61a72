"""What a worker does with one cube.

It searches until it has done a given amount of work, its *slice*. Then it gives away the large
branches that it has not begun, as new cubes, and finishes the small ones. So cubes fit the workers
and no work is thrown away. A cube carries its node's transformed clauses, because starting afresh
from the input costs about a third more.
"""

from _thread import _local  # This is `threading.local`, and that module is slow to load.
from array import array

from certify.engines.common.cubes import CubeProof
from certify.engines.common.run import Run
from certify.engines.common.sink import MemorySink
from certify.engines.common.writer import StepWriter
from certify.engines.search.inference import Inference
from certify.engines.search.searching import Search
from formats.quick_typing import Any
from formats.values.formula import Formula
from formats.values.weight import Weight

# Once its slice is over, a worker gives branches away this many times in each further slice of
# work. A branch that stays open from one time to the next counts as large.
SPLITS_PER_SLICE = 12

Snapshot = list[int]  # a cube: the search's state under the literals that lead to it


class SearchCubeSolver:
    """Searches cubes. It is sent once to each worker, whose threads each keep their own search."""

    def __init__(self, formula: Formula, inference: Inference, names: list[int]) -> None:
        self.formula = formula
        self.inference = inference
        self.names = names  # the variables' names in the certificate
        self._local = _local()

    def __reduce__(self) -> tuple[Any, ...]:
        return SearchCubeSolver, (self.formula, self.inference, self.names)

    def bound(self, cube: Snapshot) -> int:
        return 0  # an open cube proves nothing

    def prove(self, cube: Snapshot, is_root: bool, top: Weight, work: int) -> CubeProof:
        if not hasattr(self._local, "search"):
            self._local.search = Search(Run(self.formula, StepWriter(None)), self.inference)
        search, started = self._local.search, self._local.search.run.work
        run, tree, sink = search.run, search.tree, MemorySink()
        # An earlier cube's model may have been lost on its way, so rely on `top` alone.
        run.model, run.cost, run.top, nodes = None, top, top, tree.nodes
        tree.start_from(cube, is_root)
        tree.log.proof = StepWriter(sink)
        tree.log.proof.rename(array("i", self.names))
        next_split = started + work
        while not search.advance(top):
            now = run.work
            if now >= next_split:
                tree.give_away()
                next_split = now + work // SPLITS_PER_SLICE
            elif run.top < top:  # end early, so that the others soon hear of the better model
                next_split = min(next_split, now + work // SPLITS_PER_SLICE)
        tree.log.proof.flush()
        done = run.work - started
        steps, version = sink.getvalue(), tree.log.proof.version
        return CubeProof(steps, tree.holes, run.model, tree.nodes - nodes, done, version=version)
