"""The work before branching: presolving, cuts, models, and fixing what those rule out."""

from collections.abc import Callable

from certify.engines.common.run import Run
from certify.engines.common.work import MILLISECOND
from certify.engines.linear.integer.branching import PseudoCosts
from certify.engines.linear.integer.constants import LARGEST_SUM
from certify.engines.linear.integer.cut import Cut
from certify.engines.linear.integer.cuts import Cuts
from certify.engines.linear.integer.derived import DerivedRows
from certify.engines.linear.integer.diving import rounded
from certify.engines.linear.integer.heuristics import Heuristics
from certify.engines.linear.integer.node import PROPAGATION_WORK, Node
from certify.engines.linear.integer.presolve import tightened_rows
from certify.engines.linear.integer.program import Program
from certify.engines.linear.integer.tree import Tree
from formats.values.weight import HARD, Weight

ROUND_ROWS = 500  # violated rows that enter in one round
ROW_AGE = 3  # solutions after which a cut with no multiplier leaves
FIRST_PHASE = 15 * MILLISECOND  # of cutting. Each later phase may take twice as long as the last.
MOST_PHASES = 9
# The try of the tree that follows a phase takes this share of the phase's length. Many trees are
# small, so it takes at least LEAST_TRY.
SEARCH_SHARE = 0.7
LEAST_TRY = 100 * MILLISECOND
# A round of cuts, and a phase, is useful if it gains this share of what all cuts have gained.
USEFUL_ROUND = 0.02
USEFUL_PHASE = 0.015
STRONG_PHASE = 0.3  # after a phase that gains more, the tree is not tried yet
IDLE_ROUNDS = 3  # rounds in a row that are not useful, before a phase ends
NOISE = 1e-3  # a smaller gain may come from the perturbation of the prices
SHRUNK = 0.8  # when only this share of the columns is open, the rows are presolved again
FIRST_PROBING = MILLISECOND  # may go on failed literals at the start, while none is found
PROBING_SHARE = 0.15  # the same after each phase, as a share of its length
ENTRY_WORK = 400  # on the work clock, for each entry of a row that is replaced


class Closed(Exception):
    """The root's steps are a whole refutation."""


class Root:
    """Nobody knows beforehand whether more cuts will pay, or whether the tree is small already.

    So phases of cutting take turns with short tries of the tree, and both get longer each time.
    """

    def __init__(self, run: Run, program: Program) -> None:
        self.node = node = Node(run, program, program.matrix)
        self.derived = DerivedRows(node)
        node.proof, self.cited = self.derived.steps, node.cited
        self.cuts = Cuts(node, self.derived)
        self.heuristics = Heuristics(node, PseudoCosts(len(program.ranges)))
        self.uncut = 0.0  # the objective before any cut
        self.propagated_top: Weight = HARD  # that of the cutoff row which propagates

    def closes(self) -> bool:
        node = self.node
        try:
            self._start()
            self.uncut = node.simplex.objective
            work = max(FIRST_PHASE, (node.run.work - self.heuristics.started) // 2)
            for _ in range(MOST_PHASES):
                before = node.simplex.objective
                self._cut(node.run.work + work)
                for heuristic in self.heuristics.dive, self.heuristics.search_nearby:
                    if before == self.uncut or self.heuristics.is_due():
                        self._try(heuristic)
                self._probe(int(PROBING_SHARE * work))
                self._solve()
                if not self._has_gained(before, USEFUL_PHASE):
                    break
                if not self._has_gained(before, STRONG_PHASE):
                    self._try_tree(max(LEAST_TRY, int(SEARCH_SHARE * work)))
                work *= 2
        except Closed:
            return True
        node.simplex.drop_idle(1, node.first_droppable)
        return False

    def _start(self) -> None:
        node = self.node
        node.domain.index_rows(node.program.propagating)
        if not node.propagate():
            raise Closed
        self._rewrite(tightened_rows(node))
        self._probe(FIRST_PROBING)
        self.cuts.start_with_cliques()
        if not self.cuts.fix_failed():
            raise Closed
        self._solve()
        self._try(self.heuristics.dive)

    def _rewrite(self, cuts: dict[int, Cut]) -> None:
        """Puts these in the place of the rows with these indexes, and drops the fixed columns."""
        rows = {}
        for index, cut in cuts.items():
            self.node.run.spend(ENTRY_WORK * cut.length)
            rows[index] = cut.columns, cut.coefficients, cut.bound, self.derived.keep(cut)
        self.node.rewrite(rows)
        self.cuts.follow_rewrite()
        if not self.node.propagate():
            raise Closed

    def _propagate_cutoff(self) -> None:
        """After a better model: makes the bound on the cost a row, so that it narrows columns."""
        node, top = self.node, self.node.run.top
        if top is not HARD and top < self.propagated_top and abs(node.cutoff) < LARGEST_SUM / 2:
            self.propagated_top = top
            self._rewrite({node.program.cutoff_index: node.objective.cutoff_row(top)})

    def _probe(self, work: int) -> None:
        """Looks for failed literals, until so much work has found none."""
        node, prober = self.node, self.cuts.prober
        while True:
            node.poll()
            prober.sweep(node.domain.ticks + work // PROPAGATION_WORK)
            if not prober.failed:
                return
            if not self.cuts.fix_failed():
                raise Closed

    def _has_gained(self, before: float, share: float) -> bool:
        now = self.node.simplex.objective
        return now - before > share * min(now - self.uncut, self.node.cutoff - before) + NOISE

    def _try(self, heuristic: Callable[[], object]) -> None:
        self.heuristics.attempt(heuristic)
        self._solve()

    def _try_tree(self, work: int) -> None:
        if Tree(self.node, self.heuristics.costs).attempt(work, self.derived.next_number):
            raise Closed
        self._solve()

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
            # Rounding a large solution is slow, and a whole one is most often a model as it is.
            is_whole = not (simplex.fractions or node.program.unlinked)
            if not (is_whole and node.offer(list(map(round, simplex.point)))):
                node.offer(rounded(simplex))
            if node.dual_closes() or not node.fix_by_costs():
                raise Closed
            self._propagate_cutoff()
            if simplex.count_open() < SHRUNK * simplex.width:
                self._rewrite(tightened_rows(node))
                node.rebuild(simplex.rows_in_use(), simplex.rows_waiting())
            elif not simplex.is_cut_off():
                return

    def _cut(self, deadline: int) -> None:
        node, idle_rounds = self.node, 0
        while idle_rounds < IDLE_ROUNDS and node.run.work < deadline:
            before = node.simplex.objective
            if not node.simplex.fractions or not (self.cuts.separate() or self.cuts.prober.failed):
                return
            if not self.cuts.fix_failed():
                raise Closed
            self._solve()
            idle_rounds = 0 if self._has_gained(before, USEFUL_ROUND) else idle_rounds + 1
            if node.simplex.drop_idle(ROW_AGE, node.first_droppable):
                self._solve()
