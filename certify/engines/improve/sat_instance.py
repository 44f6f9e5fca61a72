# cython: boundscheck=False, cdivision=True
"""A formula in the SAT solver: hard clauses, and literals that have a price."""

from array import array

from certify.engines.common.order import OrderEncoding
from certify.engines.common.sat.solver import Solver
from certify.engines.common.vector import Vector


class SatInstance:
    """A SAT solver loaded with a formula, whose soft clauses have become prices on literals.

    A soft clause of several literals gains a relaxation atom, which must be true where the clause
    is false. The literal `strict` has the price 1 and is in no clause. Assuming it uses up one unit
    of the cost limit, and so asks for a strictly cheaper model.
    """

    def __init__(self, order: OrderEncoding, weights: "array[int]") -> None:
        self.order = order
        self.solver = Solver()
        self.clause = Vector()
        self.relaxed = Vector()  # For each relaxation atom, the index of its soft clause.
        self._load(weights)

    def _load(self, weights: "array[int]") -> int:
        order, clause, atoms = self.order, self.clause, self.order.atoms + 1
        for index in range(order.count):
            atoms += weights[index] > 0 and order.starts[index + 1] > order.starts[index] + 1
        self.solver.reserve(atoms)
        self.solver.arena.expect(order.count, order.starts[order.count] + atoms)
        self.strict = 2 * atoms
        prices = {self.strict: 1}
        for atom in order.ladder():
            clause.push(2 * atom + 1)
            clause.push(2 * atom - 2)
            self._add()
        for index in range(order.count):
            for place in range(order.starts[index], order.starts[index + 1]):
                clause.push(2 * abs(order.literals[place]) + (order.literals[place] < 0))
            if weights[index] > 0 and clause.size == 1:
                false = clause.pop() ^ 1
                prices[false] = prices.get(false, 0) + weights[index]
                continue
            if weights[index] > 0:
                self.relaxed.push(index)
                clause.push(2 * (order.atoms + self.relaxed.size))
                prices[2 * (order.atoms + self.relaxed.size)] = weights[index]
            self._add()
        # If both literals of an atom have a price, every model bears the lower one, so only the
        # difference is kept.
        net = {each: price - prices.get(each ^ 1, 0) for each, price in prices.items()}
        self.solver.set_prices({each: price for each, price in net.items() if price > 0})
        return self.solver.start()

    def _add(self) -> int:
        self.solver.load(self.clause, 0)
        self.clause.size = 0
        return 0

    def needs_relaxing(self, atom: int) -> bool:
        """Whether the phases falsify the soft clause that this atom stands for."""
        order = self.order
        index = self.relaxed.items[atom - order.atoms - 1]
        for place in range(order.starts[index], order.starts[index + 1]):
            if self.solver.phase[abs(order.literals[place])] == (order.literals[place] < 0):
                return False
        return True
