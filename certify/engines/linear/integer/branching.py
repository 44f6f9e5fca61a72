# cython: boundscheck=False, cdivision=True
"""Reliability branching: pseudo-costs, with strong branching on columns that have few yet."""

from certify.engines.linear.integer.simplex import Simplex, nearest
from certify.engines.linear.lp.constants import CUT_OFF, INFEASIBLE, NO_LIMIT
from certify.engines.linear.lp.sparse import doubles
from formats.quick_typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from certify.engines.linear.integer.node import Node

SLIGHT = 1e-6
RELIABLE = 3  # observations in each direction, after which a column is no longer tried
LOOKAHEAD = 6  # columns that are tried in vain before the best one so far is taken
TRIAL_ITERATIONS = 40  # of the simplex method, for each direction
TRIAL_SHARE = 0.4  # of the tree's work
FIRST_TRIAL_WORK = 50_000_000  # on the work clock, on top of that share
# A column with more values is often an amount that follows from the choices, like a flow.
WIDE = 4
WIDE_SHARE = 0.05  # of the mean pseudo-cost, is assumed for a wide column that has none yet


class Branch(NamedTuple):
    """The first child lowers `end` to `limit`. The solution is `distance` beyond that limit."""

    end: int
    limit: int
    distance: float

    def opposite(self) -> "Branch":
        return Branch(self.end ^ 1, -self.limit - 1, 1 - self.distance)


class PseudoCosts:
    """An end's pseudo-cost is the objective's mean rise for each unit by which the end is moved.

    Where the objective does not rise, the bounds that propagation then narrowed decide instead.
    """

    def __init__(self, columns: int) -> None:
        self.rises, self.counts = doubles(2 * columns), doubles(2 * columns)
        self.inferences = doubles(2 * columns)
        self.total_rise, self.total_count = doubles(2, SLIGHT), doubles(2, 1.0)  # by side

    def observe(self, end: int, distance: float, rise: float, inferences: float) -> None:
        if distance > SLIGHT:
            cost = max(0.0, rise) / max(distance, 0.01)
            if cost == NO_LIMIT:
                cost = 10 * max(self.mean(end & 1), self.expected(end, 1.0))
            self.rises[end] += cost
            self.counts[end] += 1
            self.inferences[end] += inferences
            self.total_rise[end & 1] += cost
            self.total_count[end & 1] += 1

    def mean(self, side: int) -> float:
        return self.total_rise[side] / self.total_count[side]

    def expected(self, end: int, share: float) -> float:
        """An end that was never moved gets this share of the mean."""
        count = self.counts[end]
        return self.rises[end] / count if count else share * self.mean(end & 1)

    def score(self, column: int, down: float, up: float) -> float:
        """For a column whose children rise by so much."""
        floor = SLIGHT + 1e-3 * (self.mean(0) + self.mean(1))
        down += floor * (1 + 0.01 * self._inferences(2 * column))
        return down * (up + floor * (1 + 0.01 * self._inferences(2 * column + 1)))

    def _inferences(self, end: int) -> float:
        return self.inferences[end] / max(self.counts[end], 1.0)


class Brancher:
    def __init__(self, node: "Node", costs: PseudoCosts) -> None:
        self.node, self.domain, self.costs = node, node.domain, costs
        self.started, self.trial_work = node.run.work, 0
        self.down = self.up = 0.0  # the rises of the column that was looked at last

    def choose(self, simplex: Simplex) -> Branch | None:
        """Among the fractional columns. The child that is likelier to hold a good model is first.

        A child that looks closed goes first too, since the other then needs no scope of its own.
        """
        best, chosen, in_vain, basis = -1.0, None, 0, None
        objective, costs = simplex.objective, self.costs
        for _, column in self._candidates(simplex):
            value = simplex.point[column]
            floor = nearest(value - 0.5)
            self._estimate(column, value - floor)
            observed = min(costs.counts[2 * column], costs.counts[2 * column + 1])
            if observed < RELIABLE and self._may_try():
                basis = basis or simplex.save()
                self.down = self._try(simplex, 2 * column, floor, objective, basis)
                if self.down == NO_LIMIT:
                    return Branch(2 * column, floor, value - floor)
                self.up = self._try(simplex, 2 * column + 1, -floor - 1, objective, basis)
                if self.up == NO_LIMIT:
                    return Branch(2 * column, floor, value - floor).opposite()
            if (score := costs.score(column, self.down, self.up)) > best:
                best, in_vain, chosen = score, 0, Branch(2 * column, floor, value - floor)
                chosen = chosen if self.down < self.up else chosen.opposite()
            elif (in_vain := in_vain + 1) == LOOKAHEAD:
                break
        return chosen

    def _candidates(self, simplex: Simplex) -> list[tuple[float, int]]:
        found, limits = [], self.domain.limits
        for place in range(simplex.fractional.size):
            column = simplex.fractional.items[place]
            value = simplex.point[column]
            if -limits[2 * column + 1] < value < limits[2 * column]:
                self._estimate(column, value - nearest(value - 0.5))
                found.append((-self.costs.score(column, self.down, self.up), column))
        found.sort()
        return found

    def _estimate(self, column: int, fraction: float) -> None:
        share = WIDE_SHARE if self.domain.width(column) > WIDE else 1.0
        self.down = fraction * self.costs.expected(2 * column, share)
        self.up = (1 - fraction) * self.costs.expected(2 * column + 1, share)

    def _may_try(self) -> bool:
        allowed: float = FIRST_TRIAL_WORK + TRIAL_SHARE * (self.node.run.work - self.started)
        return self.trial_work < allowed

    def _try(self, simplex: Simplex, end: int, limit: int, objective: float, basis: Any) -> float:
        """How far the objective rises in this child, or infinity if the child looks closed."""
        node, domain, work, cutoff = self.node, self.domain, self.node.run.work, self.node.cutoff
        domain.open_level()
        try:
            ending, changes = INFEASIBLE, domain.trail.size
            if domain.tighten(end, limit) and domain.propagate():
                ending = simplex.solve(cutoff, TRIAL_ITERATIONS, node.poll)
                simplex.restore(basis)
            changes = domain.trail.size - changes
        finally:
            domain.backtrack(domain.levels.size - 1)
        node.count_work()
        self.trial_work += node.run.work - work
        is_closed = ending in (INFEASIBLE, CUT_OFF)
        rise = (cutoff if is_closed else simplex.objective) - objective
        value = simplex.point[end >> 1]
        self.costs.observe(end, (-value if end & 1 else value) - limit, rise, changes)
        return NO_LIMIT if is_closed else max(0.0, rise)
