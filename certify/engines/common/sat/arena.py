# cython: boundscheck=False, cdivision=True
"""The clause database and the watch lists."""

from certify.engines.common.arrays import grown, ints, zeros
from certify.engines.common.sat.constants import CURSOR, GLUE, HEADER, NAME, SIZE, USED
from certify.engines.common.vector import Vector


class Arena:
    """All clauses in one array, `cells`, and all watch lists in another, `watches`.

    A clause is referred to by its offset in `cells`; constants.py gives its layout. A watch is two
    integers: the clause, and a blocking literal from it. The watch of a binary clause holds
    `~clause`, so that propagation need not visit the clause.
    """

    def __init__(self) -> None:
        self.cells = ints(1024)
        self.used = 0
        self.watches = ints(1024)
        self.watches_used = 0
        # A literal's watches are at begin:end, and may grow up to limit.
        self.begin, self.end, self.limit = ints(2), ints(2), ints(2)

    def reserve(self, literals: int) -> int:
        if literals > len(self.begin):
            self.begin = grown(self.begin, literals)
            self.end = grown(self.end, literals)
            self.limit = grown(self.limit, literals)
        return 0

    def expect(self, clauses: int, literals: int) -> int:
        """Makes room for these clauses in one step, and for half as many learned ones."""
        cells = HEADER * clauses + literals
        if cells > len(self.cells):
            self.cells = grown(self.cells, cells + cells // 2)
        return 0

    def store(self, literals: Vector, glue: int, name: int) -> int:
        clause = self.used
        if clause + HEADER + literals.size > len(self.cells):
            self.cells = grown(self.cells, HEADER + literals.size)
        self.cells[clause + SIZE] = literals.size
        self.cells[clause + GLUE] = glue
        self.cells[clause + USED] = 1
        self.cells[clause + NAME] = name
        self.cells[clause + CURSOR] = 2
        for place in range(literals.size):
            self.cells[clause + HEADER + place] = literals.items[place]
        self.used += HEADER + literals.size
        return clause

    def attach(self, clause: int) -> int:
        """Watches the first two literals."""
        one, other = self.cells[clause + HEADER], self.cells[clause + HEADER + 1]
        entry = ~clause if self.cells[clause + SIZE] == 2 else clause
        self.watch(one, entry, other)
        return self.watch(other, entry, one)

    def watch(self, literal: int, entry: int, blocker: int) -> int:
        if self.end[literal] == self.limit[literal]:
            self._move(literal)
        place = self.end[literal]
        self.watches[place] = entry
        self.watches[place + 1] = blocker
        self.end[literal] = place + 2
        return 0

    def _move(self, literal: int) -> int:
        """Moves a full watch list to the end of `watches`, with room to grow."""
        size = self.end[literal] - self.begin[literal]
        room = 2 * size + 4
        if self.watches_used + room > len(self.watches):
            self.watches = grown(self.watches, room)
        for offset in range(size):
            self.watches[self.watches_used + offset] = self.watches[self.begin[literal] + offset]
        self.begin[literal] = self.watches_used
        self.end[literal] = self.watches_used + size
        self.watches_used += room
        self.limit[literal] = self.watches_used
        return 0

    def rewatch(self) -> int:
        """Rebuilds all watch lists compactly, with the binary clauses first in each."""
        for literal in range(len(self.begin)):
            self.limit[literal] = 0
        clause = 0
        while clause < self.used:
            if self.cells[clause + SIZE] > 1:
                self.limit[self.cells[clause + HEADER]] += 2
                self.limit[self.cells[clause + HEADER + 1]] += 2
            clause += HEADER + self.cells[clause + SIZE]
        self.watches_used = 0
        for literal in range(len(self.begin)):
            self.begin[literal] = self.end[literal] = self.watches_used
            self.watches_used += self.limit[literal] + 2 * (self.limit[literal] // 8)
            self.limit[literal] = self.watches_used
        if self.watches_used > len(self.watches):
            self.watches = zeros("i", 3 * self.watches_used)
        for longer in range(2):
            clause = 0
            while clause < self.used:
                size = self.cells[clause + SIZE]
                if size > 2 if longer else size == 2:
                    self.attach(clause)
                clause += HEADER + size
        return 0
