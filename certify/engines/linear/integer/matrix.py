# cython: boundscheck=False, cdivision=True, cpow=True
"""The rows of an integer program, each of the form `sum of coefficient * column >= bound`."""

from collections.abc import Sequence

from certify.engines.common.arrays import grown
from certify.engines.common.vector import Vector
from certify.engines.linear.integer.constants import NONE, OPEN
from formats.quick_typing import Any
from formats.values.row import Term

MatrixRow = tuple[list[int], list[int], int, int]  # columns, coefficients, bound and number
SMALL = 1 << 28  # times any value of a variable, this is still a machine integer
LARGEST_PLAIN_SUM = 1 << 57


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
        return self._pair(self.add_alone(columns, coefficients, bound, number))

    def _pair(self, index: int) -> int:
        if index and self._mirrors_previous(index):
            self.twins.items[index], self.twins.items[index - 1] = index - 1, index
        return index

    def add_plain(self, terms: Sequence[Term], bound: int, number: int, marks: Any) -> int:
        """The quick way to `add` a formula's row. It gives NONE, and adds nothing, for a row that
        has a large number, a variable twice, or a literal on a variable that is not Boolean.

        `marks` has, by variable, 1 more than the number of the last row that had it, or else 1.
        The mark of a variable that is not Boolean is negated.
        """
        if not -LARGEST_PLAIN_SUM < bound < LARGEST_PLAIN_SUM:
            return NONE
        start, rest, size = self.columns.size, bound, 0
        self._reserve(len(terms))
        for factor, subject in terms:
            if not -SMALL < factor < SMALL:
                break
            coefficient = factor
            if isinstance(subject, int):
                variable = subject
            else:
                variable, at_least, threshold = subject
                if marks[variable] < 0 or threshold != at_least:
                    break
                if not at_least:
                    rest, coefficient = rest - coefficient, -coefficient
            size += abs(coefficient) * (1 if marks[variable] > 0 else OPEN)
            if abs(marks[variable]) == number + 1 or coefficient == 0 or size >= LARGEST_PLAIN_SUM:
                break
            marks[variable] = number + 1 if marks[variable] > 0 else -number - 1
            self.columns.push(variable - 1)
            self.coefficients.push(coefficient)
        else:
            return self._pair(self._end_row(rest, number))
        self.columns.size = self.coefficients.size = start
        return NONE

    def _reserve(self, entries: int) -> int:
        if self.columns.size + entries > len(self.columns.items):
            self.columns.items = grown(self.columns.items, entries)
            self.coefficients.items = grown(self.coefficients.items, entries)
        return 0

    def add_alone(
        self, columns: list[int], coefficients: list[int], bound: int, number: int
    ) -> int:
        for place in range(len(columns)):
            self.columns.push(columns[place])
            self.coefficients.push(coefficients[place])
        return self._end_row(bound, number)

    def _end_row(self, bound: int, number: int) -> int:
        self.starts.push(self.columns.size)
        self.bounds.push(bound)
        self.numbers.push(number)
        self.twins.push(NONE)
        return self.bounds.size - 1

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

    def rewrite(self, limits: Any, replaced: dict[int, MatrixRow]) -> None:
        """Replaces some rows, and moves the columns that `limits` fix into the bounds.

        Every row keeps its index, and an earlier `snapshot` keeps the rows as they were.
        """
        old = self.snapshot()
        self.starts, self.columns, self.coefficients = Vector([0]), Vector(), Vector()
        self.bounds, self.numbers, self.twins = Vector(), Vector(), Vector()
        self._reserve(old.columns.size)
        new = Matrix()
        for index in range(old.bounds.size):
            if replaced and index in replaced:
                columns, coefficients, bound, number = replaced[index]
                self._add_open_part(
                    new, new.add_alone(columns, coefficients, bound, number), limits
                )
            else:
                self._add_open_part(old, index, limits)
            self.twins.items[index] = old.twins.items[index]

    def _add_open_part(self, old: "Matrix", index: int, limits: Any) -> int:
        bound = old.bounds.items[index]
        for place in range(old.starts.items[index], old.starts.items[index + 1]):
            column = old.columns.items[place]
            if limits[2 * column] + limits[2 * column + 1] or abs(limits[2 * column]) == OPEN:
                self.columns.push(column)
                self.coefficients.push(old.coefficients.items[place])
            else:
                bound -= old.coefficients.items[place] * limits[2 * column]
        return self._end_row(bound, old.numbers.items[index])

    def snapshot(self) -> "Matrix":
        """It shares these rows and those added later, until either matrix is rewritten."""
        twin = Matrix()
        twin.starts, twin.columns, twin.coefficients = self.starts, self.columns, self.coefficients
        twin.bounds, twin.numbers, twin.twins = self.bounds, self.numbers, self.twins
        return twin

    def number(self, index: int) -> int:
        return self.numbers.items[index]

    def length(self, index: int) -> int:
        return self.starts.items[index + 1] - self.starts.items[index]

    def twin(self, index: int) -> int:
        return self.twins.items[index]

    def is_equation(self, index: int) -> bool:
        twin = self.twins.items[index]
        return twin != NONE and self.bounds.items[index] == -self.bounds.items[twin]

    def row(self, index: int) -> MatrixRow:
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
