"""The work before branching: cuts, models, and fixing what those rule out."""

from certify.engines.linear.integer.cuts import Cuts
from certify.engines.linear.integer.heuristics import Heuristics, round_solution
from certify.engines.linear.integer.node import Node
from certify.engines.linear.integer.simplex import is_open

ROUND_ROWS = 500  # violated rows that enter in one round
ROW_AGE = 2  # solutions after which a cut with no multiplier leaves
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
        self.heuristics = Heuristics(node)

    def closes(self) -> bool:
        node, heuristics = self.node, self.heuristics
        if not node.domain.propagate(node.proof):
            return True
        try:
            self._solve()
            heuristics.attempt(heuristics.dive)
            columns = len(node.limits)
            while len(node.open_columns()) < SHRUNK * columns:
                columns = len(node.open_columns())
                self._solve()
                self._cut()
                for method in heuristics.dive, heuristics.search_nearby:
                    heuristics.attempt(method)
                    self._solve()
        except Closed:
            return True
        return False

    def _solve(self) -> None:
        """Solves until no row is violated, and then uses the solution."""
        node = self.node
        while True:
            node.poll()
            if node.closes():
                raise Closed
            node.run.promised = node.dual.bound
            if node.add_violated(max(ROUND_ROWS, len(node.simplex.columns) // 8)):
                continue
            round_solution(node)
            if node.dual_closes() or not node.fix_by_costs():
                raise Closed
            self.heuristics.root_limits = node.limits.copy()
            columns = node.simplex.columns
            if is_open(node.limits)[columns].sum() < SHRUNK * len(columns):
                node.rebuild()
            elif not node.solution_is_cut_off():
                return

    def _cut(self) -> None:
        node, idle_rounds = self.node, 0
        first = node.simplex.objective
        for _ in range(CUT_ROUNDS):
            before = node.simplex.objective
            if not len(node.simplex.fractional()) or not self.cuts.separate():
                return
            self._solve()
            gain = node.simplex.objective - before
            gap = min(node.cutoff - before, 3 * (before - first) + gain)
            idle_rounds = idle_rounds + 1 if gain <= USEFUL_GAIN * gap + 1e-9 else 0
            node.drop_idle(ROW_AGE)
            self._solve()
            if idle_rounds == IDLE_ROUNDS:
                return
