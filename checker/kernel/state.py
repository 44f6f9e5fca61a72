"""The multiset of clauses, its bounds and its open scopes.

Invariant: outside scopes, every assignment costs the same on the multiset as on the input, both
capped at `top`, with defined variables taking their defined values. Inside a scope, an
assignment that meets the assumptions costs at most as much on the multiset as on the input.
"""

from collections.abc import Sequence
from typing import NamedTuple

from checker.kernel.boxes import Box, Domains, Refused
from formats import limits
from formats.values.formula import Formula
from formats.values.weight import HARD, Weight

# The number that stands for the empty clause. It is never stored, and its weight is `lower`.
EMPTY = 0
NO_ROOM = "the clauses that steps imply pass the limit on room that the two files' sizes allow"


class Entry(NamedTuple):
    """A weighted clause of the multiset."""

    box: Box
    weight: Weight
    # A learned clause follows from the other hard clauses, so it may be deleted.
    learned: bool = False


class Scope(NamedTuple):
    """An open scope: what it assumed, and what is needed to restore the state from before it."""

    assumed: Box
    lower: Weight
    trail_length: int
    # For each clause number that the scope changed, its earlier entry, or None if it was unused.
    saved: dict[int, Entry | None]
    room: int


class State:
    """Everything that the steps so far have established.

    An assignment's cost on the multiset is `lower` plus the weights of the clauses it falsifies.
    """

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.domains = Domains(formula)
        self.clauses: dict[int, Entry] = {}
        self.lower: Weight = 0  # The weight of the empty clause.
        self.top = formula.top  # The cap on costs. It never rises.
        self.relied_on_top = False  # Whether there has been a `harden` or a `close`.
        self.best_cost: Weight = HARD
        self.best_model: Sequence[int] | None = None
        self.scopes: list[Scope] = []
        # For each defined variable, the clauses whose false ones it counts.
        self.definitions: dict[int, list[Box]] = {}
        # The variables that a `count` step defined. Only these may get a multiplier in `weigh`.
        self.counts: set[int] = set()
        # The remaining budget for clauses that steps create without writing them out. It keeps a
        # short certificate from demanding a huge amount of memory.
        self.room = limits.first_room(len(formula), len(formula.signed))
        # The clauses that the latest step cited and changed, as they were when it first did so.
        # They serve error messages and observers, and no rule depends on them.
        self.cited: dict[int, Entry] = {}
        self.changed: dict[int, Entry | None] = {}
        # The input clauses are kept unchanged, because models are evaluated on them.
        self.inputs = [
            Entry(self.domains.box(formula.literals(number)), weight)
            for number, weight in enumerate(formula.weights, 1)
        ]
        for number, entry in enumerate(self.inputs, 1):
            if entry.weight != 0:
                self.clauses[number] = entry
            if self.domains.read(entry.box) == {}:
                self.clauses.pop(number, None)
                self.lower += entry.weight

    def cite(self, number: int) -> Entry:
        """Looks up a clause, and records that the current step used it."""
        if number not in self.clauses:
            raise Refused(f"clause {number} is not in the multiset: unknown, used up or undone")
        self.cited.setdefault(number, self.clauses[number])
        return self.clauses[number]

    def cite_hard(self, number: int) -> Entry:
        entry = self.cite(number)
        if entry.weight is not HARD:
            raise Refused(f"clause {number} is soft, and this step needs a hard one")
        return entry

    def read(self, number: int) -> Box:
        """Cites a clause and simplifies it under the domains. A satisfied clause is refused."""
        box = self.domains.read(self.cite(number).box)
        if box is None:
            raise Refused(f"clause {number} is satisfied here, so it proves nothing")
        return box

    def take(self, number: int, weight: Weight) -> None:
        """Takes weight from a clause. A hard one is unchanged, and a soft one is removed at 0."""
        entry = self.cite(number)
        left = remainder(number, entry.weight, weight)
        if left is not HARD:
            self.store(number, Entry(entry.box, left) if left else None)

    def add(self, number: int, box: Box, weight: Weight, learned: bool = False) -> None:
        """Adds a clause under an unused number, or its weight to `lower` if it is falsified."""
        if self.domains.read(box) == {}:
            self.lower += weight
        elif number == EMPTY or number in self.clauses:
            raise Refused(f"the number {number} is in use")
        else:
            self.store(number, Entry(box, weight, learned))

    def store(self, number: int, entry: Entry | None) -> None:
        """Sets or, given None, removes a clause, and saves the old entry for undoing the scope."""
        old = self.clauses.pop(number, None)
        self.changed.setdefault(number, old)
        if self.scopes:
            self.scopes[-1].saved.setdefault(number, old)
        if entry is not None:
            self.clauses[number] = entry

    def use_room(self, variables: int) -> None:
        """Charges `room` for a clause of this many variables that its step does not write out."""
        self.room -= limits.CLAUSE_ROOM + variables
        if self.room < 0:
            raise Refused(NO_ROOM)

    def open_scope(self, assumed: Box) -> None:
        self.scopes.append(Scope(assumed, self.lower, len(self.domains.trail), {}, self.room))
        self.domains.narrow(assumed)

    def undo_scope(self) -> Box:
        """Restores the state from before the innermost scope, and returns what it assumed."""
        scope = self.scopes.pop()
        for number, entry in scope.saved.items():
            self.clauses.pop(number, None)
            if entry is not None:
                self.clauses[number] = entry
        self.lower = scope.lower
        self.room = scope.room
        self.domains.undo(scope.trail_length)
        return scope.assumed

    def require_scope(self) -> None:
        if not self.scopes:
            raise Refused("no scope is open")

    def require_no_scope(self) -> None:
        if self.scopes:
            raise Refused("a scope is still open")


def remainder(number: int, held: Weight, taken: Weight) -> Weight:
    """The weight that clause `number` keeps when `taken` is removed from the `held` that it has."""
    if taken <= 0:
        raise Refused(f"the weight is {taken}")
    if held is HARD:
        return HARD
    if taken is HARD or taken > held:
        raise Refused(f"clause {number} has weight {held}, and the step takes {taken}")
    return held - taken
