"""Makes the clauses of "at least k of these" from the clauses of each part.

The clauses of a condition can be met, by some values of the new variables, just where it holds.
Stored certificates cite them by number, so neither they nor their order may change.

A linear inequality stands in a clause as if it were a literal. Such a clause later becomes a row
that must hold unless one of the other literals does.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, repeat
from typing import NamedTuple, TypeAlias, cast

from formats.modelling.conditions import (
    AtLeast,
    Atom,
    Comparison,
    Compound,
    Condition,
    Junction,
    Not,
    Shape,
    Variable,
)
from formats.values.cardinality import MOST_PAIRWISE, at_most_clauses
from formats.values.literal import Literal, boolean
from formats.values.row import Row, Term


class Inequality:
    """A row that is `scale` times what was written, as in `WeightedRow`."""

    def __init__(self, row: Row, scale: int) -> None:
        self.row = row
        self.scale = scale

    def negated(self) -> "Inequality":
        return Inequality(self.row.negated(), -self.scale)


class Indicator(NamedTuple):
    """Stands for a condition in a sum: `constant` plus the number of true literals is 0 or 1."""

    literals: tuple[Literal, ...]
    constant: int

    def negated(self) -> "Indicator":
        literals = tuple([each.negated() for each in self.literals])
        return Indicator(literals, 1 - self.constant - len(literals))


Clauses: TypeAlias = list[list[Literal | Inequality]]


class Gate(NamedTuple):
    """A `Compound`, or its negation. The two have different clauses."""

    node: Compound
    is_positive: bool

    def needed(self, operands: int) -> int:
        """How many operands must hold. Splicing can give a junction more than two."""
        node = cast(AtLeast, self.node)
        needed = operands if isinstance(node, Junction) and node.is_and else node.needed
        return needed if self.is_positive else Shape(needed, operands).negated().needed

    def needs_one(self) -> bool:
        return isinstance(self.node, AtLeast) and self.needed(len(self.node.parts)) == 1

    def inputs(self) -> Iterator[tuple["Gate | Atom", bool]]:
        """The parts from the last to the first, as a stack takes them, and whether each is spliced.

        A count that always holds, or never, does not depend on its parts and has no inputs.
        """
        node = self.node
        if not isinstance(node, AtLeast) or 0 < node.needed <= len(node.parts):
            spliced = reversed(node.spliced) if isinstance(node, Junction) else repeat(False)
            parts = (gate_of(part, self.is_positive) for part in reversed(node.parts))
            yield from zip(parts, spliced, strict=False)


def gate_of(condition: Condition, is_positive: bool = True) -> Gate | Atom:
    if isinstance(condition, Not):
        return Gate(condition.inner, not is_positive)
    if isinstance(condition, Compound):
        return Gate(condition, is_positive)
    return cast(Atom, condition if is_positive else ~condition)


class ClauseMaker:
    """Makes the clauses of gates, and numbers user and auxiliary variables as they are made."""

    def __init__(self, keeps_rows: bool) -> None:
        self._keeps_rows = keeps_rows  # If not, a count gets one of PySAT's encodings.
        self.variables = 0
        self.numbers: list[int] = []  # of the user's variables, by their index
        # A gate that is encoded again gives the same object, so that its row can be shared.
        self._inequalities: dict[tuple[Gate, tuple[Indicator, ...]], Inequality] = {}

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def of_atom(self, atom: Atom) -> Clauses:
        return [[self.literal(atom)]]

    def literal(self, atom: Atom) -> Literal:
        return Literal(self.numbers[atom.variable.index], atom.at_least, atom.bound)

    def of_gate(self, gate: Gate, parts: list[Clauses]) -> Clauses:
        """`parts` has the clauses of the gate's operands, from the first to the last."""
        if isinstance(gate.node, Comparison):
            return self._as_row(gate, parts)
        is_count = not isinstance(gate.node, Junction)
        size = len(gate.node.parts) if is_count else len(parts)
        needed = gate.needed(size)
        if not 0 < needed <= size:
            return [] if needed <= 0 else [[]]
        if needed == size:
            return [clause for part in parts for clause in part]
        if needed == 1:
            return self._either(parts)
        if self._keeps_rows:
            return self._as_row(gate, parts)
        if needed == size - 1 < MOST_PAIRWISE and all(len(part) == 1 for part in parts):
            return [one[0] + other[0] for one, other in combinations(parts, 2)]
        return self._at_least(needed, parts)

    def switch(self, clauses: Clauses, definitions: Clauses) -> Literal:
        """Returns a selector literal that implies the clauses, and adds that to `definitions`."""
        if len(clauses) == 1 and len(clauses[0]) == 1 and isinstance(clauses[0][0], Literal):
            return clauses[0][0]
        literal = boolean(self.new_variable())
        definitions += [[literal.negated(), *clause] for clause in clauses]
        return literal

    def indicator(self, clauses: Clauses, definitions: Clauses) -> Indicator:
        """It can be 1 where the clauses hold, and is 0 elsewhere."""
        if len(clauses) < 2 and not any(clauses):
            return Indicator((), 1 - len(clauses))
        literals = [each for clause in clauses[:3] for each in clause[:3]]
        if len(clauses) <= len(literals) == 2 and all(clauses):
            # `x == k` and `x != k` need no new variable, and give a far better relaxation so.
            one, other = literals
            if isinstance(one, Literal) and isinstance(other, Literal) and _are_ends(one, other):
                low, high = (one, other) if one.at_least else (other, one)
                if len(clauses) == 2 and low.bound <= high.bound:
                    return Indicator((low, high), -1)
                if len(clauses) == 1 and low.bound > high.bound:
                    return Indicator((low, high), 0)
        return Indicator((self.switch(clauses, definitions),), 0)

    def inequality(self, node: Compound, parts: Sequence[Indicator]) -> Inequality:
        """The row of a count or a comparison. `parts` stand for its parts."""
        terms: list[Term] = []
        if isinstance(node, Comparison):
            terms += [
                (each, self.numbers[x.index] if isinstance(x, Variable) else self.literal(x))
                for each, x in node.terms
            ]
            weights, bound = node.weights, node.bound
            scale = int(10**node.places) * (1 if node.scale > 0 else -1)
        else:
            weights, bound, scale = [1] * len(parts), cast(AtLeast, node).needed, 1
        for weight, part, (literals, constant) in zip(weights, node.parts, parts, strict=True):
            terms += [(weight, x.variable if isinstance(part, Variable) else x) for x in literals]
            bound -= weight * constant
        return Inequality(Row(tuple(terms), bound), scale)

    def _as_row(self, gate: Gate, parts: list[Clauses]) -> Clauses:
        node = gate.node
        if isinstance(node, Comparison) and (simple := _without_row(node)) is not None:
            inner = gate_of(simple, gate.is_positive)
            return self.of_atom(inner) if isinstance(inner, Atom) else self.of_gate(inner, [])
        definitions: Clauses = []
        operands = tuple([self.indicator(part, definitions) for part in parts])
        if (gate, operands) not in self._inequalities:
            # The operands of a negative gate are negated, and the row is on the parts as written.
            self._inequalities[gate, operands] = (
                self.inequality(node, operands)
                if gate.is_positive
                else self.inequality(node, [each.negated() for each in operands]).negated()
            )
        return [*definitions, [self._inequalities[gate, operands]]]

    def _either(self, parts: list[Clauses]) -> Clauses:
        if not all(parts):
            return []
        *others, longest = sorted(parts, key=len)
        definitions: Clauses = []
        shared: list[Literal | Inequality] = []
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


def _are_ends(one: Literal, other: Literal) -> bool:
    return one.variable == other.variable and one.at_least != other.at_least


def _without_row(comparison: Comparison) -> Condition | None:
    """The literal or the constant that says the same, if it has at most one variable."""
    if comparison.parts or len(comparison.terms) > 1:
        return None
    if not comparison.terms:
        return AtLeast(int(comparison.bound > 0), ())
    ((coefficient, variable),) = comparison.terms
    if not isinstance(variable, Variable):
        return None
    if coefficient > 0:
        reached = variable.reaches(-(-comparison.bound // coefficient))
    else:
        reached = variable.reaches(comparison.bound // coefficient + 1)
    if reached.has_arithmetic:
        return None
    return reached if coefficient > 0 else ~reached
