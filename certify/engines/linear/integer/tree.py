"""Depth-first search of one cube, for a slice of work.

The first branch of a node is a scope. Closing it gives the clause that fixes the second branch.
Past the slice, a second branch whose first took long is left as a new cube.
"""

import math
from contextlib import suppress
from typing import NamedTuple, Protocol

from certify.engines.common.cubes import CubeProof
from certify.engines.common.run import EngineError, Stopped
from certify.engines.common.sink import MemorySink
from certify.engines.common.vector import Vector
from certify.engines.common.writer import StepWriter
from certify.engines.linear.integer.branching import Branch, Brancher, PseudoCosts
from certify.engines.linear.integer.constants import NONE, OPEN
from certify.engines.linear.integer.diving import rounded
from certify.engines.linear.integer.node import DualSolution, Node
from certify.engines.linear.lp.basis import Snapshot
from certify.engines.linear.lp.dual import INFEASIBLE
from formats import limits

NODE_ROWS = 30  # violated rows that enter in one round
NODE_ROUNDS = 1  # of that, while the solution is fractional
ROW_AGE = 50  # solutions after which a row with no multiplier leaves
NODES_PER_ROUNDING = 32
NODE_WORK = 30_000  # on the work clock, for the Python code of one node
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
    basis: Snapshot


class ModelFinder(Protocol):
    def is_due(self) -> bool: ...

    def try_next(self) -> None: ...


class Tree:
    def __init__(
        self, node: Node, costs: PseudoCosts, heuristics: ModelFinder | None = None
    ) -> None:
        self.node = node
        self.heuristics = heuristics
        self.brancher = Brancher(node, costs)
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

    def explore(self, work: int) -> None:
        """Searches from the root for about so much work, only for the sake of models."""
        node, deadline, taken = self.node, self.node.run.work + work, None
        node.domain.open_level()
        with suppress(EngineError):
            while node.run.work < deadline:
                node.poll()
                if branch := self._visit(taken):
                    taken = self._take_first_branch(branch)
                elif not (taken := self._next_branch(deadline, math.inf)):
                    break
        node.count_work()

    def _visit(self, parent: Parent | None) -> Branch | None:
        """Works on the node that `parent.branch` has led to. Gives None once it is closed."""
        node, simplex, heuristics = self.node, self.node.simplex, self.heuristics
        self.nodes += 1
        node.run.spend(NODE_WORK)
        if node.dual_closes():
            return None
        changes = node.domain.trail_size
        is_empty = not node.domain.propagate(node.proof)
        closed = is_empty or node.closes()
        if parent is not None:
            reached = node.cutoff if is_empty or simplex.ending == INFEASIBLE else simplex.objective
            end, _, distance = parent.branch
            rise, changes = reached - parent.objective, node.domain.trail_size - changes
            self.brancher.costs.observe(end, distance, rise, changes)
        if not closed and simplex.fractions and heuristics and heuristics.is_due():
            heuristics.try_next()
            closed = node.dual_closes() or node.closes()
        if closed or self._closes_with_more_rows():
            return None
        if self.nodes % NODES_PER_ROUNDING == 0 or not simplex.fractions:
            node.offer(rounded(simplex))
        if self.nodes % ROW_AGE == 0:
            simplex.drop_idle(ROW_AGE, node.first_droppable)
        if node.dual_closes() or not node.fix_by_costs():
            return None
        self.objective = simplex.objective
        return self.brancher.choose(simplex) or self._any_branch()

    def _closes_with_more_rows(self) -> bool:
        node, rounds = self.node, 0
        while rounds < NODE_ROUNDS or not node.simplex.fractions:
            if not node.add_violated(NODE_ROWS):
                break
            if node.closes():
                return True
            rounds += 1
        return False

    def _any_branch(self) -> Branch | None:
        """For a node that stays open though no fractional column is left to branch on."""
        node, point, ends = self.node, self.node.simplex.point, self.node.domain.limits
        variables = node.program.formula.variables
        if -OPEN in ends[: 2 * variables]:
            raise EngineError(TOO_FAR)
        if node.simplex.is_cut_off():
            return self._visit(None)  # Fixings have come since the solution was found.
        end = node.weighing.blocker
        if end != NONE and ends[end] == OPEN and ends[end ^ 1] > -OPEN:
            # The near side of this split has no such open end.
            value = round(-point[end >> 1] if end & 1 else point[end >> 1])
            return Branch(end, min(value + abs(value) + FAR, OPEN - 1), 0.0)
        # The variables for shortfalls need no branch, since the formula's own decide them.
        owners, width = node.program.variables, node.domain.width
        if columns := [j for j, owner in enumerate(owners) if owner <= variables and width(j)]:
            column = next((j for j in columns if node.simplex.places[j] != NONE), columns[0])
            high, low = ends[2 * column], -ends[2 * column + 1]
            return Branch(2 * column, min(max(round(point[column]), low), high - 1), 0.0)
        values = list(ends[: 2 * variables : 2])
        node.run.offer(values)
        node.program.write_evaluation(node.proof, values)
        return None

    def _take_first_branch(self, branch: Branch) -> Parent:
        node = self.node
        basis, now = node.simplex.save(), node.run.work
        self.path.append(Parent(branch, node.dual, self.next_number, self.objective, now, basis))
        if node.proof.enabled:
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
                node.simplex.restore(parent.basis)
                return parent._replace(branch=branch)
            self._leave_hole()
        return None

    def _leave_hole(self) -> None:
        node = self.node
        cube = Cube(
            node.dual._replace(terms=list(node.dual.terms)),
            node.domain.changes(1),
            self.next_number,
        )
        self.holes.append((node.proof.size(), cube))
