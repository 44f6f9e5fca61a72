# cython: boundscheck=False, cdivision=True
"""The bucket: the clauses on the variable that is being eliminated."""

from array import array

from certify.engines.common.arrays import grown
from certify.engines.common.vector import Vector
from certify.engines.eliminate.containers import PairTable
from certify.engines.eliminate.frame import Frame
from certify.engines.eliminate.spelling import Speller
from formats.values.weight import HARD, Weight


class Bucket:
    """The clauses over the current scope, stored by box.

    Each distinct box has an index, its *slot*, so equal clauses are merged as they arrive.
    `number[slot]` is the clause's number in the certificate, or 0 while the slot has no clause.
    """

    def __init__(self, frame: Frame, speller: Speller, input_clauses: int) -> None:
        self.frame = frame
        self.speller = speller
        self.boxes = PairTable()
        self.number = array("q", [0]) * 256
        self.hard = array("b", [0]) * 256
        self.weights: list[Weight] = [0] * 256
        self.free_numbers = Vector()
        self.last_number = input_clauses
        self.merges = 0

    def clear(self) -> int:
        for slot in range(self.boxes.count):
            self.number[slot] = 0
        return self.boxes.clear()

    def new_number(self) -> int:
        if self.free_numbers.size:
            return self.free_numbers.pop()
        self.last_number += 1
        return self.last_number

    def release(self, number: int) -> int:
        return self.free_numbers.push(number)

    def add(self, low: int, high: int, number: int, weight: Weight) -> int:
        """Takes in a clause that the certificate already has, and gives its slot."""
        slot = self.boxes.intern(low, high)
        if slot == len(self.number):
            self.number, self.hard = grown(self.number), grown(self.hard)
            self.weights.extend([0] * slot)
        if self.number[slot]:
            self.merges += 1
            self.speller.merge(number, self.number[slot])
            self.release(number)
            weight = HARD if self.hard[slot] else weight + self.weights[slot]
        else:
            self.number[slot] = number
        self.weights[slot], self.hard[slot] = weight, weight is HARD
        return slot

    def take(self, slot: int, weight: Weight) -> int:
        """Subtracts weight from a soft clause, and frees its number if no weight is left."""
        if not self.hard[slot]:
            self.weights[slot] -= weight  # type: ignore[operator]
            if not self.weights[slot]:
                self.release(self.number[slot])
                self.number[slot] = 0
        return 0

    def set_aside(self, slot: int) -> None:
        """Drops a clause from the bucket. The checker still has it, so its number stays in use."""
        self.number[slot] = 0
