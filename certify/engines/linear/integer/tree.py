"""Depth-first search of one cube, for a slice of work.

The first branch of a node is a scope. Closing it gives the clause that fixes the second branch.
Past the slice, a second branch whose first took long is left as a new cube.
"""

import math
from collections.abc import Sequence

from certify.engines.common.cubes import CubeProof
from certify.engines.common.run import EngineError, Stopped
from certify.engines.common.sink import MemorySink
from certify.engines.common.vector import Vector
from certify.engines.common.writer import StepWriter
from certify.engines.linear.integer.branching import Branch, Brancher, PseudoCosts
from certify.engines.linear.integer.constants import NONE, OPEN, TOLERANCE
from certify.engines.linear.integer.diving import rounded
from certify.engines.linear.integer.node import DualSolution, Node
from certify.engines.linear.integer.simplex import Simplex
from certify.engines.linear.lp.basis import Snapshot
from certify.engines.linear.lp.constants import INFEASIBLE
from formats import limits
from formats.quick_typing import NamedTuple, Protocol

NODE_ROWS = 30  # violated rows that enter in one round
NODE_ROUNDS = 1  # of that, while the solution is fractional
ROW_AGE = 50  # solutions after which a row with no multiplier leaves
NODES_PER_ROUNDING = 32
NODE_WORK = 15_000  # on the work clock, for the bookkeeping of one node
# A subtree gets a linear program of its own where only this share of many columns is still open.
SHRUNK = 0.4
LEAST_WIDTH = 200
# Where a smaller share of the columns has a price, as when a makespan is minimised, every node
# bounds those columns by the best model's cost.
FEW_PRICES = 0.1
TIER_ROOM = 0.5, 4  # in a tier's units: the gap at which it is split even at a whole value
OVERTIME = 6  # an attempt may take this many times longer, times the share that it has searched
SMALL_BRANCH = 0.1  # of a slice
FAR = 1000  # an open end is split at least this far from the solution
TOO_FAR = f"the search has reached values beyond {limits.VALUE_MAGNITUDE}; bound the variables"


class Cube(NamedTuple):
    dual: DualSolution
    changes: list[tuple[int, int]]  # beyond the root's
    next_number: int
    tier_rows: Sequence[tuple[int, int, int]] = ()  # each as an end, a limit and a number


class Parent(NamedTuple):
    """A node whose first branch is being searched."""

    branch: Branch
    dual: DualSolution
    next_number: int
    objective: float
    opened: int  # on the work clock
    share: float  # of each branch
    simplex: Simplex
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
        self.objective = 0.0  # at the node, before any trial. On a branch, it is the parent's.
        self.path: list[Parent] = []
        # Guesses at the node's share of the tree, and at the share that has been searched.
        self.share, self.explored = 1.0, 0.0
        prices = node.program.prices
        self.has_few_prices = len(prices) - prices.count(0) < FEW_PRICES * len(prices)
        self.hint = Vector([0])
        self.holes: list[tuple[int, Cube]] = []

    def search(self, cube: Cube, work: int, logged: bool) -> CubeProof:
        node, sink, started, nodes = self.node, MemorySink(), self.node.run.work, self.nodes
        node.proof, node.cited = StepWriter(sink if logged else None), set()
        node.proof.rename(node.run.proof.names)
        node.domain.backtrack(0)
        node.domain.open_level()
        node.domain.tighten_all(cube.changes)
        node.use(node.root_simplex)
        node.tier_rows = {(end, limit): number for end, limit, number in cube.tier_rows}
        node.dual, self.next_number, self.holes = cube.dual, cube.next_number, []
        taken = None
        try:
            while True:
                node.poll()
                if branch := self._visit(taken):
                    self._take_first_branch(taken := branch)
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

    def attempt(self, work: int, next_number: int) -> bool:
        """Searches from the root for about so much work. True if that was enough to close it.

        Only then are the steps added to the root's. Otherwise the root is left as it was.
        """
        node, sink, started, taken = self.node, MemorySink(), self.node.run.work, None
        proof, cited, dual, basis = node.proof, node.cited, node.dual, node.simplex.save()
        node.proof, node.cited = StepWriter(sink if proof.enabled else None), set()
        node.proof.rename(proof.names)
        node.domain.open_level()
        self.next_number = next_number
        try:
            while node.run.work - started < work * (1 + OVERTIME * self.explored):
                node.poll()
                if branch := self._visit(taken):
                    self._take_first_branch(taken := branch)
                elif not (taken := self._next_branch(math.inf, 0)):
                    node.proof.flush()
                    proof.splice(sink.getvalue(), node.proof.version)
                    cited |= node.cited
                    return True
        except EngineError:
            pass  # A better model may yet keep the search from going so far.
        finally:
            node.count_work()
            node.proof, node.cited, node.dual = proof, cited, dual
            node.domain.backtrack(0)
            node.use(node.root_simplex)
            node.simplex.restore(basis)
        return False

    def _visit(self, branch: Branch | None) -> Branch | None:
        """Works on the node that `branch` has led to. Gives None once it is closed."""
        node, simplex, heuristics = self.node, self.node.simplex, self.heuristics
        self.nodes += 1
        node.run.spend(NODE_WORK)
        if node.dual_closes():
            return None
        if self.has_few_prices:
            node.weigh_prices()
            if not node.fix_by_costs():
                return None
        changes = node.domain.trail.size
        is_empty = not node.propagate()
        closed = is_empty or node.closes()
        if branch is not None:
            reached = node.cutoff if is_empty or simplex.ending == INFEASIBLE else simplex.objective
            end, _, distance = branch
            rise, changes = reached - self.objective, node.domain.trail.size - changes
            self.brancher.costs.observe(end, distance, rise, changes)
        if not closed and simplex.fractional.size and heuristics and heuristics.is_due():
            heuristics.try_next()
            closed = node.dual_closes() or node.closes()
        if closed or self._closes_with_more_rows(simplex):
            return None
        if self.nodes % NODES_PER_ROUNDING == 0 or not simplex.fractional.size:
            node.offer(rounded(simplex))
        if self.nodes % ROW_AGE == 0:
            simplex.drop_idle(ROW_AGE, node.first_droppable)
        if node.dual_closes() or not node.fix_by_costs():
            return None
        if simplex.columns.size > LEAST_WIDTH and node.shrinks(SHRUNK):
            return self._visit(None)
        self.objective = simplex.objective
        tier_branch = self._tier_branch() if node.program.tiers else None
        return tier_branch or self.brancher.choose(simplex) or self._any_branch()

    def _tier_branch(self) -> Branch | None:
        """Splits the heaviest tier that is fractional, or that has only a few values left."""
        node, ends = self.node, self.node.domain.limits
        for column, (unit, _) in node.program.tiers.items():
            value = node.simplex.point[column]
            floor = math.floor(value + TOLERANCE)
            room = (node.cutoff - self.objective) / unit
            is_worthwhile = value - floor > TOLERANCE or TIER_ROOM[0] < room < TIER_ROOM[1]
            if is_worthwhile and -ends[2 * column + 1] <= floor < min(ends[2 * column], OPEN // 2):
                return Branch(2 * column, floor, value - floor)
        return None

    def _closes_with_more_rows(self, simplex: Simplex) -> bool:
        node, rounds = self.node, 0
        while rounds < NODE_ROUNDS or not simplex.fractional.size:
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
        end = node.simplex.weighing.blocker
        if end != NONE and ends[end] == OPEN and ends[end ^ 1] > -OPEN:
            # The near side of this split has no such open end.
            value = round(-point[end >> 1] if end & 1 else point[end >> 1])
            return Branch(end, min(value + abs(value) + FAR, OPEN - 1), 0.0)
        # The variables for shortfalls need no branch, since the formula's own decide them.
        owners = enumerate(node.program.variables)
        if columns := [j for j, owner in owners if owner <= variables and node.domain.width(j)]:
            column = ([j for j in columns if node.simplex.places[j] != NONE] or columns)[0]
            high, low = ends[2 * column], -ends[2 * column + 1]
            return Branch(2 * column, min(max(round(point[column]), low), high - 1), 0.0)
        values = list(ends[: 2 * variables : 2])
        node.run.offer(values)
        node.program.write_evaluation(node.proof, values)
        return None

    def _take_first_branch(self, branch: Branch) -> None:
        node = self.node
        self.share /= 2
        dual, simplex, now = node.dual, node.simplex, node.run.work
        self.path.append(
            Parent(
                branch,
                dual,
                self.next_number,
                self.objective,
                now,
                self.share,
                simplex,
                simplex.save(),
            )
        )
        if branch.end >> 1 in node.program.tiers:
            terms = node.program.terms(node.proof, [branch.end >> 1], [1 if branch.end & 1 else -1])
            node.proof.assume_row(self.next_number, terms, -branch.limit)
            node.tier_rows[branch[:2]] = self.next_number
            self.next_number += 1
        elif node.proof.enabled:
            node.proof.assume(node.literals([branch[:2]]))
        node.domain.open_level()
        node.domain.tighten(branch.end, branch.limit)

    def _next_branch(self, deadline: float, small: float) -> Branch | None:
        """Goes to the nearest second branch that is not left to others, and gives it."""
        node = self.node
        self.explored += self.share
        while self.path:
            parent = self.path.pop()
            self.share = parent.share
            branch = parent.branch.opposite()
            node.proof.close(parent.next_number)
            if branch.end >> 1 in node.program.tiers:
                node.tier_rows[branch[:2]] = parent.next_number
            else:
                self.hint.items[0] = parent.next_number
                node.proof.fix(self.hint)
            node.domain.backtrack(len(self.path) + 1)
            node.domain.tighten(branch.end, branch.limit)
            node.dual, self.next_number = parent.dual, parent.next_number + 1
            if node.run.work < deadline or node.run.work - parent.opened < small:
                node.use(simplex := parent.simplex)
                simplex.restore(parent.basis)
                self.objective = parent.objective
                return branch
            self._leave_hole()
        return None

    def _leave_hole(self) -> None:
        node = self.node
        dual, changes = node.dual, node.domain.changes(1)
        rows = [(*each, node.tier_rows[each]) for each in changes if each in node.tier_rows]
        self.holes.append((node.proof.size(), Cube(dual, changes, self.next_number, rows)))
