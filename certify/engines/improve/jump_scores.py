# cython: boundscheck=False, cdivision=True
"""An assignment with the slack of each row, and for each variable a move and its score.

As in Feasibility Jump, a variable has one candidate value at a time, its *target*. Its score is the
amount by which moving there would lower the sum of the rows' shortfalls times their penalties.
"""

from array import array
from collections.abc import Sequence

from certify.engines.common.arrays import ints
from certify.engines.improve.pools import Pool
from certify.engines.improve.row_table import RowTable, floats

TINY = 1e-7  # A score or a shortfall below this is taken for an error of rounding.
NO_MODEL = float("inf")


class JumpScores:
    """`RowTable` explains the cells. Variable v has `cells[first_use[v]:first_use[v + 1]]`."""

    def __init__(self, table: RowTable) -> None:
        self.variables, self.rows = len(table.lows), len(table.bounds)
        self.low, self.high = array("i", [*table.lows, 0]), array("i", [*table.highs, 0])
        self.bound, self.scale = floats(table.bounds), floats(table.scales)
        self.price, self.slope = floats(table.prices), floats(table.slopes)
        self.first_cell = array("i", table.first_cell)
        self.first_jump = array("i", table.first_jump)
        self.variable = array("i", [*table.variables, 0])
        self.threshold, self.height = array("i", [*table.thresholds, 0]), floats(table.heights)
        self.row, self.cells = ints(len(table.variables)), ints(len(table.variables))
        self.first_use = ints(self.variables + 2)
        self.slack, self.penalty = floats([0] * self.rows), floats([0] * self.rows)
        # For each row, the most that one move can change it by. No more slack than this matters.
        self.reach = floats([0] * self.rows)
        self.change = floats([0] * len(table.variables))  # By cell, what the move would add.
        self.value, self.target = ints(self.variables), ints(self.variables)
        self.score = floats([0] * self.variables)
        self.promising = Pool(self.variables)  # It has every variable with a positive score.
        self.missed_hard, self.missed_soft = Pool(self.rows), Pool(self.rows)
        self.cost, self.best_cost = 0.0, NO_MODEL
        self.best = ints(self.variables)
        self.moved = Pool(self.variables)  # The variables whose value may differ from `best`.
        self.work = 0  # In steps, which are about one visit to a cell each.
        self._index()

    def _index(self) -> None:
        for cell in range(self.first_cell[self.rows]):
            self.first_use[self.variable[cell] + 2] += 1
        for variable in range(self.variables):
            self.first_use[variable + 2] += self.first_use[variable + 1]
            self.value[variable] = min(max(0, self.low[variable]), self.high[variable])
        for row in range(self.rows):
            for cell in range(self.first_cell[row], self.first_cell[row + 1]):
                variable = self.variable[cell]
                self.row[cell], self.cells[self.first_use[variable + 1]] = row, cell
                self.first_use[variable + 1] += 1
                reach = abs(self.slope[cell]) * (self.high[variable] - self.low[variable])
                for jump in range(self.first_jump[cell], self.first_jump[cell + 1]):
                    reach += abs(self.height[jump])
                self.reach[row] = max(self.reach[row], reach)

    def take(self, model: Sequence[int]) -> int:
        """Makes this the assignment. Call `recount` before the next move."""
        for variable in range(self.variables):
            self.value[variable] = model[variable]
        return 0

    def best_model(self) -> "array[int]":
        return array("i", bytes(self.best)[: 4 * self.variables])

    def recount(self) -> None:
        """Computes everything afresh from the values and the penalties, and forgets the best."""
        self.missed_hard.clear()
        self.missed_soft.clear()
        self.cost, self.best_cost = 0.0, NO_MODEL
        for row in range(self.rows):
            slack = -self.bound[row]
            for cell in range(self.first_cell[row], self.first_cell[row + 1]):
                slack += self.term(cell, self.value[self.variable[cell]])
            self.slack[row] = 0
            self._set_slack(row, slack)
        for variable in range(self.variables):
            self.moved.add(variable)
            self.aim(variable, self.value[variable])
        self._keep_if_best()

    def term(self, cell: int, value: int) -> float:
        total = self.slope[cell] * value
        for jump in range(self.first_jump[cell], self.first_jump[cell + 1]):
            if value >= self.threshold[jump]:
                total += self.height[jump]
        return total

    def gain(self, variable: int, target: int) -> float:
        """The score that the variable would have with this target."""
        total, value = 0.0, self.value[variable]
        for use in range(self.first_use[variable], self.first_use[variable + 1]):
            cell = self.cells[use]
            change, row = self.term(cell, target) - self.term(cell, value), self.row[cell]
            total += self.penalty[row] * _relief(self.slack[row], change)
        self.work += 2 + 2 * (self.first_use[variable + 1] - self.first_use[variable])
        return total

    def aim(self, variable: int, target: int) -> None:
        total, value = 0.0, self.value[variable]
        for use in range(self.first_use[variable], self.first_use[variable + 1]):
            cell = self.cells[use]
            self.change[cell], row = (
                self.term(cell, target) - self.term(cell, value),
                self.row[cell],
            )
            total += self.penalty[row] * _relief(self.slack[row], self.change[cell])
        self.work += 2 + 2 * (self.first_use[variable + 1] - self.first_use[variable])
        self.target[variable], self.score[variable] = target, 0
        self._credit(variable, total)

    def move(self, variable: int) -> None:
        """Gives the variable its target value. The caller must then `aim` it again."""
        for use in range(self.first_use[variable], self.first_use[variable + 1]):
            row = self.row[self.cells[use]]
            before, penalty = self.slack[row], self.penalty[row]
            after, reach = before + self.change[self.cells[use]], self.reach[row]
            self._set_slack(row, after)
            self.work += 3
            if before == after or min(before, after) >= reach or max(before, after) <= -reach:
                continue
            self.work += self.first_cell[row + 1] - self.first_cell[row]
            for cell in range(self.first_cell[row], self.first_cell[row + 1]):
                difference = _relief(after, self.change[cell]) - _relief(before, self.change[cell])
                if difference != 0:
                    self._credit(self.variable[cell], penalty * difference)
        self.value[variable] = self.target[variable]
        self.moved.add(variable)
        self._keep_if_best()

    def raise_penalty(self, row: int, amount: float) -> None:
        self.penalty[row] += amount
        self.work += 1 + self.first_cell[row + 1] - self.first_cell[row]
        for cell in range(self.first_cell[row], self.first_cell[row + 1]):
            self._credit(self.variable[cell], amount * _relief(self.slack[row], self.change[cell]))

    def _credit(self, variable: int, amount: float) -> None:
        self.score[variable] += amount
        if self.score[variable] > TINY and self.promising.place[variable] < 0:
            self.promising.add(variable)

    def _set_slack(self, row: int, slack: float) -> None:
        self.cost += self.price[row] * (min(self.slack[row], 0.0) - min(slack, 0.0))
        if (slack < -TINY) != (self.slack[row] < -TINY):
            missed = self.missed_soft if self.price[row] > 0 else self.missed_hard
            if slack < -TINY:
                missed.add(row)
            else:
                missed.remove(row)
        self.slack[row] = slack

    def _keep_if_best(self) -> None:
        if self.missed_hard.size == 0 and self.cost < self.best_cost - TINY:
            self.best_cost = self.cost
            for place in range(self.moved.size):
                self.best[self.moved.items[place]] = self.value[self.moved.items[place]]
            self.moved.clear()


def _relief(slack: float, change: float) -> float:
    """How much this change lowers the shortfall of a row that has this slack."""
    return min(slack + change, 0.0) - min(slack, 0.0)
