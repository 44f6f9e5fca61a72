"""Depth-first search of one cube, for a given amount of work: its *slice*.

In the proof, the first branch of a node is a scope. Closing it gives the clause that forces the
second branch. Once the slice is used up, a second branch is left as a new cube if its first branch
took much work. Its place in the proof is a *hole*, which that cube's proof fills later.
"""

from certify.engines.common.cubes import CubeProof
from certify.engines.common.run import Stopped
from certify.engines.common.sink import MemorySink
from certify.engines.common.vector import Vector
from certify.engines.common.writer import StepWriter
from certify.engines.linear.branching import Brancher
from certify.engines.linear.heuristics import round_solution
from certify.engines.linear.relaxation import DualSolution, Relaxation
from formats.quick_typing import NamedTuple

NODE_ROWS = 50  # the most violated rows that one round adds at a node
NODE_ROUNDS = 2  # the most such rounds at a node, unless its solution is integral
ROW_AGE = 30  # a slack row may leave the LP after this many solutions without a multiplier
NODES_PER_ROUNDING = 8  # the rounding heuristic runs at one node in this many
NODE_WORK = 250_000  # work units for the Python code of one node
# If a first branch took less than this fraction of a slice, the second is searched here even after
# the slice is used up.
SMALL_BRANCH = 0.1


class Cube(NamedTuple):
    """A node that is still to be searched, with the best dual solution known for it."""

    dual: DualSolution
    literals: list[int]  # those assigned in addition to the root's
    next_number: int  # the first free clause number at the node


class Branching(NamedTuple):
    """A node on the current path whose second branch is still to come."""

    literal: int
    dual: DualSolution
    next_number: int
    objective: float
    distance: float  # 1 minus the literal's LP value
    opened: int  # the work clock when the first branch began


class Tree:
    """The branch-and-bound search below the root."""

    def __init__(self, node: Relaxation) -> None:
        self.node = node
        self.brancher = Brancher(node)
        self.nodes = 0
        self.next_number = 0
        self.objective = 0.0  # the LP objective at the node that is being branched on
        self.path: list[Branching] = []
        self.holes: list[tuple[int, Cube]] = []

    def search(self, cube: Cube, work: int, logged: bool) -> CubeProof:
        node, sink, started, nodes = self.node, MemorySink(), self.node.run.work, self.nodes
        node.proof, node.cited = StepWriter(sink if logged else None), set()
        node.proof.rename(node.run.proof.names)
        node.assignment.backtrack(0)
        node.assignment.open_level()
        node.assignment.force(cube.literals)
        node.dual, self.next_number, self.holes = cube.dual, cube.next_number, []
        parent, literal = None, None
        try:
            while True:
                node.poll()
                literal = self._visit(parent, literal)
                if literal is not None:
                    parent = self._take_first_branch(literal)
                elif parent := self._next_branch(started + work, SMALL_BRANCH * work):
                    literal = parent.literal ^ 1
                else:
                    break
        except Stopped:
            self._leave_hole()
            self._next_branch(0, -1)
        node.proof.flush()
        done, cited = node.run.work - started, frozenset(node.cited)
        steps, version = sink.getvalue(), node.proof.version
        return CubeProof(steps, self.holes, None, self.nodes - nodes, done, cited, version)

    def _visit(self, parent: Branching | None, literal: int | None) -> int | None:
        """Works on the node reached by `literal`. Gives a branching literal, or None if closed."""
        node = self.node
        self.nodes += 1
        node.run.spend(NODE_WORK)
        if node.dual_closes() or not node.assignment.propagate(node.proof):
            return None
        closed = node.closes()
        if parent is not None and literal is not None:
            distance = parent.distance if literal == parent.literal else 1 - parent.distance
            self.brancher.observe(literal, distance, node.simplex.objective - parent.objective)
        rounds = 0
        while not closed and (rounds < NODE_ROUNDS or not len(node.fractional())):
            if not node.add_violated(NODE_ROWS):
                break
            closed, rounds = node.closes(), rounds + 1
        if closed:
            return None
        node.simplex.drop_idle(ROW_AGE)
        if self.nodes % NODES_PER_ROUNDING == 0 or not len(node.fractional()):
            round_solution(node)
        open_before = len(node.open_atoms())
        if node.dual_closes() or not node.fix_by_costs():
            return None
        self.objective = node.simplex.objective
        if len(atoms := node.fractional()):
            return self.brancher.choose(atoms)
        if len(node.open_atoms()) < open_before:
            return self._visit(None, None)  # the fixings may have cut the solution off
        return self._whole_branch()

    def _whole_branch(self) -> int | None:
        """Handles a node whose LP solution is integral but whose exact bound does not close it.

        It branches on any unassigned atom. If there is none, the assignment is a model, and the
        node is closed by its exact cost.
        """
        node = self.node
        if len(atoms := node.open_atoms()):
            return 2 * int(atoms[0]) + int(node.simplex.point[2 * atoms[0]] > 0.5)
        node.run.offer(node.program.order.values(node.assignment.complete([]) or []))
        if node.proof.enabled:
            node.proof.weigh(1, node.program.whole_weights(), ())
        return None

    def _take_first_branch(self, literal: int) -> Branching:
        node = self.node
        distance, now = node.simplex.point[literal ^ 1], node.run.work
        self.path.append(
            Branching(literal, node.dual, self.next_number, self.objective, distance, now)
        )
        node.proof.assume(node.program.literals_for(node.proof, [literal]))
        node.assignment.open_level()
        node.assignment.force([literal])
        return self.path[-1]

    def _next_branch(self, deadline: int, small: float) -> Branching | None:
        """Goes to the nearest second branch that is not left to others, and gives its parent."""
        node = self.node
        while self.path:
            parent = self.path.pop()
            node.proof.close(parent.next_number)
            node.proof.fix(Vector([parent.next_number]))
            node.assignment.backtrack(len(self.path) + 1)
            node.assignment.force([parent.literal ^ 1])
            node.dual, self.next_number = parent.dual, parent.next_number + 1
            now = node.run.work
            if now < deadline or now - parent.opened < small:
                return parent
            self._leave_hole()
        return None

    def _leave_hole(self) -> None:
        node = self.node
        cube = Cube(node.dual, node.assignment.literals(1), self.next_number)
        self.holes.append((node.proof.size(), cube))
