"""Spells the engine's steps, and gives out the certificate's clause numbers and variables.

`relax`, `link` and `harden` are written only when a proof first cites their clause.
"""

from collections.abc import Iterable

from certify.engines.common.proof import ProofWriter
from certify.engines.common.vector import Vector
from certify.engines.cores.clauses import LINK, RELAXED
from certify.engines.cores.encoding import Encoding


class Steps:
    def __init__(self, proof: ProofWriter, encoding: Encoding, first_number: int) -> None:
        self.proof = proof
        self.clauses = encoding.clauses
        self.next_number = first_number
        self.next_variable = encoding.next_variable
        self.free_numbers = Vector()
        self.hints = Vector()  # of the next `learn`
        self.hardened: dict[int, int] = {}  # each literal's number
        # For each selector in turn: its soft clause's number, negated until that is relaxed,
        # and from then on its unit's number.
        self.selectors = Vector()
        self.first_selector = encoding.order.atoms + 1
        self.shared: dict[int, tuple[int, list[int]]] = {}  # a selector's weight and members
        self.order = encoding.order
        for (literal, weight, number), members in zip(
            encoding.softs, encoding.members, strict=True
        ):
            if -literal >= self.first_selector:
                self.selectors.push(-number)
            if len(members) > 1:
                self.shared[-literal] = weight, members

    def new_variable(self) -> int:
        self.next_variable += 1
        return self.next_variable - 1

    def new_numbers(self, count: int) -> int:
        """The first of so many unused clause numbers in a row."""
        if count == 1 and self.free_numbers.size:
            return self.free_numbers.pop()
        self.next_number += count
        return self.next_number - count

    def soft_number(self, literal: int, number: int) -> int:
        """The number of the soft unit on this literal, which is `number` unless it is relaxed."""
        return self.define(abs(literal)) or number

    def define(self, atom: int) -> int:
        """Defines a selector, once, and returns its unit's number. 0 for other atoms."""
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
            self.proof.text(b"relax x")
            self.proof.variable(self.clauses.variables.items[atom])
            self.proof.number(-self.selectors.items[index])
            self.results_from(number)
            self.selectors.items[index] = number
        return self.selectors.items[index]

    def cite(self, index: int) -> int:
        """The number of an oracle clause, which is stated now if it never was. 0 for a ladder."""
        origin = self.clauses.origins.items[index]
        if origin >= 0:
            return origin
        last = self.clauses.literals.items[self.clauses.starts.items[index + 1] - 1]
        if origin == LINK:
            number = self.link(index, last)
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
        self.proof.text(b"link")
        self.open_clause(number)
        start = self.clauses.starts.items[index]
        for place in range(start, self.clauses.starts.items[index + 1]):
            self.literal(self.clauses.literals.items[place], place > start)
        self.proof.text(b") by x")
        self.proof.variable(self.clauses.variables.items[output])
        self.proof.end()
        return number

    def harden(self, literal: int) -> int:
        number = self.soft_number(literal, self.hardened.pop(literal))
        self.proof.text(b"harden")
        self.proof.number(number)
        self.proof.end()
        return number

    def hint(self, number: int) -> int:
        return self.hints.push(number) if number else 0

    def learn_clause(self, clause: Iterable[int]) -> int:
        literals = Vector()
        for literal in clause:
            literals.push(literal)
        return self.learn(literals)

    def learn(self, literals: Vector) -> int:
        """Learns a clause by the hints given since the last one, and returns its number."""
        for place in range(literals.size):
            self.define(abs(literals.items[place]))
        number = self.new_numbers(1) if literals.size else 0
        self.proof.text(b"learn")
        self.open_clause(number)
        for place in range(literals.size):
            self.literal(literals.items[place], place > 0)
        self.proof.text(b") by" if self.hints.size else b")")
        self.end_with(self.hints)
        return number

    def delete(self, numbers: Vector) -> int:
        for place in range(numbers.size):
            self.free_numbers.push(numbers.items[place])
        self.proof.text(b"delete")
        return self.end_with(numbers)

    def merge(self, source: int, target: int) -> int:
        return self.proof.text(b"merge %d into %d\n" % (source, target))

    def add_up(self, variable: int, weight: int, members: Iterable[range]) -> int:
        """Defines the sum of these spans of soft units, and returns its first unit's number."""
        self.proof.text(b"sum x")
        self.proof.variable(variable)
        self.proof.weight(weight)
        count = 0
        for span in members:
            count += len(span)
            self.proof.number(span.start)
            if len(span) > 1:
                self.proof.text(b"..")
                self.proof.digits(span.stop - 1)
        number = self.new_numbers(count)
        self.results_from(number)
        return number

    def resolve(self, literal: int, weight: int, soft: int, hard: int) -> int:
        """Moves weight from the soft unit on a literal to `lower`, by the opposite hard unit."""
        self.proof.text(b"resolve x")
        self.proof.variable(self.clauses.variables.items[abs(literal)])
        self.proof.weight(weight)
        self.open_clause(hard)
        self.literal(-literal, False)
        self.proof.symbol(ord(")"))
        self.open_clause(soft)
        self.literal(literal, False)
        return self.proof.text(b") => 0()\n")

    def open_clause(self, number: int) -> int:
        self.proof.number(number)
        return self.proof.symbol(ord("("))

    def literal(self, literal: int, spaced: bool) -> int:
        if spaced:
            self.proof.symbol(ord(" "))
        variable = self.clauses.variables.items[abs(literal)]
        threshold = self.clauses.thresholds.items[abs(literal)]
        if literal > 0:
            return self.proof.literal(variable, threshold)
        return self.proof.literal(-variable, threshold - 1)

    def results_from(self, number: int) -> int:
        self.proof.text(b" =>")
        self.proof.number(number)
        return self.proof.end()

    def end_with(self, numbers: Vector) -> int:
        """Ends the line with these numbers, and clears them."""
        for place in range(numbers.size):
            self.proof.number(numbers.items[place])
        numbers.size = 0
        return self.proof.end()
