"""What a worker needs to search a cube: the formula, the cuts and what the root has fixed."""

import os
import threading
from typing import Any, NamedTuple

from certify.engines.common.cubes import CubeProof
from certify.engines.common.run import Run
from certify.engines.common.writer import StepWriter
from certify.engines.linear.integer.heuristics import Heuristics
from certify.engines.linear.integer.node import Node
from certify.engines.linear.integer.program import Program
from certify.engines.linear.integer.tree import Cube, Tree
from formats.values.formula import Formula
from formats.values.weight import Weight


class RootState(NamedTuple):
    formula: Formula
    cuts: list[tuple[list[int], list[int], int, int]]
    active: list[int]
    changes: list[tuple[int, int]]
    logged: bool
    seed: int


class IntegerCubeSolver:
    """In the engine's own process it goes on with the root's tree. Elsewhere it builds one."""

    def __init__(self, state: RootState, home: Tree | None = None) -> None:
        self.state = state
        self.home = home
        self._home_process = os.getpid()
        self._local = threading.local()

    def __reduce__(self) -> tuple[Any, ...]:
        return IntegerCubeSolver, (self.state,)

    @staticmethod
    def at(node: Node, heuristics: Heuristics) -> "IntegerCubeSolver":
        run, matrix = node.run, node.program.matrix
        cuts = [matrix.row(index) for index in range(node.program.own_rows, len(matrix))]
        changes = node.domain.changes(0)
        state = RootState(
            run.formula, cuts, node.simplex.active, changes, run.proof.enabled, run.seed
        )
        return IntegerCubeSolver(state, Tree(node, heuristics))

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
            run = Run(state.formula, StepWriter(None), seed=state.seed)
            node = Node(run, Program(run))
            for cut in state.cuts:
                node.program.matrix.add(*cut)
            node.domain.tighten_all(state.changes)
            node.rebuild(state.active)
            self._local.tree = Tree(node, Heuristics(node))
        tree: Tree = self._local.tree
        return tree
