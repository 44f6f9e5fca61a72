# cython: boundscheck=False, cdivision=True
"""Every inequality that is known, whether or not it is in the linear program.

Atom a has the literals 2a (true) and 2a + 1 (false). A row says that at least `need` of its
literals are true. A literal that is repeated counts as often.
"""

from array import array
from collections.abc import Iterable

from certify.engines.common.arrays import ints
from certify.engines.common.vector import Vector
from certify.engines.linear.constants import IDLE, TOLERANCE
from formats.quick_typing import Any


class Rows:
    """The pool of rows, in flat arrays.

    A row's *name* identifies it in the proof: a clause's number, a cut's negated `count` variable,
    or LADDER.
    """

    def __init__(self) -> None:
        self.literals, self.starts = Vector(), Vector()
        self.starts.push(0)
        self.needs, self.names, self.states = Vector(), Vector(), Vector()

    def __len__(self) -> int:
        return self.needs.size

    def add(self, literals: Iterable[int], need: int, name: int) -> int:
        for literal in literals:
            self.literals.push(literal)
        return self.close(need, name)

    def close(self, need: int, name: int) -> int:
        """Makes a row of the literals pushed since the last one, and gives its index."""
        self.starts.push(self.literals.size)
        self.needs.push(need)
        self.names.push(name)
        self.states.push(IDLE)
        return self.needs.size - 1

    def row(self, index: int) -> tuple[list[int], int, int]:
        """Its literals, need and name."""
        literals = []
        for place in range(self.starts.items[index], self.starts.items[index + 1]):
            literals.append(self.literals.items[place])
        return literals, self.needs.items[index], self.names.items[index]

    def mark(self, indexes: Iterable[int], state: int) -> None:
        for index in indexes:
            self.states.items[index] = state

    def marked(self, state: int) -> list[int]:
        indexes = []
        for index in range(self.needs.size):
            if self.states.items[index] == state:
                indexes.append(index)
        return indexes

    def violated(self, point: Any) -> list[tuple[float, int]]:
        """Pairs of a violation and an index, for the idle rows that a point violates.

        `point` gives the LP value of each literal.
        """
        found: list[tuple[float, int]] = []
        for index in range(self.needs.size):
            if self.states.items[index] != IDLE:
                continue
            lack, place = self.needs.items[index], self.starts.items[index]
            while place < self.starts.items[index + 1] and lack > TOLERANCE:
                lack -= point[self.literals.items[place]]
                place += 1
            if lack > TOLERANCE:
                found.append((lack, index))
        return found

    def matrix(self, indexes: list[int], column: Any, value: Any) -> tuple["array[Any]", ...]:
        """These rows in compressed sparse row form: lower bounds, starts, columns, coefficients.

        An atom with no column is fixed, and its value is moved into the lower bound.
        """
        size = 0
        for index in indexes:
            size += self.starts.items[index + 1] - self.starts.items[index]
        lows, starts = array("d"), array("i")
        all_columns, all_factors = ints(size), array("d", [0.0]) * max(size, 1)
        columns, factors, end = all_columns, all_factors, 0
        for index in indexes:
            starts.append(end)
            start, low = end, self.needs.items[index]
            for place in range(self.starts.items[index], self.starts.items[index + 1]):
                literal = self.literals.items[place]
                if column[literal >> 1] < 0:
                    low -= value[literal] > 0
                    continue
                if end == start or columns[end - 1] != column[literal >> 1]:  # not a repeat
                    columns[end] = column[literal >> 1]
                    end += 1
                factors[end - 1] += -1 if literal & 1 else 1
                low -= literal & 1
            lows.append(low)
        return lows, starts, all_columns[:end], all_factors[:end]
