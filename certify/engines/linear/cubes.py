"""What a worker needs to search a cube: the formula, the cuts and what the root has fixed."""

import os
import threading
from array import array
from typing import Any

import attrs

from certify.engines.common.cubes import CubeProof
from certify.engines.common.order import OrderEncoding
from certify.engines.common.run import Run
from certify.engines.common.writer import StepWriter
from certify.engines.linear.constants import COVERED
from certify.engines.linear.program import Program
from certify.engines.linear.relaxation import SILENT, Relaxation
from certify.engines.linear.tree import Cube, Tree
from formats.values.formula import Formula
from formats.values.weight import Weight


@attrs.frozen
class RootState:
    """The result of the work at the root, from which a worker can rebuild the relaxation."""

    formula: Formula
    names: list[int]
    cuts: list[tuple[list[int], int, int]]
    covered: list[int]
    active: list[int]
    literals: list[int]
    logged: bool


class LinearCubeSolver:
    """Searches cubes of the branch-and-cut tree.

    In the engine's own process it uses `home`, which has the root's linear program. In a worker,
    each thread builds a tree of its own from `state`.
    """

    def __init__(self, state: RootState, home: Tree | None = None) -> None:
        self.state = state
        self.home = home
        self._home_process = os.getpid()
        self._local = threading.local()

    def __reduce__(self) -> tuple[Any, ...]:
        return LinearCubeSolver, (self.state,)

    @staticmethod
    def at(node: Relaxation) -> "LinearCubeSolver":
        run, rows = node.run, node.program.rows
        cuts = [rows.row(index) for index in range(node.program.clauses, len(rows))]
        state = RootState(
            run.formula,
            list(run.proof.names),
            cuts,
            rows.marked(COVERED),
            node.simplex.active,
            node.assignment.literals(0),
            run.proof.enabled,
        )
        return LinearCubeSolver(state, Tree(node))

    def bound(self, cube: Cube) -> int:
        return cube.dual.bound

    def prove(self, cube: Cube, is_root: bool, top: Weight, work: int) -> CubeProof:
        if self.home is not None and os.getpid() == self._home_process:
            return self.home.search(cube, work, self.state.logged)
        tree = self._own_tree()
        run = tree.node.run
        run.model, run.cost, run.top = None, top, top
        return tree.search(cube, work, self.state.logged)._replace(model=run.model)

    def _own_tree(self) -> Tree:
        if not hasattr(self._local, "tree"):
            state = self.state
            run = Run(state.formula, StepWriter(None))
            run.proof.rename(array("i", state.names))
            program = Program(OrderEncoding(state.formula, lambda: None))
            for cut in state.cuts:
                program.rows.add(*cut)
            program.rows.mark(state.covered, COVERED)
            node = Relaxation(run, program)
            node.assignment.force(state.literals)
            node.assignment.propagate(SILENT)
            node.rebuild(state.active)
            self._local.tree = Tree(node)
        tree: Tree = self._local.tree
        return tree
