"""What a worker needs to search a cube: the formula, and the root's rows and bounds."""

from array import array

from certify.engines.common.run import Run
from certify.engines.common.writer import StepWriter
from certify.engines.linear.integer.branching import PseudoCosts
from certify.engines.linear.integer.heuristics import Heuristics
from certify.engines.linear.integer.matrix import MatrixRow
from certify.engines.linear.integer.node import Node
from certify.engines.linear.integer.program import Program
from certify.engines.linear.integer.tree import Tree
from certify.engines.linear.tree_solver import TreeSolver
from formats.quick_typing import NamedTuple
from formats.values.formula import Formula


class RootState(NamedTuple):
    formula: Formula
    names: list[int]
    rows: list[MatrixRow]
    active: list[int]
    waiting: list[int]
    changes: list[tuple[int, int]]
    first_droppable: int
    seed: int


class IntegerCubeSolver(TreeSolver[RootState]):
    """Searches cubes of the tree for a formula of rows."""

    @staticmethod
    def at(node: Node, heuristics: Heuristics) -> "IntegerCubeSolver":
        run, matrix = node.run, node.program.matrix
        state = RootState(
            run.formula,
            list(run.proof.names),
            [matrix.row(index) for index in range(len(matrix))],
            node.root_simplex.rows_in_use(),
            node.root_simplex.rows_waiting(),
            node.domain.changes(0),
            node.first_droppable,
            run.seed,
        )
        return IntegerCubeSolver(state, run.proof.enabled, Tree(node, heuristics.costs, heuristics))

    def build_tree(self) -> Tree:
        state = self.state
        run = Run(state.formula, StepWriter(None), seed=state.seed)
        run.proof.rename(array("i", state.names))
        program = Program(run)
        node = Node(run, program, program.matrix)
        for cut in state.rows[program.own_rows :]:
            program.matrix.add_alone(*cut)
        node.domain.tighten_all(state.changes)
        node.rewrite(dict(enumerate(state.rows[: program.own_rows])))
        node.first_droppable = state.first_droppable
        node.rebuild(state.active, state.waiting)
        costs = PseudoCosts(len(node.program.ranges))
        return Tree(node, costs, Heuristics(node, costs))
