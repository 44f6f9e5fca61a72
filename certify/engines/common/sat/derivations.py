# cython: boundscheck=False, cdivision=True
"""Records how each learned clause follows by unit propagation, so that it can be proved later."""

from certify.engines.common.arrays import grown, ints, longs
from certify.engines.common.sat.constants import BY_ROW, HEADER, NAME, NONE, SIZE
from certify.engines.common.sat.rows import Rows
from certify.engines.common.sat.trail import Trail
from certify.engines.common.vector import Vector


class Derivations:
    """The solver's lemmas, each with its hints: the clauses from which it follows, as in LRAT.

    A clause is identified by its name. Lemmas are named 1, 2, ..., and the given clauses have
    negative names. Lemma n is `cells[starts[n]:starts[n + 1]]`: its length, its literals, then the
    names of its hints.
    """

    def __init__(self, trail: Trail, keeps: bool) -> None:
        self.trail = trail
        self.arena = self.trail.arena
        self.rows: Rows = None  # type: ignore[assignment]
        self.keeps = keeps  # If false, no lemma is recorded, and only cores are worked out.
        self.cells = ints(1024)
        self.used = 0
        self.starts = Vector()
        self.starts.push(0)
        self.starts.push(0)
        self.unit = ints(1)  # For each atom, the name of the unit clause that fixes it at level 0.
        self.named = 0  # How many literals of level 0 have their entry in `unit`.
        self.visited = longs(1)
        self.stamp = 0
        self.stack, self.hints, self.literals = Vector(), Vector(), Vector()

    def reserve(self, atoms: int) -> int:
        if atoms >= len(self.unit):
            self.unit, self.visited = grown(self.unit, atoms), grown(self.visited, atoms)
        return 0

    def name_units(self) -> int:
        """Records a unit clause for each new literal of level 0.

        Call it before the reasons of level 0 are forgotten.
        """
        trail = self.trail
        end = trail.decisions.items[0] if trail.decisions.size else trail.size
        while self.keeps and self.named < end:
            atom = trail.literals[self.named] >> 1
            reason = self._reason(atom)
            self.unit[atom] = self.arena.cells[reason + NAME]
            if self.arena.cells[reason + SIZE] > 1:
                self.literals.size = 0
                self.literals.push(trail.literals[self.named])
                self._trace(self.literals, reason)
                self.unit[atom] = self._keep(self.literals)
            self.named += 1
        return 0

    def learned(self, clause: Vector, conflict: int) -> int:
        """Records a clause learned from this conflict, and returns its name.

        Call it before backtracking, while the conflict is still on the trail.
        """
        if not self.keeps:
            return 0
        self.name_units()
        self._trace(clause, conflict)
        return self._keep(clause)

    def failed(self, assumption: int, clause: Vector) -> int:
        """Analyses a failed assumption, and returns the name of the resulting lemma.

        It fills `clause` with the negations of that assumption and of those that falsify it.
        """
        self.name_units()
        atom = assumption >> 1
        clause.size = self.hints.size = 0
        clause.push(assumption ^ 1)
        if self.trail.level[atom] == 0:
            self.hints.push(self.unit[atom])
        elif self.trail.reason[atom] == NONE:
            clause.push(assumption)
        else:
            self._trace(clause, self._reason(atom))
        return self._keep(clause) if self.keeps else 0

    def _trace(self, clause: Vector, conflict: int) -> int:
        """Fills `hints` with the reasons that lead from the negated clause to the conflict.

        They are in an order in which unit propagation can use them. If the search back through the
        implication graph reaches a decision, its negation is added to the clause.
        """
        trail = self.trail
        self.stamp += 1
        self.hints.size = 0
        for place in range(clause.size):
            self.visited[clause.items[place] >> 1] = self.stamp
        self._expand(conflict)
        while self.stack.size:
            atom = self.stack.pop()
            if atom < 0:
                self.hints.push(self.arena.cells[~atom + NAME])
            elif self.visited[atom] != self.stamp:
                self.visited[atom] = self.stamp
                if trail.level[atom] == 0:
                    self.hints.push(self.unit[atom])
                elif trail.reason[atom] == NONE:
                    clause.push(2 * atom + (trail.value[2 * atom] > 0))
                else:
                    self._expand(self._reason(atom))
        return 0

    def _reason(self, atom: int) -> int:
        reason = self.trail.reason[atom]
        return self.rows.explain(atom) if reason == BY_ROW else reason

    def _expand(self, reason: int) -> int:
        """Stacks a reason, as `~reason`, beneath its unvisited atoms, so that it follows theirs."""
        self.stack.push(~reason)
        for index in range(self.arena.cells[reason + SIZE]):
            atom = self.arena.cells[reason + HEADER + index] >> 1
            if self.visited[atom] != self.stamp:
                self.stack.push(atom)
        return 0

    def _keep(self, clause: Vector) -> int:
        size = 1 + clause.size + self.hints.size
        if self.used + size > len(self.cells):
            self.cells = grown(self.cells, size)
        self.cells[self.used] = clause.size
        for place in range(clause.size):
            self.cells[self.used + 1 + place] = clause.items[place]
        for place in range(self.hints.size):
            self.cells[self.used + 1 + clause.size + place] = self.hints.items[place]
        self.used += size
        self.starts.push(self.used)
        return self.starts.size - 2

    def forget(self) -> None:
        """Frees the lemmas recorded so far. Their names are not used again."""
        self.used = self.starts.items[self.starts.size - 1] = 0
