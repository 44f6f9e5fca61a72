"""Models from the linear program's solutions: by diving, and by searching smaller programs."""

from collections.abc import Callable

from certify.engines.common.work import MILLISECOND, SECOND
from certify.engines.linear.integer import diving
from certify.engines.linear.integer.branching import PseudoCosts
from certify.engines.linear.integer.node import Node
from certify.engines.linear.integer.tree import Tree

SHARE = 0.4  # of the engine's work, for the heuristics while they keep finding models
FAILURE_DECAY = 0.85  # what each failure leaves of that share
LEAST_SHARE = 0.08
NOISE = 0.3  # added at random to how doubtful a rounding is, in every dive but the first
LEAST_FIXED = 0.3  # the share of the open columns that a neighbourhood must fix
# A neighbourhood is searched for this share of the work so far, or for the least work given here.
NEARBY_SHARE = 0.1
NEARBY_WORK = 10 * MILLISECOND
# HiGHS is slow to load and to start, so it joins only a long run, or one that finds no model.
HIGHS_AFTER = 5 * SECOND
HIGHS_AFTER_WITH_NO_MODEL = SECOND // 2
FIRST_NODES = 50  # for HiGHS. Each try of the whole program has twice as many as the last.


class Heuristics:
    """Takes the methods in turn, while they stay within their share of the work."""

    def __init__(self, node: Node, costs: PseudoCosts) -> None:
        self.node, self.costs = node, costs
        self.diver = diving.Diver(node, costs)
        self.started = node.run.work
        self.spent = self.turn = self.dives = 0
        self.share = SHARE
        self.whole_nodes = FIRST_NODES
        self.exhausted = False  # HiGHS holds that no model is better

    def is_due(self) -> bool:
        return not self.exhausted and self.spent <= self.share * (self.node.run.work - self.started)

    def try_next(self) -> None:
        """It leaves the linear program's solution changed."""
        methods: list[Callable[[], object]] = [self.dive, self.dive, self.search_nearby] * 4
        methods.append(self.ask_highs)
        self.attempt(methods[self.turn % len(methods)])
        self.turn += 1

    def attempt(self, method: Callable[[], object]) -> None:
        run = self.node.run
        self.node.count_work()
        work, cost = run.work, run.cost
        try:
            method()
        finally:
            self.node.count_work()
            self.spent += run.work - work
        self.share = SHARE if run.cost < cost else max(LEAST_SHARE, FAILURE_DECAY * self.share)

    def dive(self) -> None:
        rules = diving.UPWARDS, diving.GUIDED, diving.CHEAPEST, diving.UPWARDS, diving.NEAREST
        self.diver.dive(rules[self.dives % len(rules)], NOISE if self.dives else 0.0)
        self.dives += 1

    def search_nearby(self) -> None:
        """RINS fixes the columns on which the solution agrees with the best model.

        With no model, or if that fixes too few, RENS fixes all whose value is whole.
        """
        if part := self._neighbourhood():
            work = max(NEARBY_WORK, int(NEARBY_SHARE * (self.node.run.work - self.started)))
            Tree(part, self.costs).attempt(work, 0)

    def _neighbourhood(self) -> Node | None:
        node, simplex, model = self.node, self.node.root_simplex, self.node.run.model
        for guide in [list(model), None] if model is not None else [None]:
            agreed = diving.agreed_columns(simplex, node.simplex.point, guide)
            if len(agreed) >= LEAST_FIXED * simplex.width:
                return node.restricted(agreed)
        return None

    def ask_highs(self) -> None:
        run = self.node.run
        if run.work - self.started > (HIGHS_AFTER if run.model else HIGHS_AFTER_WITH_NO_MODEL):
            from certify.engines.linear.integer.submip import solve_within

            if whole := self.node.restricted([]):
                self.exhausted = solve_within(whole, self.whole_nodes)
                self.whole_nodes *= 2
