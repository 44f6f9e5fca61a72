"""The multiset of clauses and rows, its bounds and its open scopes.

Invariant: outside scopes, every assignment costs the same on the multiset as on the input, both
capped at `top`, with defined variables taking their defined values. Inside a scope, an
assignment that meets the assumptions costs at most as much on the multiset as on the input.
"""

from collections.abc import Sequence
from typing import NamedTuple

from checker.kernel.boxes import Box, Domains, Refused
from formats import limits
from formats.values.formula import Formula
from formats.values.row import Row, variable_of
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


class RowEntry(NamedTuple):
    """A weighted row of the multiset. A soft one costs its weight for each unit of shortfall."""

    row: Row
    weight: Weight
    learned: bool = False


class Scope(NamedTuple):
    """An open scope: what it assumed, and what is needed to restore the state from before it."""

    assumed: Box
    lower: Weight
    trail_length: int
    # For each number that the scope changed, its earlier entry, or None if it was unused.
    saved: dict[int, Entry | RowEntry | None]
    room: int
    assumed_row: Row | None = None  # A scope that assumes a row assumes no literal.


class State:
    """Everything that the steps so far have established.

    An assignment's cost on the multiset is `lower` plus the weights of the clauses it falsifies,
    plus each row's weight times its shortfall. No number belongs to both a clause and a row.
    """

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.domains = Domains(formula)
        self.clauses: dict[int, Entry] = {}
        self.rows: dict[int, RowEntry] = {}
        self.lower: Weight = 0  # The weight of the empty clause.
        self.top = formula.top  # The cap on costs. It never rises.
        self.relied_on_top = False  # Whether there has been a `harden` or a `close`.
        self.best_cost: Weight = HARD
        self.best_model: Sequence[int] | None = None
        self.scopes: list[Scope] = []
        # For each defined variable, the clauses whose false ones it counts.
        self.definitions: dict[int, list[Box]] = {}
        # For each variable that `unfold` defined, the row whose shortfall it is.
        self.shortfalls: dict[int, Row] = {}
        # The variables that a `count` step defined. Only these may get a multiplier in `weigh`.
        self.counts: set[int] = set()
        # The remaining budget for clauses that steps create without writing them out. It keeps a
        # short certificate from demanding a huge amount of memory.
        self.room = limits.first_room(formula.entries, formula.size)
        # The clauses that the latest step cited and changed, as they were when it first did so.
        # They serve error messages and observers, and no rule depends on them.
        self.cited: dict[int, Entry] = {}
        self.changed: dict[int, Entry | None] = {}
        self.cited_rows: dict[int, RowEntry] = {}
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
        for number, (row, weight, _) in enumerate(formula.rows, len(formula) + 1):
            if weight != 0:
                self.rows[number] = RowEntry(row, weight)

    def name(self, number: int) -> str:
        return f"{'row' if number in self.rows else 'clause'} {number}"

    def cite_any(self, number: int) -> Entry | RowEntry:
        """Looks up a clause or a row, and records that the current step used it."""
        if number in self.rows:
            self.cited_rows[number] = self.rows[number]
            return self.rows[number]
        return self.cite(number)

    def cite(self, number: int) -> Entry:
        """As `cite_any`, for the rules that take only clauses."""
        if number in self.rows:
            raise Refused(f"{number} is a row, and this step needs a clause")
        if number not in self.clauses:
            raise Refused(f"clause {number} is not in the multiset: unknown, used up or undone")
        self.cited.setdefault(number, self.clauses[number])
        return self.clauses[number]

    def require_hard(self, number: int) -> None:
        if self.cite_any(number).weight is not HARD:
            raise Refused(f"{self.name(number)} is soft, and this step needs a hard one")

    def read(self, number: int) -> Box:
        """Cites a clause and simplifies it under the domains. A satisfied clause is refused."""
        box = self.domains.read(self.cite(number).box)
        if box is None:
            raise Refused(f"clause {number} is satisfied here, so it proves nothing")
        return box

    def take(self, number: int, weight: Weight) -> None:
        """Takes weight from an entry. A hard one is unchanged, and a soft one is removed at 0."""
        entry = self.cite_any(number)
        left = remainder(number, entry.weight, weight)
        if left is not HARD:
            self.store(number, entry._replace(weight=left) if left else None)

    def add(self, number: int, box: Box, weight: Weight, learned: bool = False) -> None:
        """Adds a clause under an unused number, or its weight to `lower` if it is falsified."""
        if self.domains.read(box) == {}:
            self.lower += weight
        else:
            self._require_unused(number)
            self.store(number, Entry(box, weight, learned))

    def add_row(self, number: int, row: Row, weight: Weight, learned: bool = False) -> None:
        """Adds a row under an unused number, even one that always holds or never does."""
        for _, subject in row.terms:
            self.domains.declared(variable_of(subject))  # It refuses an unknown variable.
        self._require_unused(number)
        self.store(number, RowEntry(row, weight, learned))

    def _require_unused(self, number: int) -> None:
        if number == EMPTY or number in self.clauses or number in self.rows:
            raise Refused(f"the number {number} is in use")

    def store(self, number: int, entry: Entry | RowEntry | None) -> None:
        """Sets or, given None, removes an entry, and saves the old one for undoing the scope."""
        self.changed.setdefault(number, self.clauses.get(number))
        old = self._replace(number, entry)
        if self.scopes:
            self.scopes[-1].saved.setdefault(number, old)

    def _replace(self, number: int, entry: Entry | RowEntry | None) -> Entry | RowEntry | None:
        old = self.clauses.pop(number, None) or self.rows.pop(number, None)
        if isinstance(entry, RowEntry):
            self.rows[number] = entry
        elif entry is not None:
            self.clauses[number] = entry
        return old

    def use_room(self, variables: int) -> None:
        """Charges `room` for a clause of this many variables that its step does not write out."""
        self.room -= limits.CLAUSE_ROOM + variables
        if self.room < 0:
            raise Refused(NO_ROOM)

    def open_scope(self, assumed: Box, row: Row | None = None) -> None:
        if len(self.scopes) >= limits.SCOPE_DEPTH:
            raise Refused(f"scopes are nested deeper than the limit of {limits.SCOPE_DEPTH}")
        self.scopes.append(Scope(assumed, self.lower, len(self.domains.trail), {}, self.room, row))
        self.domains.narrow(assumed)

    def undo_scope(self) -> Scope:
        """Restores the state from before the innermost scope, and returns that scope."""
        scope = self.scopes.pop()
        for number, entry in scope.saved.items():
            self._replace(number, entry)
        self.lower = scope.lower
        self.room = scope.room
        self.domains.undo(scope.trail_length)
        return scope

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
