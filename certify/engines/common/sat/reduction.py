# cython: boundscheck=False, cdivision=True
"""Clause database reduction, by glue (LBD) and recent use."""

from certify.engines.common.arrays import ints
from certify.engines.common.sat.constants import GARBAGE, GIVEN, GLUE, HEADER, NONE, SIZE, USED
from certify.engines.common.sat.trail import Trail

KEPT_GLUE = 2  # A learned clause with at most this glue is kept even when it is not used.
USEFUL_GLUE = 6  # A learned clause with at most this glue is kept for as long as it is used.
# The number of ranks into which clauses are sorted. Unused clauses take the upper half.
RANKS = 256
FIRST_PAUSE = 2000  # The number of conflicts before the first reduction.
PAUSE_GROWTH = 300  # Each interval between reductions is this many conflicts longer than the last.
# A reduction comes early if the arena exceeds twice its size after the last one by this many cells.
SPARE_CELLS = 1 << 22


class Reduction:
    """Decides when to delete learned clauses, and which."""

    def __init__(self, trail: Trail) -> None:
        self.trail = trail
        self.arena = self.trail.arena
        self.pause = self.due = FIRST_PAUSE
        self.kept_cells = 0

    def is_due(self, conflicts: int) -> bool:
        return conflicts >= self.due or self.is_crowded()

    def is_crowded(self) -> bool:
        return self.arena.used > 2 * self.kept_cells + SPARE_CELLS

    def reduce(self, conflicts: int) -> int:
        """Deletes the worse half of the deletable clauses, and all satisfied ones.

        Call it at level 0.
        """
        self.pause += PAUSE_GROWTH
        self.due = conflicts + self.pause
        return self.drop_beyond(self._median_rank())

    def drop_beyond(self, worst_kept: int) -> int:
        """Deletes the satisfied clauses and those ranked above `worst_kept`, and compacts the rest.

        Given clauses have rank 0. Call it at level 0, since it forgets every reason.
        """
        arena, trail = self.arena, self.trail
        clause = kept = 0
        while clause < arena.used:
            length = HEADER + arena.cells[clause + SIZE]
            wanted = arena.cells[clause + GLUE] != GARBAGE and self._rank(clause) <= worst_kept
            if wanted and not self._is_satisfied(clause):
                arena.cells[clause + USED] = 0
                for offset in range(length):
                    arena.cells[kept + offset] = arena.cells[clause + offset]
                kept += length
            clause += length
        trail.work += arena.used >> 2
        arena.used = self.kept_cells = kept
        for place in range(trail.size):
            trail.reason[trail.literals[place] >> 1] = NONE
        return arena.rewatch()

    def _median_rank(self) -> int:
        counts = ints(RANKS)
        clause = candidates = 0
        while clause < self.arena.used:
            rank = self._rank(clause)
            counts[rank] += 1
            candidates += rank > 1
            clause += HEADER + self.arena.cells[clause + SIZE]
        rank, dropped = RANKS - 1, 0
        while 2 * dropped < candidates:
            dropped += counts[rank]
            rank -= 1
        return rank

    def _rank(self, clause: int) -> int:
        """0 for a given clause, 1 for a learned one that must stay, and higher for worse ones."""
        glue, used = self.arena.cells[clause + GLUE], self.arena.cells[clause + USED]
        if glue <= KEPT_GLUE or (used and glue <= USEFUL_GLUE):
            return glue != GIVEN
        return min(glue, RANKS // 2 - 1) + (0 if used else RANKS // 2)

    def _is_satisfied(self, clause: int) -> bool:
        place = clause + HEADER
        end = place + self.arena.cells[clause + SIZE]
        while place < end and self.trail.value[self.arena.cells[place]] <= 0:
            place += 1
        return place < end
