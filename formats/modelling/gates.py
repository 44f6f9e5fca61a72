"""Makes the clauses of "at least k of these" from the clauses of each part.

The clauses of a condition can be met, by some values of the new variables, just where it holds.
Stored certificates cite them by number, so neither they nor their order may change.
"""

from collections.abc import Iterator
from itertools import combinations, repeat
from typing import NamedTuple, TypeAlias, cast

from formats.modelling.conditions import AtLeast, Atom, Condition, Junction, Not, Shape
from formats.values.cardinality import MOST_PAIRWISE, at_most_clauses
from formats.values.literal import Literal, boolean

Clauses: TypeAlias = list[list[Literal]]


class Gate(NamedTuple):
    """An `AtLeast`, or its negation. The two have different clauses."""

    node: AtLeast
    is_positive: bool

    def needed(self, operands: int) -> int:
        """How many operands must hold. Splicing can give a junction more than two."""
        node = self.node
        needed = operands if isinstance(node, Junction) and node.is_and else node.needed
        return needed if self.is_positive else Shape(needed, operands).negated().needed

    def inputs(self) -> Iterator[tuple["Gate | Atom", bool]]:
        """The parts from the last to the first, as a stack takes them, and whether each is spliced.

        A count that always holds, or never, does not depend on its parts and has no inputs.
        """
        node = self.node
        if 0 < node.needed <= len(node.parts):
            spliced = reversed(node.spliced) if isinstance(node, Junction) else repeat(False)
            parts = (gate_of(part, self.is_positive) for part in reversed(node.parts))
            yield from zip(parts, spliced, strict=False)


def gate_of(condition: Condition, is_positive: bool = True) -> Gate | Atom:
    if isinstance(condition, Not):
        return Gate(condition.inner, not is_positive)
    if isinstance(condition, AtLeast):
        return Gate(condition, is_positive)
    return cast(Atom, condition if is_positive else ~condition)


class ClauseMaker:
    """Makes the clauses of gates, and numbers user and auxiliary variables as they are made."""

    def __init__(self, owner: object) -> None:
        self._owner = owner
        self.variables = 0

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def of_atom(self, atom: Atom) -> Clauses:
        if atom.owner is not self._owner:
            raise ValueError("the condition has a variable of another problem")
        return [[atom.literal]]

    def of_gate(self, gate: Gate, parts: list[Clauses]) -> Clauses:
        """`parts` has the clauses of the gate's operands, from the first to the last."""
        is_count = not isinstance(gate.node, Junction)
        size = len(gate.node.parts) if is_count else len(parts)
        needed = gate.needed(size)
        if not 0 < needed <= size:
            return [] if needed <= 0 else [[]]
        if needed == size:
            return [clause for part in parts for clause in part]
        if needed == 1:
            return self._either(parts)
        if needed == size - 1 < MOST_PAIRWISE and all(len(part) == 1 for part in parts):
            return [one[0] + other[0] for one, other in combinations(parts, 2)]
        return self._at_least(needed, parts)

    def switch(self, clauses: Clauses, definitions: Clauses) -> Literal:
        """Returns a selector literal that implies the clauses, and adds that to `definitions`."""
        if len(clauses) == 1 and len(clauses[0]) == 1:
            return clauses[0][0]
        literal = boolean(self.new_variable())
        definitions += [[literal.negated(), *clause] for clause in clauses]
        return literal

    def _either(self, parts: list[Clauses]) -> Clauses:
        if not all(parts):
            return []
        *others, longest = sorted(parts, key=len)
        definitions: Clauses = []
        shared: list[Literal] = []
        for part in others:
            shared += part[0] if len(part) == 1 else [self.switch(part, definitions)]
        return definitions + [shared + clause for clause in longest]

    def _at_least(self, needed: int, parts: list[Clauses]) -> Clauses:
        clauses: Clauses = []
        literals = [self.switch(part, clauses) for part in parts]
        count = len(literals)
        encoded = at_most_clauses(range(-1, -count - 1, -1), count - needed, count)
        highest = max(abs(each) for clause in encoded for each in clause)
        literals += [boolean(self.new_variable()) for _ in range(count, highest)]
        return clauses + [
            [literals[each - 1] if each > 0 else literals[-each - 1].negated() for each in clause]
            for clause in encoded
        ]
