"""The Boolean clauses that the SAT solvers see, and what each one is in the certificate."""

from collections.abc import Callable, Iterable

from certify.engines.common.arrays import grown
from certify.engines.common.sat.rows import LadderRow
from certify.engines.common.vector import Vector

# A clause's origin is its number in the certificate, or one of these until a proof cites it.
LADDER = 0  # A clause of the order encoding, x>=k+1 implies x>=k. It needs no hint.
LINK = -1  # A clause of a totalizer. Its last literal is the output, or its negation.
RELAXED = -2  # A relaxed soft clause. Its last literal is the selector.
HARDENED = -3  # A soft unit that was made hard, because no better model falsifies it.
# Where a clause's index is expected, this plus a row's number stands for that row.
FIRST_ROW = 1 << 30


class Clauses:
    """A list of clauses that only grows, from which each SAT solver loads what it lacks.

    The solvers' variable v is the atom `variables[v] >= thresholds[v]`. A clause that follows from
    a row has that row's number as its origin. The list `rows` is replaced whenever a row changes.
    """

    def __init__(self) -> None:
        self.variables = Vector()
        self.thresholds = Vector()
        self.literals = Vector()
        self.starts = Vector()
        self.origins = Vector()
        self.rows: list[LadderRow] = []
        self.starts.push(0)
        self.new_atom(0, 0)  # The solvers' variables count from 1.

    def __len__(self) -> int:
        return self.origins.size

    def atom_count(self) -> int:
        return self.variables.size - 1

    def expect(self, atoms: int, clauses: int, literals: int) -> int:
        """Makes room for this many more of each, so that a large formula is not copied often."""
        _reserve(self.variables, atoms)
        _reserve(self.thresholds, atoms)
        _reserve(self.starts, clauses)
        _reserve(self.origins, clauses)
        return _reserve(self.literals, literals)

    def new_atom(self, variable: int, threshold: int) -> int:
        self.variables.push(variable)
        self.thresholds.push(threshold)
        return self.variables.size - 1

    def add(self, literals: Iterable[int], origin: int) -> int:
        """Returns the clause's index."""
        for literal in literals:
            self.literals.push(literal)
        return self.close(origin)

    def close(self, origin: int) -> int:
        """Makes a clause of the literals pushed since the last one."""
        self.starts.push(self.literals.size)
        self.origins.push(origin)
        return self.origins.size - 1

    def feed(
        self, add: Callable[[object, list[int]], object], solver: object, first: int, end: int
    ) -> int:
        """Passes the clauses `first:end` to a PySAT solver, through its function `add`."""
        for index in range(first, end):
            clause = []
            for place in range(self.starts.items[index], self.starts.items[index + 1]):
                clause.append(self.literals.items[place])
            add(solver, clause)
        return 0


def _reserve(vector: Vector, extra: int) -> int:
    """Half as much again is left for the search. It takes no memory until it is used."""
    vector.items = grown(vector.items, extra + extra // 2)
    return 0
