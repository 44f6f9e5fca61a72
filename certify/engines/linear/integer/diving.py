# cython: boundscheck=False, cdivision=True
"""Rounding a solution of the linear program: all at once, or one column after another."""

from certify.engines.common.arrays import longs
from certify.engines.common.vector import Vector
from certify.engines.linear.integer.branching import PseudoCosts
from certify.engines.linear.integer.constants import TOLERANCE
from certify.engines.linear.integer.simplex import Simplex, nearest
from certify.engines.linear.lp.constants import NO_LIMIT, SOLVED
from formats.quick_typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from certify.engines.linear.integer.node import Node

DIVE_ROWS = 100  # violated rows that enter after each step of a dive
DIVE_STEPS = 2000  # with an open end, a dive could go on for ever
# The rules by which a dive picks a column and a direction.
UPWARDS, NEAREST, GUIDED, CHEAPEST = range(4)


def rounded(simplex: Simplex) -> list[int] | None:
    """Rounds the surest columns first, and lets propagation decide what they force.

    Wide columns go last, since they are often amounts that the others determine.
    """
    domain, order, wishes = simplex.domain, Vector(), longs(simplex.domain.columns)
    for is_wide in range(2):
        doubtful, lowest = [], Vector()
        for column in range(domain.columns):
            value = simplex.point[column]
            wishes[column] = nearest(value)
            if domain.width(column) == 0 or (domain.width(column) > 1) != is_wide:
                continue
            if abs(value - wishes[column]) > TOLERANCE:
                doubtful.append((abs(value - wishes[column]), column))
            elif wishes[column] > -domain.limits[2 * column + 1]:
                order.push(column)
            else:
                lowest.push(column)
        for place in range(lowest.size):
            order.push(lowest.items[place])
        for _, column in sorted(doubtful):
            order.push(column)
    return domain.complete(order, wishes)


def agreed_columns(simplex: Simplex, point: Any, model: list[int] | None) -> list[tuple[int, int]]:
    """The columns whose value is whole and is the model's too, if there is one, with that value."""
    found = []
    for place in range(simplex.columns.size):
        column = simplex.columns.items[place]
        value = nearest(point[column])
        is_whole = abs(point[column] - value) <= TOLERANCE
        if is_whole and (model is None or (column < len(model) and model[column] == value)):
            found.append((column, value))
    return found


class Diver:
    """Nothing that a dive does is written, and all is undone but the linear program's solution."""

    def __init__(self, node: "Node", costs: PseudoCosts) -> None:
        self.node, self.domain, self.costs = node, node.domain, costs
        self.state = node.run.seed % 65521 + 1  # of the random numbers
        self.model: list[int] = []

    def dive(self, rule: int, noise: float) -> None:
        node, domain, simplex = self.node, self.domain, self.node.simplex
        level, basis = domain.levels.size, simplex.save()
        self.model = list(node.run.model or ()) if rule == GUIDED else []
        try:
            for _ in range(DIVE_STEPS):
                if not simplex.fractional.size:
                    break
                node.poll()
                end = self._choice(simplex, rule, noise)
                value = simplex.point[end >> 1]
                limit = nearest((-value if end & 1 else value) - 0.5)
                went_on = self._descend(simplex, end, limit)
                if not went_on and not self._descend(simplex, end ^ 1, -limit - 1):
                    return
            node.offer(rounded(simplex))
        finally:
            domain.backtrack(level)
            simplex.restore(basis)

    def _choice(self, simplex: Simplex, rule: int, noise: float) -> int:
        """The end to move. A column of two values goes before any other."""
        best, least = 0, NO_LIMIT
        for place in range(simplex.fractional.size):
            column = simplex.fractional.items[place]
            value = simplex.point[column]
            fraction = value - nearest(value - 0.5)
            # Rounding up decides most where the rows are sums of choices.
            is_up = rule == UPWARDS or fraction > 0.5
            if column < len(self.model):
                is_up = self.model[column] > value
            doubt = 1 - fraction if is_up else fraction
            if rule == CHEAPEST:
                down = fraction * self.costs.expected(2 * column, 1.0) + 1e-9
                up = (1 - fraction) * self.costs.expected(2 * column + 1, 1.0) + 1e-9
                is_up = fraction > 0.7 or (fraction > 0.3 and up < down)
                doubt = (up if is_up else down) / (up + down)
            self.state = self.state * 48271 % 2147483647
            doubt += noise * self.state / 2147483647.0 + 2 * (self.domain.width(column) > 1)
            if doubt < least:
                best, least = 2 * column + is_up, doubt
        return best

    def _descend(self, simplex: Simplex, end: int, limit: int) -> bool:
        node, domain = self.node, self.domain
        domain.open_level()
        solved = domain.tighten(end, limit) and domain.propagate()
        for _ in range(2):
            solved = solved and simplex.solve(node.cutoff, NO_LIMIT, node.poll) == SOLVED
            if solved:
                simplex.fetch()
            if not (solved and node.needs_more_rows() and simplex.add_violated(DIVE_ROWS)):
                break
        if not solved:
            domain.backtrack(domain.levels.size - 1)
        return solved
