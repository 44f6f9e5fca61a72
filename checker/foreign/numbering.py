"""Maps the clause numbers and variables of an LRAT proof to those that the checkers use."""

from array import array
from bisect import bisect_left

from checker.clausal.database import ABSENT, TAKEN
from checker.foreign.table import Table, grown
from formats.proofs.batches import DELETION, HEADER, HINTS, LINE, LITERALS, NUMBER
from formats.values.weight import Weight


class Numbering:
    """Maps the proof's clause numbers to ours, in which the input clauses come first.

    They are the same unless the solver was given its clauses one at a time. CaDiCaL then numbers
    the clauses that it derives meanwhile in between the input clauses, which moves the later ones
    up.
    """

    def __init__(self, inputs: int) -> None:
        self.inputs = inputs
        self.between: list[int] = []
        self.last_moved = inputs
        self.highest = 0

    def define(self, written: int) -> int:
        """Our number for a new clause, or 0 if the proof gives it that of an input clause."""
        if written <= self.last_moved:
            if written <= self.highest:
                return 0
            self.between.append(written)
            self.last_moved += 1
        return self.of(written)

    def of(self, written: int) -> int:
        self.highest = max(self.highest, written)
        if self.last_moved == self.inputs or written > self.last_moved:
            return written
        earlier = bisect_left(self.between, written)
        if self.between[earlier : earlier + 1] == [written]:
            return self.inputs + earlier + 1
        return written - earlier

    def written(self, number: int) -> int:
        """Undoes `of`."""
        if self.inputs < number <= self.last_moved:
            return self.between[number - self.inputs - 1]
        if number <= self.inputs:
            for each in self.between:
                number += each <= number
        return number


class Slots:
    """Rewrites batches of LRAT steps for the clause database.

    A proof may use any numbers, but the database keeps arrays. So a lemma gets the slot of one that
    was deleted, and new variables are numbered on from the formula's.
    """

    def __init__(self, variables: int, weights: list[Weight]) -> None:
        self.variables = variables
        self.inputs = self.last_slot = len(weights)
        self.weightless = bytearray([False, *[weight == 0 for weight in weights]])
        self.numbering = Numbering(len(weights))
        self.lemmas = Table()  # from a lemma's number to its slot, less the number of inputs
        self.new_variables = Table()
        self.free: list[int] = []
        self.freed: list[int] = []
        self.items = array("i", [0])
        self.size = 0
        self.line = 1  # of the latest step
        self.steps = 0
        self.has_empty_clause = False

    def rewrite(self, batch: "array[int]") -> int:
        """Raises ValueError at a faulty step. `take` then gives the steps before it."""
        # No slot is used twice in one batch, so that a refusal can tell which clause was in it.
        self.free += self.freed
        self.freed = []
        if len(self.items) < len(batch):
            self.items = grown(self.items, len(batch))
        self.batch, self.size, at = batch, 0, 0
        while at < len(batch):
            number, middle = batch[at + NUMBER], at + HEADER + batch[at + LITERALS]
            end = middle + batch[at + HINTS]
            if number > 0 or number == DELETION:
                self.line = batch[at + LINE]
                if number > 0:
                    self.add(number, at + HEADER, middle, end)
                else:
                    self.delete(at + HEADER, middle)
                self.steps += 1
            at = end
        return 0

    def take(self) -> "array[int]":
        return array("i", memoryview(self.items)[: self.size].tobytes())

    def add(self, written: int, start: int, middle: int, end: int) -> int:
        at = self.size + 1
        for place in range(start, middle):
            literal = self.batch[place]
            variable = max(literal, -literal)
            if variable > self.variables:
                variable = self.new_variable(variable)
            self.items[at] = variable if literal > 0 else -variable
            at += 1
        self.items[at] = 0
        for place in range(middle, end):
            hint = self.batch[place]
            slot = self.slot_of(max(hint, -hint))
            if slot == 0:
                raise ValueError(ABSENT.format(max(hint, -hint)))
            if slot <= self.inputs and hint > 0 and self.weightless[slot]:
                raise ValueError(f"clause {hint} has the weight 0, so it proves nothing")
            at += 1
            self.items[at] = slot if hint > 0 else -slot
        self.items[at + 1] = 0
        self.items[self.size] = self.new_slot(written)
        self.size = at + 2
        self.has_empty_clause |= start == middle
        return 0

    def delete(self, start: int, end: int) -> int:
        """Passes over a clause that is not there, as cake_lpr does."""
        for place in range(start, end):
            if self.batch[place] < 0:
                raise ValueError(f"{self.batch[place]} is not the number of a clause")
            slot = self.slot_of(self.batch[place])
            if slot > self.inputs:
                self.lemmas.remove(slot - self.inputs)
                self.freed.append(slot)
            if slot != 0:
                self.items[self.size] = -slot
                self.size += 1
        return 0

    def slot_of(self, written: int) -> int:
        """Returns 0 for a lemma that is not there."""
        number = self.numbering.of(written)
        if number <= self.inputs:
            return number
        index = self.lemmas.find(number)
        return self.inputs + index if index != 0 else 0

    def new_slot(self, written: int) -> int:
        number = self.numbering.define(written)
        if number == 0 or self.lemmas.find(number) != 0:
            raise ValueError(TAKEN.format(written))
        if not self.free:
            self.last_slot += 1
            self.free.append(self.last_slot)
        slot = self.free.pop()
        self.lemmas.insert(number, slot - self.inputs)
        return slot

    def new_variable(self, written: int) -> int:
        index = self.new_variables.find(written)
        if index == 0:
            index = self.new_variables.count + 1
            self.new_variables.insert(written, index)
        return self.variables + index

    def hints_of(self, lemma: int) -> list[int]:
        """The hints, as slots, of the lemma with this index in the latest batch."""
        items = iter(self.take())
        for slot in items:
            if slot > 0:
                _, hints = list(iter(items.__next__, 0)), list(iter(items.__next__, 0))
                if (lemma := lemma - 1) < 0:
                    return hints
        return []

    def written_number(self, slot: int) -> int:
        """The proof's number for a slot of the latest batch."""
        number = slot if slot <= self.inputs else self.lemmas.keys[slot - self.inputs]
        return self.numbering.written(number)

    def written_literal(self, literal: int) -> int:
        variable = max(literal, -literal)
        if variable > self.variables:
            variable = self.new_variables.keys[variable - self.variables]
        return variable if literal > 0 else -variable
