"""The work before branching: cuts, models, and fixing what those rule out."""

from certify.engines.linear.integer.branching import PseudoCosts
from certify.engines.linear.integer.cuts import Cuts
from certify.engines.linear.integer.diving import rounded
from certify.engines.linear.integer.heuristics import Heuristics
from certify.engines.linear.integer.node import Node

ROUND_ROWS = 500  # violated rows that enter in one round
ROW_AGE = 3  # solutions after which a cut with no multiplier leaves
CUT_ROUNDS = 60
USEFUL_GAIN = 0.01  # the share of the gap that a round of cuts should close
IDLE_ROUNDS = 4  # rounds in a row that close less, before the cutting ends
SHRUNK = 0.8  # when only this share of the columns is open, the linear program is built anew


class Closed(Exception):
    """The root's steps are a whole refutation."""


class Root:
    def __init__(self, node: Node, cuts: Cuts) -> None:
        self.node = node
        self.cuts = cuts
        self.heuristics = Heuristics(node, PseudoCosts(len(node.program.ranges)))

    def closes(self) -> bool:
        node, heuristics = self.node, self.heuristics
        if not node.domain.propagate(node.proof):
            return True
        try:
            self._solve()
            heuristics.attempt(heuristics.dive)
            columns = len(node.program.ranges) / SHRUNK + 1
            while node.domain.count_open() < SHRUNK * columns:
                columns = node.domain.count_open()
                self._solve()
                self._cut()
                for method in heuristics.dive, heuristics.search_nearby:
                    heuristics.attempt(method)
                    self._solve()
        except Closed:
            return True
        node.simplex.drop_idle(1, node.first_droppable)
        return False

    def _solve(self) -> None:
        """Solves until no row is violated, and then uses the solution."""
        node = self.node
        while True:
            node.poll()
            if node.closes():
                raise Closed
            simplex, node.run.promised = node.simplex, node.dual.bound
            if simplex.add_violated(max(ROUND_ROWS, simplex.width // 8)):
                continue
            node.offer(rounded(simplex))
            if node.dual_closes() or not node.fix_by_costs():
                raise Closed
            if simplex.count_open() < SHRUNK * simplex.width:
                node.rebuild(simplex.rows_in_use(), simplex.rows_waiting())
            elif not simplex.is_cut_off():
                return

    def _cut(self) -> None:
        node, idle_rounds = self.node, 0
        first = node.simplex.objective
        for _ in range(CUT_ROUNDS):
            before = node.simplex.objective
            if not node.simplex.fractions or not (self.cuts.separate() or self.cuts.failed):
                return
            if not self.cuts.fix_failed():
                raise Closed
            self._solve()
            gain = node.simplex.objective - before
            gap = min(node.cutoff - before, 3 * (before - first) + gain)
            idle_rounds = idle_rounds + 1 if gain <= USEFUL_GAIN * gap + 1e-6 else 0
            if node.simplex.drop_idle(ROW_AGE, node.first_droppable):
                self._solve()
            if idle_rounds == IDLE_ROUNDS:
                return
