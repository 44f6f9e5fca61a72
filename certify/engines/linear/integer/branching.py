"""Reliability branching: pseudo-costs, with strong branching on columns that have none yet."""

import math
from typing import NamedTuple

import numpy as np

from certify.engines.linear.integer.node import Node
from certify.engines.linear.simplex import Ending

SLIGHT = 1e-6
RELIABLE = 1  # observations in each direction, after which a column is no longer tried
LOOKAHEAD = 4  # columns that are tried in vain before the best one so far is taken
TRIAL_ITERATIONS = 30  # of the simplex method, for each direction
TRIAL_SHARE = 0.4  # of the tree's work
FIRST_TRIAL_WORK = 100_000_000  # on the work clock, on top of that share


class Branch(NamedTuple):
    """The first child lowers `end` to `limit`. The solution is `distance` beyond that limit."""

    end: int
    limit: int
    distance: float

    def opposite(self) -> "Branch":
        return Branch(self.end ^ 1, -self.limit - 1, 1 - self.distance)


class Brancher:
    """An end's pseudo-cost is the objective's mean rise for each unit by which the end is moved."""

    def __init__(self, node: Node) -> None:
        self.node = node
        self.rises = np.zeros(2 * len(node.program.ranges))
        self.counts = np.zeros(len(self.rises))
        self.total_rise, self.total_count = [SLIGHT, SLIGHT], [1, 1]  # by side
        self.started, self.trial_work = node.run.work, 0

    def observe(self, branch: Branch, rise: float) -> None:
        if branch.distance > SLIGHT and math.isfinite(rise):
            cost = max(0.0, rise) / branch.distance
            self.rises[branch.end] += cost
            self.counts[branch.end] += 1
            self.total_rise[branch.end & 1] += cost
            self.total_count[branch.end & 1] += 1

    def choose(self, columns: np.ndarray) -> Branch:
        """Among fractional columns. The child that is likelier to hold a good model goes first."""
        node, objective = self.node, self.node.simplex.objective
        fractions = node.simplex.point[columns] % 1
        down, up = (
            self._expected(columns, 0) * fractions,
            self._expected(columns, 1) * (1 - fractions),
        )
        floor = SLIGHT + 1e-3 * float(down.mean() + up.mean())
        scores = (down + floor) * (up + floor)
        best, in_vain = -1.0, 0
        untried = np.minimum(self.counts[2 * columns], self.counts[2 * columns + 1]) < RELIABLE
        order = np.argsort(-scores, kind="stable")
        chosen = int(order[0])
        for place in order.tolist():
            if untried[place] and self._may_try():
                branch = self._down(int(columns[place]))
                down[place], up[place] = (
                    self._try(branch, objective),
                    self._try(branch.opposite(), objective),
                )
                scores[place] = (down[place] + floor) * (up[place] + floor)
            if scores[place] > best:
                best, chosen, in_vain = scores[place], place, 0
            elif (in_vain := in_vain + 1) == LOOKAHEAD:
                break
            if best == math.inf:
                break
        branch = self._down(int(columns[chosen]))
        return branch if down[chosen] < up[chosen] else branch.opposite()

    def _down(self, column: int) -> Branch:
        value = float(self.node.simplex.point[column])
        return Branch(2 * column, math.floor(value), value % 1)

    def _expected(self, columns: np.ndarray, side: int) -> np.ndarray:
        counts, mean = (
            self.counts[2 * columns + side],
            self.total_rise[side] / self.total_count[side],
        )
        return np.where(counts > 0, self.rises[2 * columns + side] / np.maximum(counts, 1), mean)

    def _may_try(self) -> bool:
        return self.trial_work < FIRST_TRIAL_WORK + TRIAL_SHARE * (
            self.node.run.work - self.started
        )

    def _try(self, branch: Branch, objective: float) -> float:
        """How far the objective rises in this child, or infinity if the child looks closed."""
        node, domain, work = self.node, self.node.domain, self.node.run.work
        domain.open_level()
        try:
            ending = Ending.INFEASIBLE
            if domain.tighten(branch.end, branch.limit) and domain.propagate():
                ending = node.simplex.solve(node.cutoff, TRIAL_ITERATIONS, node.poll)
        finally:
            domain.backtrack(domain.level - 1)
        self.trial_work += node.run.work - work
        if ending in (Ending.INFEASIBLE, Ending.CUT_OFF):
            self.observe(branch, node.cutoff - objective)
            return math.inf
        self.observe(branch, node.simplex.objective - objective)
        return max(0.0, node.simplex.objective - objective)
