# cython: boundscheck=False, cdivision=True
"""A formula as a 0/1 program: hard rows, and a price on each atom.

A soft clause of several variables is relaxed: it becomes a hard row with an atom of its own.
Prices are rounded down by `shift` bits where they are too large for machine integers.
"""

from collections.abc import Iterable

from certify.engines.common.arrays import longs
from certify.engines.common.order import OrderEncoding
from certify.engines.common.vector import Vector
from certify.engines.common.writer import SoftTerms, StepWriter
from certify.engines.linear.constants import LADDER
from certify.engines.linear.rows import Rows
from formats.values.weight import HARD, Weight

# The total soft weight, after the shift and times the denominator, must fit in this many bits.
TOTAL_BITS = 56
DENOMINATOR_BITS = 16  # the most binary places to which a multiplier is rounded
# A span of soft clauses may pass over hard ones. Consecutive soft clauses in it have numbers at
# most this far apart.
SPAN_GAP = 8


class Program:
    """The rows and the objective of the 0/1 program, and their numbers in the certificate.

    The objective is `constant` plus `prices[a]` for each true atom a. The rows are first those of
    the order encoding (`ladders` of them), then the clauses (up to index `clauses`), then the cuts.
    """

    def __init__(self, order: OrderEncoding) -> None:
        formula = order.formula
        self.order = order
        bits = sum([weight for weight in formula.weights if weight is not HARD]).bit_length()
        self.shift = max(0, bits - TOTAL_BITS)
        self.denominator = 1 << min(DENOMINATOR_BITS, max(0, TOTAL_BITS - bits))
        self.rows = Rows()
        self.relaxed: list[int] = []  # the input clause of each relaxation atom
        self.prices = longs(self.order.atoms + self.order.count + 1)
        self.constant = 0
        self.softs: list[tuple[int, int]] = []  # each priced clause's number and weight
        self.spans: list[list[int]] = []  # the same clauses, as first and last numbers
        for atom in order.ladder():
            self.rows.add((2 * atom - 2, 2 * atom + 1), 1, LADDER)
        self.ladders = len(self.rows)
        self._add_clauses(formula.weights)
        self.clauses = len(self.rows)
        self.atoms = self.order.atoms + len(self.relaxed)
        self.next_number = len(formula) + 1 + 2 * len(self.relaxed)
        self.next_variable = formula.variables + 1 + len(self.relaxed)
        if self.relaxed:
            self.spans.append([len(formula) + 1, self.next_number - 2])

    def _add_clauses(self, weights: list[Weight]) -> int:
        order, rows = self.order, self.rows
        reach = 0  # the open span could be extended up to this number
        for index in range(order.count):
            number, start, end = order.numbers[index], order.starts[index], order.starts[index + 1]
            weight = weights[number - 1]
            first, last = abs(order.literals[start]), abs(order.literals[end - 1])
            if weight is not HARD and order.variables[first] == order.variables[last]:
                self._price(index, weight >> self.shift)
                self.softs.append((number, weight))
                if (
                    self.spans
                    and reach == number - 1
                    and number - self.spans[len(self.spans) - 1][1] <= SPAN_GAP
                ):
                    self.spans[len(self.spans) - 1][1] = number
                else:
                    self.spans.append([number, number])
                reach = number
                continue
            for place in range(start, end):
                rows.literals.push(2 * abs(order.literals[place]) + (order.literals[place] < 0))
            if weight is HARD:
                rows.close(1, number)
                reach += reach == number - 1
            else:
                unit = len(weights) + 1 + 2 * len(self.relaxed)
                self.relaxed.append(number)
                self.softs.append((unit, weight))
                self.prices[order.atoms + len(self.relaxed)] = weight >> self.shift
                rows.literals.push(2 * (order.atoms + len(self.relaxed)))
                rows.close(1, unit + 1)
        return 0

    def _price(self, index: int, weight: int) -> None:
        """Adds a soft clause on one variable to the objective.

        At most one of its literals is true, so its cost is linear in them.
        """
        order = self.order
        self.constant += weight
        for place in range(order.starts[index], order.starts[index + 1]):
            if order.literals[place] > 0:
                self.prices[order.literals[place]] -= weight
            else:
                self.prices[-order.literals[place]] += weight
                self.constant -= weight

    def whole_weights(self) -> SoftTerms:
        """The terms that give each soft clause all its weight."""
        return SoftTerms(spans=[range(first, last + 1) for first, last in self.spans])

    def price_terms(self) -> SoftTerms:
        """The terms that give each soft clause the weight that `prices` counts."""
        if not self.shift:
            return self.whole_weights()
        cut = self.shift
        return SoftTerms(multipliers=[(number, each >> cut << cut) for number, each in self.softs])

    def write_relaxations(self, proof: StepWriter) -> None:
        inputs, variables = len(self.order.formula), self.order.formula.variables
        for index, number in enumerate(self.relaxed):
            proof.relax(variables + 1 + index, number, inputs + 1 + 2 * index)

    def literals_for(self, proof: StepWriter, literals: Iterable[int]) -> Vector:
        """These literals of the program, as the writer takes them."""
        order, written = self.order, Vector()
        for literal in literals:
            atom = literal >> 1
            variable, bound = len(order.lows) - 1 + atom - order.atoms, 1
            if atom <= order.atoms:
                variable, bound = order.variables[atom], order.bounds[atom]
            holds = proof.at_least(variable, bound)
            written.push(-holds if literal & 1 else holds)
        return written
