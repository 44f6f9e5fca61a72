# cython: boundscheck=False, cdivision=True, cpow=True
"""The rows of an integer program, each of the form `sum of coefficient * column >= bound`."""

from certify.engines.common.vector import Vector
from certify.engines.linear.integer.constants import NONE
from formats.quick_typing import Any


class Matrix:
    """Row i has the entries from `starts[i]` to `starts[i + 1]`, with no column twice.

    An equation or a range is two rows with opposite coefficients, and each is the other's `twin`.
    The linear program holds such a pair as one row, under the index of the first.
    """

    def __init__(self) -> None:
        self.starts = Vector([0])
        self.columns, self.coefficients = Vector(), Vector()
        self.bounds = Vector()
        self.numbers = Vector()  # in the certificate
        self.twins = Vector()

    def __len__(self) -> int:
        return self.bounds.size

    def add(self, columns: list[int], coefficients: list[int], bound: int, number: int) -> int:
        """Gives the new row's index. If it mirrors the row before it, the two become twins."""
        index = self.add_alone(columns, coefficients, bound, number)
        if index and self._mirrors_previous(index):
            self.twins.items[index], self.twins.items[index - 1] = index - 1, index
        return index

    def add_alone(
        self, columns: list[int], coefficients: list[int], bound: int, number: int
    ) -> int:
        index = self.bounds.size
        for place in range(len(columns)):
            self.columns.push(columns[place])
            self.coefficients.push(coefficients[place])
        self.starts.push(self.columns.size)
        self.bounds.push(bound)
        self.numbers.push(number)
        self.twins.push(NONE)
        return index

    def _mirrors_previous(self, index: int) -> bool:
        start, length = self.starts.items[index], self.length(index)
        if self.twins.items[index - 1] != NONE or length != self.length(index - 1):
            return False
        for place in range(start, start + length):
            if self.columns.items[place] != self.columns.items[place - length]:
                return False
            if self.coefficients.items[place] != -self.coefficients.items[place - length]:
                return False
        return self.bounds.items[index] <= -self.bounds.items[index - 1]

    def length(self, index: int) -> int:
        return self.starts.items[index + 1] - self.starts.items[index]

    def twin(self, index: int) -> int:
        return self.twins.items[index]

    def is_equation(self, index: int) -> bool:
        twin = self.twins.items[index]
        return twin != NONE and self.bounds.items[index] == -self.bounds.items[twin]

    def row(self, index: int) -> tuple[list[int], list[int], int, int]:
        """The arguments that `add` was given."""
        columns, coefficients = [], []
        for place in range(self.starts.items[index], self.starts.items[index + 1]):
            columns.append(self.columns.items[place])
            coefficients.append(self.coefficients.items[place])
        return columns, coefficients, self.bounds.items[index], self.numbers.items[index]

    def slack(self, index: int, point: Any) -> float:
        total = -float(self.bounds.items[index])
        for place in range(self.starts.items[index], self.starts.items[index + 1]):
            total += self.coefficients.items[place] * point[self.columns.items[place]]
        return total

    def norm(self, index: int) -> float:
        squares = 1e-9
        for place in range(self.starts.items[index], self.starts.items[index + 1]):
            squares += float(self.coefficients.items[place]) * self.coefficients.items[place]
        return float(squares**0.5)
