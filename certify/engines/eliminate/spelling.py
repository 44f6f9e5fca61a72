# cython: boundscheck=False, cdivision=True
"""Turns packed boxes into the clauses that the step writer takes."""

from certify.engines.common.vector import Vector
from certify.engines.common.writer import StepWriter
from certify.engines.eliminate.frame import Frame
from formats.values.weight import Weight


class Speller:
    """Collects the premises and conclusions of a resolution step, and passes them to the writer."""

    def __init__(self, proof: StepWriter, frame: Frame) -> None:
        self.proof = proof
        self.frame = frame
        self.enabled = self.proof.enabled
        self.clauses = Vector()  # for each clause of the step: its number, its literals, and 0

    def merge(self, source: int, target: int) -> int:
        return self.proof.merge(source, target)

    def clause(self, number: int, low: int, high: int) -> int:
        """Adds a premise or a conclusion to the next resolution step.

        The literals come in the order of the fields, which is the order that the rule cuts.
        """
        self.clauses.push(number)
        short_of_full = high ^ self.frame.full
        narrowed = low | short_of_full
        for field in range(self.frame.fields):
            mask = self.frame.mask[field]
            if not narrowed & mask:
                continue
            variable, shift = self.frame.variable[field], self.frame.shift[field]
            if low & mask:
                start = self.frame.levels.start(variable, (low & mask) >> shift)
                self.clauses.push(-self.proof.at_least(variable, start))
            if short_of_full & mask:
                start = self.frame.levels.start(variable, ((high & mask) >> shift) + 1)
                self.clauses.push(self.proof.at_least(variable, start))
        return self.clauses.push(0)

    def resolve(self, weight: Weight) -> int:
        """Writes the step on the clauses that were added since the last one."""
        self.proof.resolve(self.frame.variable[0], weight, self.clauses)
        self.clauses.size = 0
        return 0
