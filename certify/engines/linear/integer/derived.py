"""The rows that the root derives. Each is proved only at the end, and only if a step cites it."""

from collections.abc import Iterable

from certify.engines.common.sink import MemorySink
from certify.engines.common.writer import StepWriter
from certify.engines.linear.integer.cut import Cut
from certify.engines.linear.integer.cut_proofs import premises, write_cut
from certify.engines.linear.integer.node import Node


class DerivedRows:
    """`steps` takes the root's other steps, between which the proofs of these rows must stand.

    A row may rely on the bounds that the root had fixed by the time it was found.
    """

    def __init__(self, node: Node) -> None:
        self.node, self.sink, proof = node, MemorySink(), node.run.proof
        self.steps = StepWriter(self.sink if proof.enabled else None)
        self.steps.rename(proof.names)
        self.next_number = node.program.next_number
        self.cuts: dict[int, Cut] = {}  # by number
        self.offsets: dict[int, int] = {}  # in `steps`, by number

    def new_number(self) -> int:
        self.offsets[self.next_number] = self.steps.size()
        self.next_number += 1
        return self.next_number - 1

    def keep(self, cut: Cut) -> int:
        """Gives its number."""
        self.cuts[number := self.new_number()] = cut
        return number

    def write(self, cited: Iterable[int]) -> None:
        """Writes the root's steps, with the proofs of the cited rows."""
        proof, wanted, cuts, done = self.node.proof, set(cited), self.cuts, 0
        for number in reversed(cuts):
            if number in wanted:
                wanted.update(premises(cuts[number].proof))
        self.steps.flush()
        steps = self.sink.getvalue()
        for number in sorted(wanted.intersection(cuts)):
            proof.splice(steps[done : self.offsets[number]], self.steps.version)
            write_cut(self.node, cuts[number], number, self.next_number)
            done = self.offsets[number]
        proof.splice(steps[done:], self.steps.version)
