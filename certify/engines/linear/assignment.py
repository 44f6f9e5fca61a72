# cython: boundscheck=False, cdivision=True
"""The atoms that are fixed at a node, with unit propagation through the hard clauses."""

from collections.abc import Iterable, Sequence

from certify.engines.common.sat.arena import Arena
from certify.engines.common.sat.constants import GIVEN, NAME, NONE
from certify.engines.common.sat.trail import Trail
from certify.engines.common.vector import Vector
from certify.engines.common.writer import StepWriter
from certify.engines.linear.program import Program
from formats.quick_typing import Any


class Assignment:
    """A partial assignment with decision levels, of which level 0 is the root.

    `values` is indexed by literal, and holds 1 for true, -1 for false and 0 for unassigned.
    """

    def __init__(self, program: Program) -> None:
        self.program = program
        self.trail = Trail(Arena())
        self.trail.reserve(self.program.atoms)
        self.conflict = NONE  # a unit clause that contradicts an earlier one, if there is any
        self.written = 0  # the proof already accounts for the trail up to here
        self.hints = Vector()
        self._load()

    def _load(self) -> int:
        rows, trail, literals = self.program.rows, self.trail, Vector()
        for index in range(self.program.clauses):
            literals.size = 0
            for place in range(rows.starts.items[index], rows.starts.items[index + 1]):
                literals.push(rows.literals.items[place])
            clause = trail.arena.store(literals, GIVEN, rows.names.items[index])
            if literals.size == 1 and trail.value[literals.items[0]] == 0:
                trail.assign(literals.items[0], clause)
            elif literals.size == 1 and trail.value[literals.items[0]] < 0:
                self.conflict = clause
        return trail.arena.rewatch()

    @property
    def values(self) -> Any:
        return self.trail.value

    @property
    def level(self) -> int:
        return self.trail.decisions.size

    def literals(self, level: int) -> list[int]:
        """The literals assigned at this decision level and the later ones."""
        literals = []
        if level <= self.trail.decisions.size:
            start = self.trail.decisions.items[level - 1] if level else 0
            for place in range(start, self.trail.size):
                literals.append(self.trail.literals[place])
        return literals

    def open_level(self) -> int:
        return self.trail.decisions.push(self.trail.size)

    def force(self, literals: Iterable[int]) -> int:
        """Assigns literals that some other proof step justifies. None of them may be false."""
        for literal in literals:
            if self.trail.value[literal] == 0:
                self.trail.assign(literal, NONE)
        return 0

    def backtrack(self, level: int) -> None:
        trail = self.trail
        if level < trail.decisions.size:
            kept = trail.decisions.items[level]
            for place in range(kept, trail.size):
                trail.value[trail.literals[place]] = trail.value[trail.literals[place] ^ 1] = 0
            trail.size = trail.head = self.written = kept
            trail.decisions.size = level

    def propagate(self, proof: StepWriter) -> bool:
        """Propagates, and writes a `fix` step so that the checker does too. False on a conflict."""
        trail = self.trail
        conflict = self.conflict if self.conflict != NONE else trail.propagate()
        self.hints.size = 0
        for place in range(self.written, trail.size + 1 if proof.enabled else 0):
            clause = conflict if place == trail.size else trail.reason[trail.literals[place] >> 1]
            if clause != NONE and trail.arena.cells[clause + NAME]:
                self.hints.push(trail.arena.cells[clause + NAME])
        proof.fix(self.hints)
        self.written = trail.size
        return conflict == NONE

    def complete(self, wishes: Sequence[int]) -> list[int] | None:
        """Extends the assignment greedily, by deciding the literals of `wishes` in order.

        A literal that leads to a conflict is negated. Gives the value of each atom of the order
        encoding, or None if both signs of some literal fail. The assignment is left as it was.
        """
        trail, level, truth = self.trail, self.trail.decisions.size, None
        for literal in wishes:
            if trail.value[literal] == 0 and not (self._try(literal) or self._try(literal ^ 1)):
                break
        else:
            truth = []
            for atom in range(1, self.program.order.atoms + 1):
                truth.append(trail.value[2 * atom])
        self.backtrack(level)
        return truth

    def _try(self, literal: int) -> bool:
        self.open_level()
        self.trail.assign(literal, NONE)
        if self.trail.propagate() == NONE:
            return True
        self.backtrack(self.trail.decisions.size - 1)
        return False
