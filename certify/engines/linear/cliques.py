# cython: boundscheck=False, cdivision=True
"""Clique cuts: sets of literals of which the binary clauses allow at most one to be true."""

from array import array

from certify.engines.common.arrays import ints, longs
from certify.engines.common.vector import Vector
from certify.engines.linear.constants import COVERED, TOLERANCE
from certify.engines.linear.program import Program
from formats.quick_typing import Any

# One call of `cover` or `separate` starts no new clique after it has looked at this many edges.
# These are not work units.
MOST_WORK = 60_000_000
VIOLATION = 0.02  # a clique is a cut only if its LP values add up to more than 1 plus this


class Cliques:
    """The conflict graph of the binary clauses, with greedy searches for cliques in it.

    Literal u excludes each literal of `rivals[begin[u]:begin[u + 1]]`. The same slice of `edges`
    holds the rows that say so.
    """

    def __init__(self, program: Program) -> None:
        self.program = program
        self.rows = self.program.rows
        literals = 2 * self.program.atoms + 2
        self.begin = ints(literals + 2)
        self.seen = longs(literals)
        self.score = array("d", [0.0]) * literals
        self.stamp = self.work = 0
        self.members, self.candidates = Vector(), Vector()
        self._index()

    def _index(self) -> int:
        rows = self.rows
        for index in range(self.program.clauses):
            for side in range(2 if self._is_edge(index) else 0):
                self.begin[(rows.literals.items[rows.starts.items[index] + side] ^ 1) + 2] += 1
        for literal in range(2, len(self.begin)):
            self.begin[literal] += self.begin[literal - 1]
        size = self.begin[len(self.begin) - 1]
        self.rivals, self.edges = ints(size), ints(size)
        for index in range(self.program.clauses):
            for side in range(2 if self._is_edge(index) else 0):
                literal = rows.literals.items[rows.starts.items[index] + side] ^ 1
                place = self.begin[literal + 1]
                self.rivals[place] = rows.literals.items[rows.starts.items[index] + 1 - side] ^ 1
                self.edges[place] = index
                self.begin[literal + 1] += 1
        return 0

    def _is_edge(self, index: int) -> bool:
        """Whether the row is a binary clause on two different variables of the formula."""
        start, order = self.rows.starts.items[index], self.program.order
        if self.rows.starts.items[index + 1] != start + 2:
            return False
        one, other = self.rows.literals.items[start] >> 1, self.rows.literals.items[start + 1] >> 1
        return other > order.atoms or order.variables[one] != order.variables[other]

    def cover(self) -> list[list[int]]:
        """Finds cliques that together imply most binary clauses, and marks those as covered."""
        found: list[list[int]] = []
        self.work = 0
        for literal in range(len(self.seen)):
            for place in range(self.begin[literal], self.begin[literal + 1]):
                rival = self.rivals[place]
                if self.work > MOST_WORK:
                    return found
                if self.rows.states.items[self.edges[place]] == COVERED or rival < literal:
                    continue
                if self._degree(literal) < self._degree(rival):
                    self._start(literal)
                    self._take(rival, 1.0)
                else:
                    self._start(rival)
                    self._take(literal, 1.0)
                while self.candidates.size:
                    self._take(self._best_candidate(), 1.0)
                if self.members.size > 2:
                    found.append(self._covering_members())
        return found

    def separate(self, point: Any) -> list[list[int]]:
        """Cliques that a point violates, each grown greedily from one literal."""
        found, self.work = [], 0
        for literal in range(len(self.seen)):
            if point[literal] < TOLERANCE or self._degree(literal) < 2 or self.work > MOST_WORK:
                continue
            self._start(literal)
            total, within_reach = point[literal], 0.0
            for place in range(self.candidates.size):
                rival = self.candidates.items[place]
                self.score[rival] = point[rival] + 1e-9 * self._degree(rival)
                within_reach += point[rival]
            while self.candidates.size and total + within_reach > 1 + VIOLATION:
                rival = self._best_candidate()
                total += point[rival]
                self._take(rival, 0.0)
                within_reach = 0.0
                for place in range(self.candidates.size):
                    within_reach += point[self.candidates.items[place]]
            if total > 1 + VIOLATION and self.members.size > 2:
                found.append(self._covering_members())
        return found

    def clauses_among(self, members: list[int]) -> list[list[int]]:
        """For each member, the numbers of the clauses by which it excludes the later ones."""
        found = []
        self.stamp += 1
        for member in members:
            self.seen[member] = self.stamp
        for member in members:
            self.seen[member], numbers = 0, []
            for place in range(self.begin[member], self.begin[member + 1]):
                if self.seen[self.rivals[place]] == self.stamp:
                    numbers.append(self.rows.names.items[self.edges[place]])
            found.append(numbers)
        return found

    def _degree(self, literal: int) -> int:
        return self.begin[literal + 1] - self.begin[literal]

    def _start(self, literal: int) -> int:
        self.members.size = self.candidates.size = 0
        self.members.push(literal)
        self.work += self._degree(literal)
        for place in range(self.begin[literal], self.begin[literal + 1]):
            self.candidates.push(self.rivals[place])
            self.score[self.rivals[place]] = self.rows.states.items[self.edges[place]] != COVERED
        return 0

    def _take(self, literal: int, reward: float) -> int:
        """Adds a literal to the clique, and keeps only the candidates that it excludes.

        A candidate's score rises by `reward` if its edge to the literal is not yet covered.
        """
        self.members.push(literal)
        if self.candidates.size == 1:
            self.candidates.size = 0
            return 0
        self.stamp += 1
        self.work += self._degree(literal) + self.candidates.size
        for place in range(self.begin[literal], self.begin[literal + 1]):
            self.seen[self.rivals[place]] = self.stamp
            if reward and self.rows.states.items[self.edges[place]] != COVERED:
                self.score[self.rivals[place]] += reward
        kept = 0
        for place in range(self.candidates.size):
            if self.seen[self.candidates.items[place]] == self.stamp:
                self.candidates.items[kept] = self.candidates.items[place]
                kept += 1
        self.candidates.size = kept
        return 0

    def _best_candidate(self) -> int:
        best = self.candidates.items[0]
        for place in range(1, self.candidates.size):
            if self.score[self.candidates.items[place]] > self.score[best]:
                best = self.candidates.items[place]
        return best

    def _covering_members(self) -> list[int]:
        """Marks the clique's edges as covered, and gives its members in order."""
        members = []
        self.stamp += 1
        for index in range(self.members.size):
            member = self.members.items[index]
            members.append(member)
            self.seen[member] = self.stamp
            self.work += self._degree(member)
            for place in range(self.begin[member], self.begin[member + 1]):
                if self.seen[self.rivals[place]] == self.stamp:
                    self.rows.states.items[self.edges[place]] = COVERED
        return sorted(members)
