"""The two passes over a DRAT proof: forwards to the first conflict, and backwards from it."""

from array import array

from checker.foreign.drat.justification import Justifier
from checker.foreign.drat.propagation import Propagator
from checker.foreign.drat.store import Store
from checker.foreign.drat.vector import Vector
from formats.proofs.batches import DELETION

# A pass returns to its caller after this many steps, or once it has written this many numbers.
STEPS_AT_ONCE = 2000
NUMBERS_AT_ONCE = 1 << 16
NO_CONFLICT = "the DRAT proof ends here with no empty clause, and propagation finds no conflict"
NOT_EMPTY = "the empty clause does not follow by unit propagation"
NOT_REDUNDANT = "the lemma follows neither by unit propagation (RUP) nor by RAT"


class Unjustified(Exception):
    """The arguments are the line of a step that does not hold, and the reason."""


class Passes:
    """Writes the LRAT steps from the last to the first, each followed by its length.

    A clause is deleted right after its last use, which is the first that the backward pass meets.
    """

    def __init__(self, store: Store, usable: bytes) -> None:
        """`usable` says for each input clause whether the proof may use it."""
        self.store = store
        self.propagator = Propagator(store)
        self.justifier = Justifier(store, self.propagator)
        # A step that has no effect is set to 0.
        self.steps = self.store.steps.storage[: self.store.steps.size]
        for index in range(len(self.steps)):
            number = abs(self.steps[index])
            if number <= self.store.inputs and not usable[number - 1]:
                self.steps[index] = 0
        self.done = 0  # The steps before this one are in effect.
        self.output = Vector()

    def forward(self) -> bool:
        """Takes some more steps without checking them. Returns True at the first conflict."""
        for _ in range(STEPS_AT_ONCE):
            if self.done == len(self.steps):
                raise Unjustified(self.store.line, NO_CONFLICT)
            number = self.steps[self.done]
            self.done += 1
            if number < 0:
                self.delete(self.store.places.items[-number])
            elif number > 0 and (conflict := self.add(number)) != 0:
                self.justifier.forget(0, 0)
                self.justifier.explain(conflict)
                self.write(self.store.places.size, self.store.lines.items[number], 0)
                return True
        return False

    def add(self, number: int) -> int:
        propagator, clause = self.propagator, self.store.places.items[number]
        if propagator.cells[clause] == 0:
            if number > self.store.inputs:
                raise Unjustified(self.store.lines.items[number], NOT_EMPTY)
            return clause
        if not propagator.is_short(clause):
            propagator.choose_watches(clause)
            propagator.attach(clause, False)
            if propagator.values[propagator.cells[clause + 1]] >= 0:
                return 0
        first = propagator.cells[clause]
        if propagator.values[first] != 0:
            return clause if propagator.values[first] < 0 else 0
        propagator.assign(first, clause)
        return propagator.propagate(propagator.size - 1)

    def delete(self, clause: int) -> int:
        """As in drat-trim, a unit clause stays, and so does the reason of an assigned literal."""
        if self.propagator.is_short(clause) or self.propagator.implied_by(clause) != 0:
            self.steps[self.done - 1] = 0
            return 0
        return self.propagator.detach(clause, False)

    def backward(self) -> bool:
        """Undoes some more steps, and checks those of the core. Returns True at the input."""
        for _ in range(STEPS_AT_ONCE):
            if self.done <= self.store.inputs:
                self.delete_unused_inputs()
                return True
            self.done -= 1
            number = self.steps[self.done]
            if number < 0:
                clause = self.store.places.items[-number]
                self.propagator.choose_watches(clause)
                self.propagator.attach(clause, False)
            elif number > 0:
                self.retract(number)
            if self.output.size >= NUMBERS_AT_ONCE:
                break
        return False

    def retract(self, number: int) -> int:
        propagator, lemma = self.propagator, self.store.places.items[number]
        if not propagator.is_short(lemma):
            propagator.detach(lemma, self.justifier.core[number] != 0)
        if (code := propagator.implied_by(lemma)) != 0:
            propagator.backtrack(propagator.positions[code >> 1])
        if self.justifier.core[number]:
            self.justifier.count(lemma, -1)
            if not self.justifier.justify(number):
                raise Unjustified(self.store.lines.items[number], NOT_REDUNDANT)
            self.write(number, self.store.lines.items[number], lemma)
        return 0

    def write(self, number: int, line: int, lemma: int) -> int:
        """Writes the step that the justifier has found, and the deletions that follow it."""
        justifier, hints, output = self.justifier, self.justifier.hints, self.output
        start = self.begin(line, DELETION)
        for place in range(hints.size):
            hint = hints.items[place]
            if hint > 0 and not justifier.core[hint]:
                justifier.join_core(hint)
                if lemma != 0:  # Nothing needs to be deleted after the empty clause.
                    output.push(hint)
        self.end(start, 0)
        start = self.begin(line, number)
        if lemma != 0:
            output.push(self.store.written(justifier.pivot))
            while (code := justifier.cells[lemma]) != 0:
                if code != justifier.pivot:
                    output.push(self.store.written(code))
                lemma += 1
        for place in range(hints.size):
            output.push(hints.items[place])
        return self.end(start, hints.size)

    def delete_unused_inputs(self) -> int:
        start = self.begin(1, DELETION)
        for number in range(1, self.store.inputs + 1):
            if not self.justifier.core[number]:
                self.output.push(number)
        return self.end(start, 0)

    def begin(self, line: int, number: int) -> int:
        """Writes a step's header, with room for its two lengths. Returns the place after it."""
        self.output.push(line)
        self.output.push(number)
        self.output.push(0)
        self.output.push(0)
        return self.output.size

    def end(self, start: int, hints: int) -> int:
        output = self.output
        if output.size == start:  # It deletes nothing.
            output.size -= 4
            return 0
        output.items[start - 2], output.items[start - 1] = output.size - start - hints, hints
        return output.push(output.size - start + 4)

    def take(self) -> bytes:
        size, self.output.size = self.output.size, 0
        return memoryview(self.output.items)[:size].tobytes()


def as_batch(written: "array[int]") -> "array[int]":
    """The steps of one result of `take`, in the order of the proof."""
    batch = array("q", [0]) * len(written)
    items, size, end = batch, 0, len(written)
    while end > 0:
        start = end - 1 - written[end - 1]
        for place in range(start, end - 1):
            items[size] = written[place]
            size += 1
        end = start
    return batch[:size]
