"""Writes the engine's steps, and gives out the certificate's clause numbers and variables.

`relax`, `link` and `harden` are written only when a proof first cites their clause.
"""

from collections.abc import Iterable, Sequence

from certify.engines.common.vector import Vector
from certify.engines.common.writer import StepWriter
from certify.engines.cores.clauses import FIRST_ROW, LINK, RELAXED
from certify.engines.cores.encoding import Encoding


class Steps:
    """Translates the SAT solvers' atoms and clauses into the steps of the certificate."""

    def __init__(self, proof: StepWriter, encoding: Encoding, first_number: int) -> None:
        self.proof = proof
        self.clauses = encoding.clauses
        self.next_number = first_number
        self.next_variable = encoding.next_variable
        self.free_numbers = Vector()
        self.hints = Vector()  # The hints for the next `learn`.
        self.written = Vector()  # the literals or clauses of the step that is being written
        # For each hardened literal whose `harden` step is not yet written, its soft clause's
        # number.
        self.hardened: dict[int, int] = {}
        # One entry for each selector. Until the selector is defined, it is minus the number of its
        # soft clause. After that, it is the number of the soft unit on the selector.
        self.selectors = Vector()
        self.first_selector = encoding.order.atoms + 1
        # For each selector that several clauses share, its weight and those clauses.
        self.shared: dict[int, tuple[int, list[int]]] = {}
        self.order = encoding.order
        self.has_rows = bool(encoding.order.formula.rows)
        for literal, _, number in encoding.softs:
            if -literal >= self.first_selector:
                self.selectors.push(-number)
        for place, members in encoding.shared.items():
            literal, weight, _ = encoding.softs[place]
            self.shared[-literal] = weight, members

    def new_variable(self) -> int:
        self.next_variable += 1
        return self.next_variable - 1

    def new_numbers(self, count: int) -> int:
        """Reserves `count` consecutive clause numbers, and returns the first."""
        if count == 1 and self.free_numbers.size:
            return self.free_numbers.pop()
        self.next_number += count
        return self.next_number - count

    def soft_number(self, literal: int, number: int) -> int:
        """The number of the soft unit on this literal, which is `number` unless it is relaxed."""
        return self.define(abs(literal)) or number

    def define(self, atom: int) -> int:
        """Defines a selector if that is not yet done, and returns the number of its soft unit.

        Returns 0 if the atom is no selector.
        """
        index = atom - self.first_selector
        if not 0 <= index < self.selectors.size:
            return 0
        if self.selectors.items[index] < 0 and atom in self.shared:
            weight, members = self.shared[atom]
            numbers = [self.order.numbers[member] for member in members]
            spans = [range(each, each + 1) for each in numbers]
            self.selectors.items[index] = self.add_up(
                self.clauses.variables.items[atom], weight, spans
            )
        elif self.selectors.items[index] < 0:
            number = self.new_numbers(2)
            variable = self.clauses.variables.items[atom]
            self.proof.relax(variable, -self.selectors.items[index], number)
            self.selectors.items[index] = number
        return self.selectors.items[index]

    def cite(self, index: int) -> int:
        """The certificate's number for the clause at this index, or 0 if it needs no hint.

        The step that introduces the clause is written now, if this is its first use.
        """
        if index >= FIRST_ROW:
            return index - FIRST_ROW
        origin = self.clauses.origins.items[index]
        if origin >= 0:
            return origin
        last = self.clauses.literals.items[self.clauses.starts.items[index + 1] - 1]
        if origin == LINK:
            number = self.link(index, abs(last))
        elif origin == RELAXED:
            number = self.define(last) + 1
            if last in self.shared:
                number = self.link(index, last)
        else:
            number = self.harden(last)
        self.clauses.origins.items[index] = number
        return number

    def link(self, index: int, output: int) -> int:
        number = self.new_numbers(1)
        self.written.size = 0
        for place in range(self.clauses.starts.items[index], self.clauses.starts.items[index + 1]):
            self.push_literal(self.clauses.literals.items[place])
        self.proof.link(number, self.written, self.clauses.variables.items[output])
        return number

    def harden(self, literal: int) -> int:
        number = self.soft_number(literal, self.hardened.pop(literal))
        self.proof.harden(number)
        return number

    def hint(self, number: int) -> int:
        # A row propagates all that it can at once, though each literal has a reason of its own.
        if self.has_rows and self.hints.size and self.hints.items[self.hints.size - 1] == number:
            return 0
        return self.hints.push(number) if number else 0

    def learn_clause(self, clause: Iterable[int]) -> int:
        return self.learn(Vector(clause))

    def learn(self, literals: Vector) -> int:
        """Learns a clause by the hints given since the last one, and returns its number."""
        for place in range(literals.size):
            self.define(abs(literals.items[place]))
        number = self.new_numbers(1) if literals.size else 0
        self.written.size = 0
        for place in range(literals.size):
            self.push_literal(literals.items[place])
        self.proof.learn(number, self.written, self.hints)
        self.hints.size = 0
        return number

    def delete(self, numbers: Vector) -> int:
        """Deletes these learned clauses, and clears `numbers`."""
        for place in range(numbers.size):
            self.free_numbers.push(numbers.items[place])
        self.proof.delete(numbers)
        numbers.size = 0
        return 0

    def merge(self, source: int, target: int) -> int:
        return self.proof.merge(source, target)

    def add_up(self, variable: int, weight: int, members: Sequence[range]) -> int:
        """Defines the sum of these spans of soft units, and returns its first unit's number."""
        count = 0
        for span in members:
            count += len(span)
        number = self.new_numbers(count)
        self.proof.sum(variable, weight, members, number)
        return number

    def unfold(self, variable: int, row: int, units: int) -> int:
        """Defines a soft row's shortfall, and returns the first of the step's new numbers."""
        number = self.new_numbers(2 + units)
        self.proof.unfold(variable, row, units, number)
        return number

    def resolve(self, literal: int, weight: int, soft: int, hard: int) -> int:
        """Moves weight from the soft unit on a literal to `lower`, by the opposite hard unit."""
        self.written.size = 0
        self.push_unit(hard, -literal)
        self.push_unit(soft, literal)
        self.written.push(0)  # The conclusion is the empty clause, whose number is 0.
        self.written.push(0)
        return self.proof.resolve(self.clauses.variables.items[abs(literal)], weight, self.written)

    def push_unit(self, number: int, literal: int) -> int:
        self.written.push(number)
        self.push_literal(literal)
        return self.written.push(0)

    def push_literal(self, literal: int) -> int:
        """Adds a signed atom to `written`, as the writer's literal."""
        atom = abs(literal)
        holds = self.proof.at_least(
            self.clauses.variables.items[atom], self.clauses.thresholds.items[atom]
        )
        return self.written.push(holds if literal > 0 else -holds)
