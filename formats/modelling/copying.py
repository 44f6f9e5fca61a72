"""Encodes a condition as if it were written out in full, with a copy of a part at each use.

These are the clauses that release 1.1 gave, and a user may hold a certificate for them. So they
are kept until the copies pass one of the limits below. Changing a limit changes users' formulas.
"""

from typing import NamedTuple

from formats.modelling.conditions import Atom, Condition
from formats.modelling.gates import ClauseMaker, Clauses, Gate, gate_of

FEW_CLAUSES = 4  # A copy of no more clauses than this does not count as copied.
# There may be FREE_CLAUSES copied clauses, plus COPIES_PER_CLAUSE for each clause that is no copy.
FREE_CLAUSES, COPIES_PER_CLAUSE = 256, 2
# There may be FREE_VISITS repeated visits to conditions, plus REVISITS_PER_VISIT for each first
# visit. This limit is needed because copies can make one clause long without adding any clause.
FREE_VISITS, REVISITS_PER_VISIT = 1_000_000, 16
# The deepest nesting of conditions that is copied, since each level lengthens the clauses below it.
# Python's default limit on recursion kept release 1.1 below this depth.
DEEPEST = 1000


class TooLarge(Exception):
    """A limit on copying is passed."""


class _Visit(NamedTuple):
    gate: Gate | Atom
    is_spliced: bool
    in_disjunction: bool = False  # whether the gate above needs only one of its operands
    depth: int = 0
    in_copy: bool = False  # whether a gate above has been encoded before


class _Finish(NamedTuple):
    """Comes off the stack once the gate's operands are encoded, from index `start` on."""

    gate: Gate
    visit: _Visit
    start: int
    begins_copy: bool


class CopyingEncoder:
    def __init__(self, maker: ClauseMaker) -> None:
        self._maker = maker
        self.seen: set[Gate] = set()
        self._clauses = self._copied_clauses = 0
        self._visits = self._revisits = 0

    def clauses(self, condition: Condition) -> Clauses:
        """Raises TooLarge, after which this encoder is of no more use."""
        self._visits += 1
        encoded: list[Clauses] = []
        pending: list[_Visit | _Finish] = [_Visit(gate_of(condition), False)]
        while pending:
            task = pending.pop()
            if isinstance(task, _Finish):
                self._finish(task, encoded)
            elif isinstance(gate := task.gate, Atom):
                self._count_visit(task.in_copy)
                self._clauses += 1
                encoded.append(self._maker.of_atom(gate))
            else:
                pending += self._enter(gate, task, len(encoded))
        return encoded[0]

    def _enter(self, gate: Gate, visit: _Visit, start: int) -> list[_Visit | _Finish]:
        is_copy, depth = gate in self.seen, visit.depth + (not visit.is_spliced)
        self.seen.add(gate)
        self._count_visit(is_copy)
        if depth > DEEPEST:
            raise TooLarge
        is_disjunction = visit.in_disjunction if visit.is_spliced else gate.needs_one()
        inputs = [_Visit(*each, is_disjunction, depth, is_copy) for each in gate.inputs()]
        return [_Finish(gate, visit, start, is_copy and not visit.in_copy), *inputs]

    def _finish(self, task: _Finish, encoded: list[Clauses]) -> None:
        # The operands of a spliced gate stay where they are, for the gate above.
        if not task.visit.is_spliced:
            parts = encoded[task.start :]
            encoded[task.start :] = [self._maker.of_gate(task.gate, parts)]
            self._clauses += len(encoded[-1]) - sum(map(len, parts))
        if task.begins_copy:
            sizes = [len(part) for part in encoded[task.start :]]
            # A disjunction joins its single clauses into one.
            joined = sizes.count(1) if task.visit.in_disjunction else 0
            self._count_copy(sum(sizes) - joined)

    def _count_visit(self, is_copy: bool) -> None:
        self._revisits += is_copy
        self._visits += not is_copy
        if self._revisits > FREE_VISITS + REVISITS_PER_VISIT * self._visits:
            raise TooLarge

    def _count_copy(self, clauses: int) -> None:
        if clauses > FEW_CLAUSES:
            self._copied_clauses += clauses
            others = max(0, self._clauses - self._copied_clauses)
            if self._copied_clauses > FREE_CLAUSES + COPIES_PER_CLAUSE * others:
                raise TooLarge
