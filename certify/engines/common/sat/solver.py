# cython: boundscheck=False, cdivision=True
"""The search loop: propagate, learn from a conflict, or decide."""

from array import array

from certify.engines.common.arrays import grown
from certify.engines.common.sat.activity import Activity
from certify.engines.common.sat.analysis import Analysis
from certify.engines.common.sat.arena import Arena
from certify.engines.common.sat.constants import (
    GIVEN,
    HEADER,
    NONE,
    SATISFIABLE,
    SIZE,
    UNDECIDED,
    UNSATISFIABLE,
)
from certify.engines.common.sat.derivations import Derivations
from certify.engines.common.sat.limit import CostLimit
from certify.engines.common.sat.reduction import Reduction
from certify.engines.common.sat.rows import LadderRow, Rows
from certify.engines.common.sat.trail import Trail
from certify.engines.common.vector import Vector

RESTART_CONFLICTS = 50  # The unit of the Luby restart sequence, in conflicts.
# After this many atoms have been taken from the heap with no backtrack, decisions ignore activity.
CALM_ATOMS = 1000
# On a large formula, undoing and redoing unrelated assignments costs far more than the conflicts
# do. So a backjump that would skip more literals than this goes back only one level.
LONGEST_JUMP = 5000
# If that happens more often than this while the trail stays about as long, an early decision is at
# fault, and the whole jump is made.
MOST_SHORTENED = 20
# A restart may undo only so many literals for each conflict since the last one.
UNDONE_PER_CONFLICT = 500


class Solver:
    """An incremental CDCL solver with assumptions, which can be paused and resumed.

    A decision gives an atom its `phase`: 0 for true and 1 for false. The phase is the atom's last
    value (phase saving), unless `guided` is set, in which case only the caller changes it.
    """

    def __init__(self) -> None:
        self.arena = Arena()
        self.trail = Trail(self.arena)
        self.activity = Activity()
        self.analysis = Analysis(self.trail, self.activity)
        self.limit: CostLimit = None  # type: ignore[assignment]
        self.rows: Rows = None  # type: ignore[assignment]
        self.reduction = Reduction(self.trail)
        self.log: Derivations = None  # type: ignore[assignment]
        self.atoms = 0
        self.scope = Vector()  # the atoms that a model must give values to
        self.outside = 0  # How many atoms outside `scope` are on the trail.
        # If false, `solve` answers SATISFIABLE as soon as the assumptions propagate with no
        # conflict.
        self.deciding = True
        self.phase = array("b", [0])
        self.guided = False
        self.calm = 0  # atoms taken from the heap since the last backtrack
        self.sweep = 0  # Where in `scope` the scan for an unassigned atom goes on.
        self.assumptions = Vector()  # Each assumption has a decision level of its own.
        self.refuted = False  # Whether the clauses are unsatisfiable with no assumptions.
        self.refutation = 0  # the name of the empty lemma
        self.conflicts = 0
        self.next_restart = RESTART_CONFLICTS
        self.restart_index = self.restart_factor = 1
        # How many backjumps were shortened since the trail had the length `shortened_at`.
        self.shortened = self.shortened_at = 0
        self.last_restart = 0  # The conflicts when the search last began from its assumptions.

    def reserve(self, atoms: int) -> int:
        self.trail.reserve(atoms)
        self.activity.reserve(atoms)
        self.analysis.reserve(atoms)
        if self.log is not None:
            self.log.reserve(atoms)
        if atoms >= len(self.phase):
            self.phase = grown(self.phase, atoms)
        while self.atoms < atoms:
            self.atoms += 1
            self.phase[self.atoms] = 1
            self.scope.push(self.atoms)
            self.activity.insert(self.atoms)
        return 0

    def load(self, literals: Vector, name: int) -> int:
        """Stores an initial clause, which must repeat no literal. Call `start` after the last."""
        clause = self.arena.store(literals, GIVEN, name)
        return self._force(literals.items[0], clause) if literals.size == 1 else 0

    def start(self) -> int:
        self.reduction.kept_cells = self.arena.used
        return self.arena.rewatch()

    def add(self, literals: Vector, name: int) -> int:
        """Adds a clause after `start`. The solver must be at level 0."""
        open_count = 0
        for place in range(literals.size):
            literal = literals.items[place]
            if self.trail.value[literal] >= 0:
                literals.items[place] = literals.items[open_count]
                literals.items[open_count] = literal
                open_count += 1
        clause = self.arena.store(literals, GIVEN, name)
        return (
            self.arena.attach(clause) if open_count > 1 else self._force(literals.items[0], clause)
        )

    def _force(self, literal: int, clause: int) -> int:
        if self.trail.value[literal] == 0:
            self.trail.assign(literal, clause)
        return self._refute(clause) if self.trail.value[literal] < 0 else 0

    def set_prices(self, prices: dict[int, int]) -> int:
        self.limit = self.analysis.limit = CostLimit(self.trail, prices)
        return 0

    def set_rows(self, rows: list[LadderRow]) -> int:
        """Replaces the rows. The solver must be at level 0, and have reserved their atoms."""
        if self.log is not None:
            self.log.name_units()  # Only the old rows can explain what they have forced.
        self.rows = self.analysis.rows = Rows(self.trail, rows)
        if self.log is not None:
            self.log.rows = self.rows
        return 0

    def settle(self) -> bool:
        """Goes to level 0 and propagates there. False if the clauses are refuted."""
        self.backtrack(0)
        conflict = NONE if self.refuted else self.propagate()
        if conflict != NONE:
            self._refute(conflict)
        return not self.refuted

    def focus(self, atoms: list[int]) -> int:
        """Narrows the scope to atoms that share no clause with the others."""
        self.settle()
        self.activity.clear()
        self.outside = self.trail.size
        self.scope.size = self.sweep = self.assumptions.size = 0
        for atom in atoms:
            self.scope.push(atom)
            self.activity.insert(atom)
            self.outside -= self.trail.value[2 * atom] != 0
        return 0

    def solve(self, work: int) -> int:
        """Resumes the search for about `work` ticks. After SATISFIABLE the trail is the model."""
        trail = self.trail
        end = trail.work + work
        while not self.refuted:
            conflict = self.propagate()
            if conflict != NONE:
                self._learn(conflict)
            elif trail.work > end:
                return UNDECIDED
            elif self.conflicts >= self.next_restart:
                self._restart()
            elif trail.decisions.size < self.assumptions.size:
                literal = self.assumptions.items[trail.decisions.size]
                if trail.value[literal] < 0:
                    return UNSATISFIABLE
                self.decide(literal)
            elif not self.deciding or trail.size == self.outside + self.scope.size:
                return SATISFIABLE
            else:
                atom = self._open_atom()
                self.decide(2 * atom + self.phase[atom])
        return UNSATISFIABLE

    def _open_atom(self) -> int:
        """The next atom to decide, which is usually the most active unassigned one.

        After many decisions with no backtrack it is just the next unassigned atom of the scope,
        which saves operations on the heap.
        """
        trail = self.trail
        while self.calm < CALM_ATOMS:
            atom = self.activity.pop()
            self.calm += 1
            trail.work += 3
            if trail.value[2 * atom] == 0:
                return atom
        while trail.value[2 * self.scope.items[self.sweep]]:
            self.sweep = self.sweep + 1 if self.sweep + 1 < self.scope.size else 0
        return self.scope.items[self.sweep]

    def propagate(self) -> int:
        conflict = self.trail.propagate()
        while conflict == NONE and (self.rows is not None or self.limit is not None):
            if self.rows is not None:
                conflict = self.rows.propagate()
            if self.limit is not None and conflict == NONE:
                conflict = self.limit.propagate()
            if conflict != NONE or self.trail.head == self.trail.size:
                break
            conflict = self.trail.propagate()
        return conflict

    def decide(self, literal: int) -> int:
        self.trail.decisions.push(self.trail.size)
        if self.trail.value[literal] == 0:
            self.trail.assign(literal, NONE)
        return 0

    def backtrack(self, level: int) -> None:
        trail = self.trail
        if level >= trail.decisions.size:
            return
        kept = trail.decisions.items[level]
        for place in range(trail.size - 1, kept - 1, -1):
            literal = trail.literals[place]
            trail.value[literal] = trail.value[literal ^ 1] = 0
            self.activity.insert(literal >> 1)
            if not self.guided:
                self.phase[literal >> 1] = literal & 1
        trail.size = trail.head = kept
        trail.decisions.size = level
        self.calm = 0
        if level <= self.assumptions.size:
            self.last_restart = self.conflicts
        if self.limit is not None:
            self.limit.undo()
        if self.rows is not None:
            self.rows.undo()

    def _learn(self, conflict: int) -> int:
        level = 0  # a conflict on the limit may lie below the current level
        for index in range(self.arena.cells[conflict + SIZE]):
            level = max(level, self.trail.level[self.arena.cells[conflict + HEADER + index] >> 1])
        if level == 0:
            return self._refute(conflict)
        self.conflicts += 1
        self.backtrack(level)
        level, learned = self.analysis.learn(conflict, self.assumptions.size), self.analysis.clause
        name = 0 if self.log is None else self.log.learned(learned, conflict)
        self.backtrack(self._jump_target(level) if learned.size > 1 else 0)
        clause = self.arena.store(learned, self.analysis.glue, name)
        if learned.size > 1:
            self.arena.attach(clause)
        self.trail.assign(learned.items[0], clause)
        return 0

    def _jump_target(self, level: int) -> int:
        """The level to go back to, for a learned clause that is unit from `level` on.

        Its literal counts as implied at the level that is returned. A later backtrack may leave the
        clause unit but not propagated. That is safe, since the open literal is watched.
        """
        decisions = self.trail.decisions
        skipped = decisions.items[decisions.size - 1] - decisions.items[level]
        if skipped <= LONGEST_JUMP:
            return level
        if abs(self.trail.size - self.shortened_at) > LONGEST_JUMP:
            self.shortened, self.shortened_at = 0, self.trail.size
        self.shortened += 1
        return decisions.size - 1 if self.shortened <= MOST_SHORTENED else level

    def _refute(self, conflict: int) -> int:
        if self.log is not None and not self.refuted:
            self.refutation = self.log.learned(Vector(), conflict)
        self.refuted = True
        return 0

    def _restart(self) -> int:
        """Restarts, and reduces the clause database if that is due.

        The intervals follow Luby's sequence, computed by Knuth's reluctant doubling.
        """
        if self.restart_index & -self.restart_index == self.restart_factor:
            self.restart_index, self.restart_factor = self.restart_index + 1, 1
        else:
            self.restart_factor *= 2
        self.next_restart = self.conflicts + RESTART_CONFLICTS * self.restart_factor
        trail, level = self.trail, self.assumptions.size
        undone = trail.size - trail.decisions.items[level] if trail.decisions.size > level else 0
        if undone > UNDONE_PER_CONFLICT * (self.conflicts - self.last_restart):
            return 0
        self.backtrack(self.assumptions.size)
        if self.reduction.is_due(self.conflicts):
            self.backtrack(0)
            if self.log is not None:
                self.log.name_units()
            self.reduction.reduce(self.conflicts)
        return 0
