"""Encodes a shared or large part once, under a new variable that implies it.

This is the encoding of Plaisted and Greenbaum. Its size is linear in that of the conditions as
they were built, however deep they are and however often they use a part.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from formats.modelling.conditions import Atom, Condition
from formats.modelling.gates import ClauseMaker, Clauses, Gate, gate_of

# A part is replaced by a new variable if it has more literals or clauses than this. The first limit
# is for a part that is used more than once, and the second for any other.
LARGEST_SHARED, LARGEST_UNSHARED = 4, 64


class _Finish(NamedTuple):
    """Comes off the stack once the gate's operands are encoded, from index `start` on."""

    gate: Gate
    start: int


class SharingEncoder:
    def __init__(self, maker: ClauseMaker, seen: Iterable[Gate]) -> None:
        self._maker = maker
        self._encodings = Counter(seen)  # how often each gate has been encoded
        self._known: dict[Gate, Clauses] = {}  # what stands for each shared gate

    def clauses(self, condition: Condition, definitions: Clauses) -> Clauses:
        """The clauses mean the condition only beside the hard ones added to `definitions`."""
        root = gate_of(condition)
        shared = self._shared_gates(root)
        found: dict[Gate, Clauses] = {}
        encoded: list[Clauses] = []
        pending: list[tuple[Gate | Atom | _Finish, bool]] = [(root, False)]
        while pending:
            task, is_spliced = pending.pop()
            if isinstance(task, Atom):
                encoded.append(self._maker.of_atom(task))
            elif isinstance(task, _Finish):
                clauses = self._maker.of_gate(task.gate, encoded[task.start :])
                if task.gate in shared:
                    clauses = found[task.gate] = self._shrunk(clauses, LARGEST_SHARED, definitions)
                elif pending:
                    clauses = self._shrunk(clauses, LARGEST_UNSHARED, definitions)
                encoded[task.start :] = [clauses]
            elif (known := found.get(task, self._known.get(task))) is not None:
                encoded.append(known)
            else:
                # A gate of one operand or none may be spliced into either kind of junction. That
                # is sound only if all that it splices is spliced too, which sharing can prevent.
                if task in shared or not is_spliced or task.node.shape.size < 2:
                    pending.append((_Finish(task, len(encoded)), False))
                pending += task.inputs()
        self._known |= found  # Not before: the definitions of a refused condition are dropped.
        return encoded[0]

    def _shared_gates(self, root: Gate | Atom) -> set[Gate]:
        """The gates that this condition uses twice, or that an earlier condition has used.

        For a gate below one that was encoded before, one earlier use is not counted, because that
        may have been only through the same parent.
        """
        met: set[Gate] = set()
        shared: set[Gate] = set()
        pending = [(root, False)]
        while pending:
            gate, is_spared = pending.pop()
            if isinstance(gate, Atom) or gate in self._known:
                continue
            earlier = self._encodings[gate]
            if gate in met or earlier > is_spared:
                shared.add(gate)
            if gate not in met:
                met.add(gate)
                pending += [(part, earlier > 0) for part, _ in gate.inputs()]
        self._encodings.update(met)
        return shared

    def _shrunk(self, clauses: Clauses, largest: int, definitions: Clauses) -> Clauses:
        if max(len(clauses), sum(map(len, clauses))) <= largest:
            return clauses
        return [[self._maker.switch(clauses, definitions)]]
