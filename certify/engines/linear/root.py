"""The work before branching: adding rows and cuts, finding models, and reduced-cost fixing."""

from collections.abc import Callable

from certify.engines.linear.counts import Counts
from certify.engines.linear.heuristics import dive, round_solution
from certify.engines.linear.relaxation import Relaxation
from certify.engines.linear.zero_half import MOST_ROWS, zero_half_cuts

# The most violated rows that one round adds.
ROUND_ROWS = 500
COLUMNS_PER_ROUND_ROW = 8  # a large LP may instead add one row for this many columns
ROUND_CUTS = 60  # the most zero-half cuts from one round
ROW_AGE = 3  # a slack row may leave the LP after this many solutions without a multiplier
CUT_ROUNDS = 40  # the most rounds of separation for each kind of cut
# A round of cuts is useful if it closes this fraction of the gap.
USEFUL_GAIN = 0.01
IDLE_ROUNDS = 3  # separation ends after this many rounds that were not useful
DIVES = 4  # the number of dives after the last round of cuts
SHRUNK = 0.75  # the LP is rebuilt once less than this fraction of its columns is unassigned
# Costs in work units.
CLIQUE_TICK_WORK = 3  # for each edge that the search for cliques looks at
CLIQUE_MEMBER_WORK = 1000  # for each literal of a clique that it finds
ZERO_HALF_WORK = 40_000  # for each row, in a round of zero-half cuts


class Closed(Exception):
    """Raised when the root's steps refute the formula under `top`, so that no tree is needed."""


class Root:
    """The cutting-plane loop and the primal heuristics at the root node.

    `appraise` is called often, and may raise to give up. Its argument is True once, after the
    clique cuts and the first dive, when the bound is good enough to judge the relaxation by.
    """

    def __init__(self, node: Relaxation, counts: Counts, appraise: Callable[[bool], None]) -> None:
        self.node = node
        self.counts = counts
        self.appraise = appraise

    def closes(self) -> bool:
        node = self.node
        if not node.assignment.propagate(node.proof):
            return True
        self._add_cliques(self.counts.cliques.cover())
        try:
            self._satisfy_rows()
            self._cut(self._cliques)
            self._find_models(1)
            self.appraise(True)
            self._cut(self._add_zero_half_cuts)
            self._find_models(DIVES)
        except Closed:
            return True
        return False

    def _poll(self) -> None:
        self.node.poll()
        self.appraise(False)

    def _solve(self) -> None:
        node = self.node
        node.poll()
        if node.closes():
            raise Closed
        node.run.promised = node.dual.bound
        self.appraise(False)

    def _satisfy_rows(self) -> None:
        """Solves the LP and adds violated rows, until its solution satisfies every known row."""
        node = self.node
        self._solve()
        most = max(ROUND_ROWS, len(node.simplex.atoms) // COLUMNS_PER_ROUND_ROW)
        while node.add_violated(most):
            objective = node.simplex.objective
            self._solve()
            if node.simplex.objective > objective + 1e-6:  # or else rows could come and go for ever
                node.simplex.drop_idle(ROW_AGE)

    def _cut(self, separate: Callable[[], None]) -> None:
        node, idle_rounds = self.node, 0
        for _ in range(CUT_ROUNDS):
            self._use_solution()
            before, known = node.simplex.objective, len(node.program.rows)
            separate()
            if len(node.program.rows) == known:
                return
            self._satisfy_rows()
            gap = min(node.cutoff, 2 * abs(before) + 1) - before
            idle_rounds += node.simplex.objective - before < USEFUL_GAIN * gap
            if idle_rounds == IDLE_ROUNDS:
                return

    def _cliques(self) -> None:
        self._add_cliques(self.counts.cliques.separate(self.node.simplex.point))

    def _add_cliques(self, found: list[list[int]]) -> None:
        self.node.run.spend(CLIQUE_TICK_WORK * self.counts.cliques.work)
        self.node.run.spend(CLIQUE_MEMBER_WORK * sum(map(len, found)))
        for members in found:
            self.counts.add_clique(members)

    def _add_zero_half_cuts(self) -> None:
        self.node.run.spend(ZERO_HALF_WORK * min(MOST_ROWS, len(self.node.simplex.active)))
        for cut in list(zero_half_cuts(self.node, ROUND_CUTS)):
            self.counts.add(*cut)

    def _find_models(self, dives: int) -> None:
        for turn in range(dives):
            self._use_solution()
            dive(self.node, turn, self._poll)
            self._satisfy_rows()
        self._use_solution()

    def _use_solution(self) -> None:
        """Rounds the LP solution, fixes atoms by reduced cost, and shrinks the LP if it can."""
        node = self.node
        round_solution(node)
        if node.dual_closes() or not node.fix_by_costs():
            raise Closed
        simplex = node.simplex
        if (simplex.values[2 * simplex.atoms] == 0).sum() < SHRUNK * len(simplex.atoms):
            node.rebuild(simplex.active)
            self._satisfy_rows()
