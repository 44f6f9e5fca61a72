"""Holds a formula and a whole DRAT proof in memory, with each deletion matched to its clause."""

from array import array

from checker.foreign.drat.vector import MOST_ITEMS, Vector
from checker.foreign.table import Table, grown
from formats.proofs.batches import DELETION, HEADER, LINE, LITERALS, NUMBER

LOW_BITS = 0xFFFFFFFF
SCATTER = 0x9E3779B1


class Store:
    """Clauses are numbered from 1, the input first. Variables are numbered as they first appear.

    The literal x has the code 2x and its negation 2x + 1. A clause is known by the place in `cells`
    of its codes, which have no repeats and end in 0. The cell before them holds the clause's
    number, and the one before that is for propagation, which keeps a cursor there.
    """

    def __init__(self) -> None:
        self.cells = Vector()
        # By number: the clause's place, its first literal as it was written, and its line.
        self.places, self.pivots, self.lines = Vector(1), Vector(1), Vector(1)
        self.steps = Vector()  # Each clause's number where it is added, and negated where deleted.
        self.variables = Table()
        self.present = Table()  # from the hash of a clause's literals to its number
        self.marks = array("q", [0, 0])  # by code: the `stamp` of the latest clause that had it
        self.stamp = self.hash = self.start = 0
        self.inputs = 0
        self.line = 1
        self.has_empty_lemma = False

    def read_inputs(self, literals: "array[int]") -> int:
        self.begin()
        for place in range(len(literals)):
            if literals[place] != 0:
                self.append(literals[place])
            else:
                self.add()
                self.begin()
        self.cells.size = self.start - 2
        self.inputs = self.steps.size
        return 0

    def read(self, batch: "array[int]") -> int:
        """Takes the steps up to the first empty clause."""
        at = 0
        while at < len(batch) and not self.has_empty_lemma:
            self.line = batch[at + LINE]
            end = at + HEADER + batch[at + LITERALS]
            self.begin()
            for place in range(at + HEADER, end):
                self.append(batch[place])
            if batch[at + NUMBER] == DELETION:
                self.delete()
            else:
                self.has_empty_lemma = end == at + HEADER
                self.add()
            at = end
        return 0

    def finish(self) -> None:
        self.present = Table()

    def begin(self) -> int:
        """Starts to collect a clause at the end of `cells`."""
        self.cells.push(0)
        self.cells.push(self.places.size)
        self.start = self.cells.size
        self.stamp += 1
        self.hash = 0
        return 0

    def append(self, literal: int) -> int:
        written = max(literal, -literal)
        variable = self.variables.find(written)
        if variable == 0:
            variable = self.new_variable(written)
        code = 2 * variable + (literal < 0)
        if self.marks[code] != self.stamp:
            self.marks[code] = self.stamp
            self.cells.push(code)
            # A sum does not depend on the order of the literals. Squaring keeps it from being
            # linear, which would give (1 4) and (2 3) the same hash.
            scattered = code * SCATTER & LOW_BITS
            self.hash += scattered * scattered >> 32
        return 0

    def new_variable(self, written: int) -> int:
        variable = self.variables.count + 1
        if written > MOST_ITEMS:
            raise OverflowError(f"variable {written} is above the limit of {MOST_ITEMS}")
        self.variables.insert(written, variable)
        if 2 * variable + 1 >= len(self.marks):
            self.marks = grown(self.marks, 2 * variable)
        return variable

    def add(self) -> int:
        self.cells.push(0)
        self.present.insert(self.hash, self.places.size)
        self.steps.push(self.places.size)
        self.places.push(self.start)
        self.pivots.push(self.cells.items[self.start])
        return self.lines.push(min(self.line, MOST_ITEMS))

    def delete(self) -> int:
        """Deletes one copy of the collected clause. As in drat-trim, there need not be any."""
        length, self.cells.size = self.cells.size - self.start, self.start - 2
        number = self.present.find(self.hash)
        while number != 0 and not self.is_collected(self.places.items[number], length):
            number = self.present.find_next(number)
        if number != 0:
            self.present.remove(number)
            self.steps.push(-number)
        return 0

    def is_collected(self, clause: int, length: int) -> bool:
        place = clause
        while self.marks[self.cells.items[place]] == self.stamp:
            place += 1
        return self.cells.items[place] == 0 and place - clause == length

    def written(self, code: int) -> int:
        variable = self.variables.keys[code >> 1]
        return -variable if code & 1 else variable
