"""Models from the linear program's solutions: by rounding, by diving, and by smaller programs."""

import math
from collections.abc import Callable

import numpy as np

from certify.engines.linear.integer.node import Node
from certify.engines.linear.integer.submip import solve_within
from certify.engines.linear.simplex import Ending

DIVE_ROWS = 100  # violated rows that enter after each step of a dive
DIVE_STEPS = 1000  # with an open end, a dive could go on for ever
SHARE = 0.3  # of the engine's work, for the heuristics while they keep finding models
FAILURE_DECAY = 0.85  # what each failure leaves of that share
LEAST_SHARE = 0.05
FIRST_NODES = 50  # for HiGHS on a part of the program. Each try of the whole has twice the last.
LEAST_FIXED = 0.3  # the share of the open columns that a neighbourhood must fix


def round_solution(node: Node) -> bool:
    """Rounds the surest columns first, and lets propagation decide what they force."""
    point, limits = node.simplex.point, node.limits
    wishes = np.rint(point).astype(np.int64)
    doubts = np.abs(point - wishes) - 1e-3 * (wishes > -limits[1::2])
    # Wide columns go last, since they are often slacks that the others determine.
    doubts += limits[::2] + limits[1::2] > 1
    order = node.open_columns()
    order = order[np.argsort(doubts[order], kind="stable")]
    return node.offer(node.domain.complete(order, wishes))


class Heuristics:
    """Takes the methods in turn, while they stay within their share of the work."""

    def __init__(self, node: Node) -> None:
        self.node = node
        self.chance = np.random.default_rng(node.run.seed)
        self.started = node.run.work
        self.spent = self.turn = 0
        self.share = SHARE
        self.root_limits = node.limits.copy()
        self.whole_nodes = FIRST_NODES
        self.exhausted = False  # HiGHS holds that no model is better

    def is_due(self) -> bool:
        return not self.exhausted and self.spent <= self.share * (self.node.run.work - self.started)

    def try_next(self) -> None:
        """It leaves the linear program's solution changed."""
        methods: list[Callable[[], object]] = [self.dive, self.search_nearby] * 3
        methods.append(self.search_all)
        self.attempt(methods[self.turn % len(methods)])
        self.turn += 1

    def attempt(self, method: Callable[[], object]) -> None:
        run = self.node.run
        work, cost = run.work, run.cost
        try:
            method()
        finally:
            self.spent += run.work - work
        self.share = SHARE if run.cost < cost else max(LEAST_SHARE, FAILURE_DECAY * self.share)

    def dive(self) -> None:
        """Rounds one fractional column after another. Nothing is written, and all is undone."""
        node, level = self.node, self.node.domain.level
        try:
            for _ in range(DIVE_STEPS):
                if not len(columns := node.simplex.fractional()):
                    break
                node.poll()
                end, limit = self._choice(columns)
                if not (self._descend(end, limit) or self._descend(end ^ 1, -limit - 1)):
                    return
            round_solution(node)
        finally:
            node.domain.backtrack(level)

    def _choice(self, columns: np.ndarray) -> tuple[int, int]:
        """A column is rounded up, since that decides most where the rows are sums of choices."""
        node = self.node
        values = node.simplex.point[columns]
        merit = values - np.floor(values)
        merit -= node.limits[2 * columns] + node.limits[2 * columns + 1] > 1
        if self.turn or node.run.seed:
            merit += self.chance.uniform(0, 0.3, len(columns))
        best = int(merit.argmax())
        return 2 * int(columns[best]) + 1, -math.ceil(values[best])

    def _descend(self, end: int, limit: int) -> bool:
        node, domain, simplex = self.node, self.node.domain, self.node.simplex
        domain.open_level()
        solved = domain.tighten(end, limit) and domain.propagate()
        for _ in range(2):
            solved = solved and simplex.solve(node.cutoff, math.inf, node.poll) is Ending.SOLVED
            if solved:
                simplex.fetch()
            if not (solved and node.add_violated(DIVE_ROWS)):
                break
        if not solved:
            domain.backtrack(domain.level - 1)
        return solved

    def search_nearby(self) -> None:
        """RINS fixes the columns on which the solution agrees with the best model.

        With no model, or if that fixes too few, RENS keeps each within one of the solution.
        """
        node, point, limits = self.node, self.node.simplex.point, self.root_limits.copy()
        unfixed, model = limits[::2] + limits[1::2] > 0, node.run.model
        if not unfixed.any():
            return
        fixed = np.abs(point - np.rint(point)) < 1e-6
        fixed[node.program.unlinked] = False
        if model is not None:
            agreed = fixed.copy()
            agreed[: len(model)] &= np.rint(point[: len(model)]) == np.asarray(model)
            agreed[len(model) :] = False
            fixed = agreed if agreed[unfixed].mean() >= LEAST_FIXED else fixed
        limits[::2][fixed], limits[1::2][fixed] = np.rint(point[fixed]), -np.rint(point[fixed])
        if fixed[unfixed].mean() >= LEAST_FIXED:
            solve_within(node, limits, FIRST_NODES)

    def search_all(self) -> None:
        self.exhausted = solve_within(self.node, self.root_limits, self.whole_nodes)
        self.whole_nodes *= 2
