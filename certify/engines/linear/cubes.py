"""What a worker needs to search a cube: the formula, the cuts and what the root has fixed."""

from array import array

from certify.engines.common.order import OrderEncoding
from certify.engines.common.run import Run
from certify.engines.common.writer import StepWriter
from certify.engines.linear.constants import COVERED
from certify.engines.linear.program import Program
from certify.engines.linear.relaxation import SILENT, Relaxation
from certify.engines.linear.tree import Tree
from certify.engines.linear.tree_solver import TreeSolver
from formats.values.formula import Formula
from formats.values.records import frozen


@frozen
class RootState:
    """The result of the work at the root, from which a worker can rebuild the relaxation."""

    formula: Formula
    names: list[int]
    cuts: list[tuple[list[int], int, int]]
    covered: list[int]
    active: list[int]
    literals: list[int]


class LinearCubeSolver(TreeSolver[RootState]):
    """Searches cubes of the tree for a formula of clauses."""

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
        )
        return LinearCubeSolver(state, run.proof.enabled, Tree(node))

    def build_tree(self) -> Tree:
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
        return Tree(node)
