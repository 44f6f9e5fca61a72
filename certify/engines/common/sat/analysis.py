# cython: boundscheck=False, cdivision=True
"""Conflict analysis: learns the first-UIP clause, and minimises it recursively."""

from array import array

from certify.engines.common.arrays import grown, longs
from certify.engines.common.sat.activity import Activity
from certify.engines.common.sat.constants import BY_LIMIT, BY_ROW, HEADER, NONE, SIZE, USED
from certify.engines.common.sat.limit import CostLimit
from certify.engines.common.sat.rows import Rows
from certify.engines.common.sat.trail import Trail
from certify.engines.common.vector import Vector

# The marks that an atom can have during the analysis of one conflict.
SEEN = 1  # It was met while resolving.
IMPLIED = 2  # Its value follows from the atoms that were seen.
NEEDED = 3  # Its value could not be shown to follow from them.
# The deepest recursion of clause minimisation, in reasons.
DEEPEST = 200


class Analysis:
    def __init__(self, trail: Trail, activity: Activity) -> None:
        self.trail = trail
        self.arena = self.trail.arena
        self.activity = activity
        self.limit: CostLimit = None  # type: ignore[assignment]
        self.rows: Rows = None  # type: ignore[assignment]
        self.mark = array("b", [0])
        self.marked = Vector()
        self.level_stamp = longs(1)
        self.stamp = 0
        self.clause = Vector()
        self.glue = 0

    def reserve(self, atoms: int) -> int:
        if atoms >= len(self.mark):
            self.mark = grown(self.mark, atoms)
        return 0

    def learn(self, conflict: int, assumed_levels: int) -> int:
        """Fills `clause`, with its asserting literal first, and gives the level to go back to."""
        trail, clause = self.trail, self.clause
        clause.size = 0
        clause.push(NONE)
        place, open_count = trail.size, 0
        while True:
            self.arena.cells[conflict + USED] = 1
            for index in range(self.arena.cells[conflict + SIZE]):
                literal = self.arena.cells[conflict + HEADER + index]
                atom = literal >> 1
                if not self.mark[atom] and trail.level[atom]:
                    self._set_mark(atom, SEEN)
                    self.activity.bump(atom)
                    if trail.level[atom] == trail.decisions.size:
                        open_count += 1
                    else:
                        clause.push(literal)
            trail.work += 2 + (self.arena.cells[conflict + SIZE] >> 2)
            place -= 1
            while not self.mark[trail.literals[place] >> 1]:
                place -= 1
            open_count -= 1
            if open_count == 0:
                break
            conflict = self.reason(trail.literals[place])
        clause.items[0] = trail.literals[place] ^ 1
        self._minimise(assumed_levels)
        self._clear_marks()
        self.activity.decay()
        return self._second_watch()

    def reason(self, literal: int) -> int:
        """The literal's reason. If the cost limit or a row forced it, the clause is made now."""
        if self.trail.reason[literal >> 1] == BY_LIMIT:
            self.trail.reason[literal >> 1] = self.limit.explain(literal)
        elif self.trail.reason[literal >> 1] == BY_ROW:
            self.rows.explain(literal >> 1)
        return self.trail.reason[literal >> 1]

    def _minimise(self, assumed_levels: int) -> int:
        """Computes the glue, without the assumptions' levels, and then drops implied literals."""
        trail, clause = self.trail, self.clause
        if trail.decisions.size >= len(self.level_stamp):
            self.level_stamp = grown(self.level_stamp, trail.decisions.size)
        self.stamp += 1
        self.glue = 1
        for place in range(1, clause.size):
            level = trail.level[clause.items[place] >> 1]
            if self.level_stamp[level] != self.stamp:
                self.level_stamp[level] = self.stamp
                self.glue += level > assumed_levels
        kept = 1
        for place in range(1, clause.size):
            if not self._follows(clause.items[place] >> 1, 0):
                clause.items[kept] = clause.items[place]
                kept += 1
        clause.size = kept
        return 0

    def _follows(self, atom: int, depth: int) -> bool:
        """Whether the rest of the atom's reason is in the clause, or follows from it."""
        reason = self.trail.reason[atom]
        if depth > DEEPEST or self.level_stamp[self.trail.level[atom]] != self.stamp:
            return False
        if reason < 0:
            if reason != BY_ROW:
                return False
            reason = self.rows.explain(atom)
        self.trail.work += 1
        for index in range(self.arena.cells[reason + SIZE]):
            other = self.arena.cells[reason + HEADER + index] >> 1
            if other == atom or self.trail.level[other] == 0:
                continue
            if not self.mark[other]:
                self._set_mark(other, IMPLIED if self._follows(other, depth + 1) else NEEDED)
            if self.mark[other] == NEEDED:
                return False
        return True

    def _second_watch(self) -> int:
        """Puts second the literal with the next highest level, and returns that level."""
        clause, level = self.clause, 0
        for place in range(1, clause.size):
            literal = clause.items[place]
            if self.trail.level[literal >> 1] > level:
                level = self.trail.level[literal >> 1]
                clause.items[place], clause.items[1] = clause.items[1], literal
        return level

    def _set_mark(self, atom: int, mark: int) -> int:
        self.mark[atom] = mark
        return self.marked.push(atom)

    def _clear_marks(self) -> None:
        for place in range(self.marked.size):
            self.mark[self.marked.items[place]] = 0
        self.marked.size = 0
