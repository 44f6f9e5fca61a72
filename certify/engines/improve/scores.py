# cython: boundscheck=False, cdivision=True
"""A whole assignment, and what each move of one variable to another value would cost.

Variables are those with atoms, counted from 0. A variable's values fall into *cells*, between its
thresholds. A clause has a *part* for each of its variables: the cells on which it is false.
"""

from array import array
from collections.abc import Sequence

from certify.engines.common.arrays import ints, longs
from certify.engines.common.order import OrderEncoding
from certify.engines.improve.pools import Pool

NO_MODEL = 1 << 62


class Edges:
    """An index from each cell to the parts that have their low end, or their high end, there.

    An entry is three integers: the clause, the part, and the cell at the part's other end.
    """

    def __init__(self, cells: int) -> None:
        self.begin = ints(cells + 2)
        self.entries = ints(1)

    def lay_out(self) -> int:
        """Allocates the entries. Call it with each cell's number of parts in `begin[cell + 2]`."""
        for cell in range(2, len(self.begin)):
            self.begin[cell] += self.begin[cell - 1]
        self.entries = ints(3 * self.begin[len(self.begin) - 1])
        return 0

    def add(self, cell: int, clause: int, part: int, other_end: int) -> None:
        place = 3 * self.begin[cell + 1]
        self.begin[cell + 1] += 1
        self.entries[place], self.entries[place + 1] = clause, part
        self.entries[place + 2] = other_end


class MoveScores:
    """The current assignment of a local search, with incrementally updated scores for all moves.

    `cell[variable]` is the variable's current cell. A clause's `weight` is its true cost, and its
    `penalty` is what the search currently charges for it. `load[cell]` sums the penalties of the
    variable's clauses that would be false if it moved to that cell, so the gain of a move is the
    difference of two loads.
    """

    def __init__(self, order: OrderEncoding, weights: "array[int]") -> None:
        self.order = order
        self.weight = weights
        self.clauses = self.order.count
        self.variables = 0
        self.source = ints(self.order.atoms)  # For each variable, its number in the formula.
        self.first_cell = ints(self.order.atoms + 1)
        self._find_parts()
        cells = self.first_cell[self.variables]
        self.lows, self.highs = Edges(cells), Edges(cells)
        self._index_parts()
        self.cell, self.best_cell = ints(self.variables), ints(self.variables)
        self.load, self.penalty = longs(cells), longs(self.clauses)
        self.true_count = ints(self.clauses)
        # For each clause, the XOR of its true parts. If only one part is true, this is that part.
        self.true_parts = ints(self.clauses)
        self.false_hard, self.false_soft = Pool(self.clauses), Pool(self.clauses)
        # Holds at least every variable that has an improving move.
        self.promising = Pool(self.variables)
        # Holds at least every variable that is not at its cell in the best model.
        self.unsaved = Pool(self.variables)
        self.cost, self.best_cost = 0, NO_MODEL
        self.work = 0
        for variable in range(self.variables):
            self.cell[variable] = self.best_cell[variable] = self.first_cell[variable]

    def _find_parts(self) -> int:
        order = self.order
        owner = ints(order.atoms + 1)  # the cell from atom a upwards is a + owner[a]
        for atom in range(1, order.atoms + 1):
            if order.variables[atom] != order.variables[atom - 1]:
                self.source[self.variables] = order.variables[atom]
                self.variables += 1
            owner[atom] = self.variables - 1
            self.first_cell[self.variables] = atom + self.variables
        size = order.starts[order.count]
        self.first_part = ints(self.clauses + 1)
        self.variable, self.low, self.high = ints(size), ints(size), ints(size)
        part = -1
        for clause in range(self.clauses):
            for place in range(order.starts[clause], order.starts[clause + 1]):
                atom = abs(order.literals[place])
                variable = owner[atom]
                if place == order.starts[clause] or variable != self.variable[part]:
                    part += 1
                    self.variable[part] = variable
                    self.low[part] = self.first_cell[variable]
                    self.high[part] = self.first_cell[variable + 1] - 1
                if order.literals[place] < 0:
                    self.low[part] = atom + variable
                else:
                    self.high[part] = atom + variable - 1
            self.first_part[clause + 1] = part + 1
        return 0

    def _index_parts(self) -> int:
        for part in range(self.first_part[self.clauses]):
            self.lows.begin[self.low[part] + 2] += 1
            self.highs.begin[self.high[part] + 2] += 1
        self.lows.lay_out()
        self.highs.lay_out()
        for clause in range(self.clauses):
            for part in range(self.first_part[clause], self.first_part[clause + 1]):
                self.lows.add(self.low[part], clause, part, self.high[part])
                self.highs.add(self.high[part], clause, part, self.low[part])
        return 0

    def weights(self) -> list[int]:
        return memoryview(self.weight).tolist()

    def take_best(self, model: Sequence[int]) -> int:
        """Makes a feasible model the best and the current one. Call `recount` next."""
        for variable in range(self.variables):
            source = self.source[variable]
            self.cell[variable] = self.order.last_true(source, model[source - 1]) + variable
            self.best_cell[variable] = self.cell[variable]
        self.best_cost = NO_MODEL
        return 0

    def best_model(self) -> "array[int]":
        model = self.order.lowest_values()
        for variable in range(self.variables):
            if self.best_cell[variable] > self.first_cell[variable]:
                atom = self.best_cell[variable] - variable
                model[self.source[variable] - 1] = self.order.bounds[atom]
        return model

    def recount(self) -> int:
        """Recomputes the loads, counts and cost from `cell` and `penalty`."""
        for cell in range(len(self.load)):
            self.load[cell] = 0
        self.false_hard.clear()
        self.false_soft.clear()
        self.cost = 0
        for clause in range(self.clauses):
            self.true_count[clause] = self.true_parts[clause] = 0
            for part in range(self.first_part[clause], self.first_part[clause + 1]):
                if not self.low[part] <= self.cell[self.variable[part]] <= self.high[part]:
                    self.true_count[clause] += 1
                    self.true_parts[clause] ^= part
            if self.true_count[clause] == 0:
                self._falsify(clause, -1)
            elif self.true_count[clause] == 1:
                self._spread(self.true_parts[clause], self.penalty[clause])
        for variable in range(self.variables):
            self.promising.add(variable)
            self.unsaved.add(variable)
        self.work += self.first_part[self.clauses]
        self._keep_if_best()
        return 0

    def move(self, variable: int, target: int) -> None:
        origin = self.cell[variable]
        self.cell[variable] = target
        if origin < target:
            self._cross(self.highs, origin, target, 0, origin, True)
            self._cross(self.lows, origin + 1, target + 1, target, len(self.load), False)
        else:
            self._cross(self.lows, target + 1, origin + 1, origin, len(self.load), True)
            self._cross(self.highs, target, origin, 0, target, False)
        self.promising.add(variable)
        self.unsaved.add(variable)
        self._keep_if_best()

    def _cross(
        self, edges: Edges, first: int, end: int, least: int, most: int, leaving: bool
    ) -> None:
        """Updates the clauses whose parts a moving variable leaves, or enters if not `leaving`.

        Those are the parts with one end in the cells `first:end`, and the other between `least` and
        `most` inclusive. Leaving a part makes it true.
        """
        self.work += 4 + edges.begin[end] - edges.begin[first]
        for entry in range(edges.begin[first], edges.begin[end]):
            if least <= edges.entries[3 * entry + 2] <= most:
                clause, part = edges.entries[3 * entry], edges.entries[3 * entry + 1]
                if leaving:
                    if self.true_count[clause] == 0:
                        self._satisfy(clause, part)
                    elif self.true_count[clause] == 1:
                        self._spread(self.true_parts[clause], -self.penalty[clause])
                    self.true_count[clause] += 1
                    self.true_parts[clause] ^= part
                else:
                    self.true_count[clause] -= 1
                    self.true_parts[clause] ^= part
                    if self.true_count[clause] == 0:
                        self._falsify(clause, part)
                    elif self.true_count[clause] == 1:
                        self._spread(self.true_parts[clause], self.penalty[clause])

    def raise_penalty(self, clause: int, change: int) -> None:
        """Raises the penalty of a clause, which must be false now."""
        self.penalty[clause] += change
        self._spread_all(clause, -1, change)

    def best_move(self, variable: int, turn: int) -> int:
        """The other cell with the least load. `turn` breaks ties."""
        first, here = self.first_cell[variable], self.cell[variable]
        count = self.first_cell[variable + 1] - first
        if count == 2:
            return 2 * first + 1 - here
        best, start = -1, first + turn % count
        for cell in range(first, first + count):
            if cell != here and (
                best < 0 or self.load[cell] - (best < start <= cell) < self.load[best]
            ):
                best = cell
        self.work += count >> 1
        return best

    def _falsify(self, clause: int, moved: int) -> None:
        if self.weight[clause] < 0:
            self.false_hard.add(clause)
        else:
            self.false_soft.add(clause)
            self.cost += self.weight[clause]
        self._spread_all(clause, moved, self.penalty[clause])

    def _satisfy(self, clause: int, moved: int) -> None:
        if self.weight[clause] < 0:
            self.false_hard.remove(clause)
        else:
            self.false_soft.remove(clause)
            self.cost -= self.weight[clause]
        self._spread_all(clause, moved, -self.penalty[clause])

    def _spread_all(self, clause: int, skipped: int, change: int) -> None:
        for part in range(self.first_part[clause], self.first_part[clause + 1]):
            if part != skipped:
                self._spread(part, change)

    def _spread(self, part: int, change: int) -> None:
        """Adds `change` to the load of each cell of a part, and notes if a move may now gain."""
        variable, low, high = self.variable[part], self.low[part], self.high[part]
        for cell in range(low, high + 1):
            self.load[cell] += change
        self.work += 2 + ((high - low) >> 2)
        first, here = self.first_cell[variable], self.cell[variable]
        if (low <= here <= high) == (change > 0) and (
            self.first_cell[variable + 1] > first + 2
            or self.load[here] > self.load[2 * first + 1 - here]
        ):
            self.promising.add(variable)

    def _keep_if_best(self) -> None:
        if self.cost < self.best_cost and self.false_hard.size == 0:
            self.best_cost = self.cost
            for place in range(self.unsaved.size):
                variable = self.unsaved.items[place]
                self.best_cell[variable] = self.cell[variable]
            self.unsaved.clear()
