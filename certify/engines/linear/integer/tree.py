"""Depth-first search of one cube, for a slice of work.

The first branch of a node is a scope. Closing it gives the clause that fixes the second branch.
Past the slice, a second branch whose first took long is left as a new cube.
"""

from typing import NamedTuple

import numpy as np

from certify.engines.common.cubes import CubeProof
from certify.engines.common.run import EngineError, Stopped
from certify.engines.common.sink import MemorySink
from certify.engines.common.vector import Vector
from certify.engines.common.writer import StepWriter
from certify.engines.linear.integer.branching import Branch, Brancher
from certify.engines.linear.integer.constants import NONE, OPEN
from certify.engines.linear.integer.heuristics import Heuristics, round_solution
from certify.engines.linear.integer.node import DualSolution, Node
from certify.engines.linear.simplex import Ending
from formats import limits

NODE_ROWS = 30  # violated rows that enter in one round
NODE_ROUNDS = 1  # of that, while the solution is fractional
ROW_AGE = 20  # solutions after which a row with no multiplier leaves
NODES_PER_ROUNDING = 16
NODE_WORK = 250_000  # on the work clock, for the Python code of one node
SMALL_BRANCH = 0.1  # of a slice
FAR = 1000  # an open end is split at least this far from the solution
TOO_FAR = f"the search has reached values beyond {limits.VALUE_MAGNITUDE}; bound the variables"


class Cube(NamedTuple):
    dual: DualSolution
    changes: list[tuple[int, int]]  # beyond the root's
    next_number: int


class Parent(NamedTuple):
    """A node whose first branch is being searched."""

    branch: Branch
    dual: DualSolution
    next_number: int
    objective: float
    opened: int  # on the work clock


class Tree:
    def __init__(self, node: Node, heuristics: Heuristics) -> None:
        self.node = node
        self.heuristics = heuristics
        self.brancher = Brancher(node)
        self.nodes = self.next_number = 0
        self.objective = 0.0  # at the node, before any trial
        self.path: list[Parent] = []
        self.holes: list[tuple[int, Cube]] = []

    def search(self, cube: Cube, work: int, logged: bool) -> CubeProof:
        node, sink, started, nodes = self.node, MemorySink(), self.node.run.work, self.nodes
        node.proof, node.cited = StepWriter(sink if logged else None), set()
        node.domain.backtrack(0)
        node.domain.open_level()
        node.domain.tighten_all(cube.changes)
        node.dual, self.next_number, self.holes = cube.dual, cube.next_number, []
        taken = None
        try:
            while True:
                node.poll()
                if branch := self._visit(taken):
                    taken = self._take_first_branch(branch)
                elif not (taken := self._next_branch(started + work, SMALL_BRANCH * work)):
                    break
        except Stopped:
            self._leave_hole()
            self._next_branch(0, -1)
        node.proof.flush()
        done, cited, version = node.run.work - started, frozenset(node.cited), node.proof.version
        return CubeProof(
            sink.getvalue(), self.holes, None, self.nodes - nodes, done, cited, version
        )

    def _visit(self, parent: Parent | None) -> Branch | None:
        """Works on the node that `parent.branch` has led to. Gives None once it is closed."""
        node = self.node
        self.nodes += 1
        node.run.spend(NODE_WORK)
        if node.dual_closes() or not node.domain.propagate(node.proof):
            return None
        closed = node.closes()
        if parent is not None:
            reached = (
                node.cutoff if node.simplex.ending is Ending.INFEASIBLE else node.simplex.objective
            )
            self.brancher.observe(parent.branch, reached - parent.objective)
        if not closed and self.heuristics.is_due() and len(node.simplex.fractional()):
            self.heuristics.try_next()
            closed = node.dual_closes() or node.closes()
        if closed or self._closes_with_more_rows():
            return None
        if self.nodes % NODES_PER_ROUNDING == 0 or not len(node.simplex.fractional()):
            round_solution(node)
        node.drop_idle(ROW_AGE)
        if node.dual_closes() or not node.fix_by_costs():
            return None
        self.objective, point = node.simplex.objective, node.simplex.point
        columns = node.simplex.fractional()
        inside = (point[columns] < node.limits[2 * columns]) & (
            -point[columns] < node.limits[2 * columns + 1]
        )
        return self.brancher.choose(columns[inside]) if inside.any() else self._any_branch()

    def _closes_with_more_rows(self) -> bool:
        node, rounds = self.node, 0
        while rounds < NODE_ROUNDS or not len(node.simplex.fractional()):
            if not node.add_violated(NODE_ROWS):
                break
            if node.closes():
                return True
            rounds += 1
        return False

    def _any_branch(self) -> Branch | None:
        """For a node that stays open though no fractional column is left to branch on."""
        node, point, ends = self.node, self.node.simplex.point, self.node.limits
        variables = node.program.formula.variables
        if (ends[: 2 * variables] == -OPEN).any():
            raise EngineError(TOO_FAR)
        if node.solution_is_cut_off():
            return self._visit(None)  # Fixings have come since the solution was found.
        end = node.weighing.blocker
        if end != NONE and ends[end] == OPEN and ends[end ^ 1] > -OPEN:
            # The near side of this split has no such open end.
            value = round(-point[end >> 1] if end & 1 else point[end >> 1])
            return Branch(end, min(value + abs(value) + FAR, OPEN - 1), 0.0)
        # The variables for shortfalls need no branch, since the formula's own decide them.
        columns = node.open_columns()
        if len(columns := columns[np.take(node.program.variables, columns) <= variables]):
            used = columns[node.simplex.places[columns] != NONE]
            column = int((used if len(used) else columns)[0])
            high, low = int(ends[2 * column]), -int(ends[2 * column + 1])
            return Branch(2 * column, min(max(round(point[column]), low), high - 1), 0.0)
        values = ends[: 2 * variables : 2].tolist()
        node.run.offer(values)
        node.program.write_evaluation(node.proof, values)
        return None

    def _take_first_branch(self, branch: Branch) -> Parent:
        node = self.node
        self.path.append(Parent(branch, node.dual, self.next_number, self.objective, node.run.work))
        node.proof.assume(node.program.literals(node.proof, [branch[:2]]))
        node.domain.open_level()
        node.domain.tighten(branch.end, branch.limit)
        return self.path[-1]

    def _next_branch(self, deadline: int, small: float) -> Parent | None:
        """Goes to the nearest second branch that is not left to others, and gives its parent."""
        node = self.node
        while self.path:
            parent = self.path.pop()
            branch = parent.branch.opposite()
            node.proof.close(parent.next_number)
            node.proof.fix(Vector([parent.next_number]))
            node.domain.backtrack(len(self.path) + 1)
            node.domain.tighten(branch.end, branch.limit)
            node.dual, self.next_number = parent.dual, parent.next_number + 1
            if node.run.work < deadline or node.run.work - parent.opened < small:
                return parent._replace(branch=branch)
            self._leave_hole()
        return None

    def _leave_hole(self) -> None:
        node = self.node
        cube = Cube(node.dual, node.domain.changes(1), self.next_number)
        self.holes.append((node.proof.size(), cube))
