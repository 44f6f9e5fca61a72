"""Maps the clauses and rows of our proof state to VeriPB's constraints, scope by scope.

Each soft clause has a *flag*, a literal that is true wherever the clause is false, like a
relaxation variable. The proof is by contradiction: it supposes an assignment that costs less than
the bound to be shown. It keeps that as one constraint, the *budget*, which says that `lower` plus
the weights of the true flags is below the bound. A step that moves weight proves a small inequality
between flags. These are added to the budget only in batches, or when the budget is used.

A soft row has an integer in place of a flag, which is at least the row's shortfall.

Each scope has a variable, its *guard*. What is derived in the scope holds where that is true.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple, cast

import attrs

from certify.conversion.veripb.integer import Integer, Side, reify
from certify.conversion.veripb.linear import Linear
from certify.conversion.veripb.lines import Lines, implication, negated, terms, times, total
from certify.conversion.veripb.vocabulary import Mark, Vocabulary
from checker.kernel.boxes import Box
from formats.values.row import Term

BATCH = 256  # Constraints that are no longer needed are deleted once there are this many.


class Fact(NamedTuple):
    """How VeriPB represents one clause or row of our proof state."""

    # The constraint that the clause holds or its flag is true. It is empty if the clause is just
    # the negation of its flag. For a row, it says that the sum plus the shortfall reaches the
    # bound, and it is empty if that needs no saying.
    clause: str
    marks: Sequence[Mark]
    flag: str = ""  # Empty for a hard clause.
    # The constraint that a true flag makes the clause false. Only flags that we define have one.
    converse: str = ""
    indirect: Sequence[Term] = ()  # A row's terms that `Vocabulary.indirect_terms` picks.
    shortfall: Integer | None = None  # of a soft row

    @property
    def is_soft(self) -> bool:
        return bool(self.flag or self.shortfall)


@attrs.define
class Frame:
    """The constraints that belong to one scope, or to the level outside all scopes."""

    guard: str
    context: str  # The constraint that the guard implies the current domains and the outer guards.
    strength: int  # The guard's coefficient in `context`.
    budget: str
    owns_budget: bool = False
    opening: str = ""  # The clause that the assumptions and the outer guard imply the guard.
    # In a scope that assumes a row: that the row fails unless the scope's `assumption` is true.
    failure: Side | None = None
    refutation: str = ""  # the clause that the guard is false, once `lower` is hard
    # Inequalities that are still to be added to the budget.
    moves: list[str] = attrs.field(factory=list)
    # Terms still to be added that only take weight out. The budget is usable without them.
    dropped: list[str] = attrs.field(factory=list)
    owned: dict[str, Fact] = attrs.field(factory=dict)  # the facts derived here, by clause
    spent: list[str] = attrs.field(factory=list)  # constraints to delete after the next batch
    spent_flags: list[str] = attrs.field(factory=list)
    # The facts to restore when the scope ends, by clause number.
    saved: dict[int, Fact | None] = attrs.field(factory=dict)


class ConstraintMap:
    """The `Fact` for each clause number, and the `Frame` of each open scope."""

    def __init__(
        self, lines: Lines, vocabulary: Vocabulary, root: Frame, facts: dict[int, Fact]
    ) -> None:
        self.facts = facts
        self.frame = root
        self._lines = lines
        self._vocabulary = vocabulary
        self._outer: list[Frame] = []
        # Flags' names are reused, because VeriPB's time for each `rup` grows with the number of
        # variables.
        self._free_flags: list[str] = []
        self._flags = 0

    def hints(self, facts: Sequence[Fact], marks: Iterable[Mark] = ()) -> str:
        every = [*marks, *[mark for fact in facts for mark in fact.marks]]
        clauses = " ".join([fact.clause for fact in facts if fact.clause])
        return f"{self._vocabulary.ladder(every)} {clauses}" if every else clauses

    def derive(self, literals: Sequence[str], hints: str) -> str:
        """Derives a clause that holds in this scope, by RUP, and returns its constraint number."""
        frame = self.frame
        return self._lines.rup(
            f"{terms(literals)}1 ~{frame.guard} >= 1", f"{frame.context} {hints}"
        )

    def hard(self, box: Box, premises: Sequence[Fact], hints: str = "") -> Fact:
        literals, marks = self._vocabulary.inside(box)
        hints = f"{self.hints(premises, marks)} {hints}"
        fact = Fact(self.derive([*map(negated, literals)], hints), marks)
        self.frame.owned[fact.clause] = fact
        return fact

    def soft(self, box: Box) -> Fact:
        """Introduces a soft clause. It has no weight until `move` gives it some."""
        literals, marks = self._vocabulary.inside(box)
        if len(literals) < 2:
            return Fact("", marks, literals[0] if literals else self._lines.true)
        if not self._free_flags:
            self._flags += 1
            self._free_flags.append(f"{self._lines.prefix}f{self._flags}")
        flag, converse, clause = self._lines.define(self._free_flags.pop(), literals)
        self.frame.owned[clause] = fact = Fact(clause, marks, flag, converse)
        return fact

    def move(self, weight: int, premises: Sequence[Fact], conclusions: Sequence[Fact]) -> None:
        """Moves weight from the premises to the conclusions.

        No assignment may falsify more conclusions than premises. That must follow by propagation
        from each conclusion being false, given that the later ones are not.
        """
        flags = [fact.flag for fact in premises if fact.flag]
        if len(conclusions) == 1 and conclusions[0].flag in flags:
            if len(flags) > 1:
                flags.remove(conclusions[0].flag)
                self.frame.dropped += [times(flag, weight) for flag in flags]
            return
        literals = [*flags, *[negated(fact.flag) for fact in conclusions]]
        converses = " ".join([fact.converse for fact in conclusions if fact.converse])
        marks = [mark for fact in conclusions for mark in fact.marks]
        hints = f"{converses} {self.hints(premises, marks)}"
        if len(conclusions) < 2:
            self.charge(weight, self.derive(literals, hints))
            return
        degree, frame = len(conclusions), self.frame
        inequality = f"{terms(literals)}{degree} ~{frame.guard} >= {degree}"
        cases = [fact.flag for fact in conclusions[:0:-1]]
        self.charge(weight, self._lines.by_cases(inequality, cases, f"{frame.context} {hints}"))

    def charge(self, weight: int, inequality: str, lasting: bool = False) -> None:
        """Queues an inequality to be added `weight` times to the budget."""
        self.frame.moves.append(times(inequality, weight))
        if not lasting:
            self.frame.spent.append(inequality)

    def drop(self, weight: int, fact: Fact) -> None:
        """Takes a soft clause's weight out of the budget."""
        self.frame.dropped.append(times(fact.flag, weight))

    def budget(self) -> str:
        if self.frame.moves:
            self._settle()
        return self.frame.budget

    def store(self, number: int, fact: Fact | None) -> None:
        old = self.facts.pop(number, None)
        if self._outer:
            self.frame.saved.setdefault(number, old)
        if old:
            self.retire(old)
        if fact:
            self.facts[number] = fact

    def retire(self, fact: Fact) -> None:
        frame = self.frame
        if frame.owned.pop(fact.clause, None):
            frame.spent.append(fact.clause)
            if fact.converse:
                frame.spent.append(fact.converse)
                frame.spent_flags.append(fact.flag)

    def tidy(self) -> None:
        """Deletes the constraints that are no longer needed, if a batch is full.

        It must be called between steps only.
        """
        frame = self.frame
        if len(frame.spent) >= BATCH:
            if frame.moves or frame.dropped:
                self._settle()
            self._lines.delete(frame.spent)
            self._free_flags += frame.spent_flags
            frame.spent, frame.spent_flags = [], []

    def narrow(self, cut: Box, hints: str) -> None:
        """Adds to the context that the variables lie in the box."""
        frame, (literals, _) = self.frame, self._vocabulary.inside(cut)
        found = self._lines.rup(implication(frame.guard, literals), f"{frame.context} {hints}")
        frame.context = self._lines.pol(f"{frame.context} {found} +")
        frame.strength += len(literals)

    def open(self, assumed: Box) -> None:
        budget, (literals, _) = self.budget(), self._vocabulary.inside(assumed)
        self._lines.depth += 1
        self._enter(literals, budget)

    def open_row(self, surplus: Linear) -> str:
        """Opens a scope in which `surplus` is at least 0, and returns that constraint."""
        budget, lines = self.budget(), self._lines
        lines.depth += 1
        assumption = self._assumption(lines.depth)
        holds, failure = reify(partial(lines.red, lasting=False), assumption, surplus, 0)
        self._enter([assumption], budget)
        self.frame.failure = failure
        return holds.expression

    def close(self, negated_box: Box) -> Fact:
        """Ends a refuted scope, and derives the clause that negates its assumptions."""
        hints = f"{self.frame.opening} {self.contradiction()}"
        with self._leaving():
            return self.hard(negated_box, (), hints)

    def close_row(self, indirect: Sequence[Term]) -> Fact:
        """Ends a refuted scope that assumed a row, and derives the negated row."""
        hints, failure = f"{self.frame.opening} {self.contradiction()}", self.frame.failure
        assumption = self._assumption(self._lines.depth)
        with self._leaving():
            return self.hard_row(cast(Side, failure), assumption, hints, indirect)

    def hard_row(self, unless: Side, literal: str, hints: str, indirect: Sequence[Term]) -> Fact:
        """From a row that holds unless a literal does, and hints that refute that literal."""
        refuted = self.derive([negated(literal)], hints)
        row = self._lines.pol(f"{unless.expression} {times(refuted, unless.coefficient)} +")
        self._lines.delete([refuted])  # The literal's name may be used again.
        self.frame.owned[row] = fact = Fact(row, (), indirect=indirect)
        return fact

    def leave(self) -> None:
        with self._leaving():
            pass

    def contradiction(self) -> str:
        """Hints that refute the guard, once `lower` has reached the bound."""
        return self.frame.refutation or f"{self.frame.context} {self.budget()}"

    def _assumption(self, depth: int) -> str:
        """The variable that is true exactly where the row that a scope assumed holds."""
        return f"{self._lines.prefix}r{depth}"

    def _enter(self, literals: list[str], budget: str) -> None:
        outer, lines = self.frame, self._lines
        self._outer.append(outer)
        name = f"{lines.prefix}s{lines.depth}"
        guard, implies, opening = lines.define(name, [outer.guard, *literals])
        weakenings = "".join(f" {literal.removeprefix('~')} w" for literal in literals)
        inherited = times(f"{implies}{weakenings} s", outer.strength)
        context = lines.pol(f"{inherited} {outer.context} + {implies} +")
        strength = outer.strength + len(literals) + 1
        self.frame = Frame(guard, context, strength, budget, opening=opening)

    @contextmanager
    def _leaving(self) -> Iterator[None]:
        """Ends the scope. The block derives in the outer one, and can still cite the inner one."""
        inner, lines = self.frame, self._lines
        self.frame = self._outer.pop()
        lines.depth -= 1
        yield
        lines.write(f"wiplvl {lines.depth + 1};")
        self._free_flags += inner.spent_flags
        self._free_flags += [each.flag for each in inner.owned.values() if each.converse]
        for number, old in inner.saved.items():
            self.facts.pop(number, None)
            if old:
                self.facts[number] = old

    def _settle(self) -> None:
        frame = self.frame
        if frame.owns_budget:
            frame.spent.append(frame.budget)
        frame.budget = self._lines.pol(f"{frame.budget} {total(frame.moves + frame.dropped)} +")
        frame.owns_budget, frame.moves, frame.dropped = True, [], []
