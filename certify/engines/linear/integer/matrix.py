# cython: boundscheck=False, cdivision=True
"""The rows of an integer program, each of the form `sum of coefficient * column >= bound`."""

from array import array
from collections.abc import Sequence
from math import frexp, inf, ldexp, sqrt
from typing import Any

from certify.engines.common.arrays import ints
from certify.engines.common.vector import Vector
from certify.engines.linear.integer.constants import NONE, TOLERANCE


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
        self.active = Vector()  # 1 for a row that is in the linear program

    def __len__(self) -> int:
        return self.bounds.size

    def add(self, columns: list[int], coefficients: list[int], bound: int, number: int) -> int:
        """Gives the new row's index."""
        index = self.bounds.size
        for place in range(len(columns)):
            self.columns.push(columns[place])
            self.coefficients.push(coefficients[place])
        self.starts.push(self.columns.size)
        self.bounds.push(bound)
        self.numbers.push(number)
        self.active.push(0)
        self.twins.push(NONE)
        if index and self._mirrors_previous(index):
            self.twins.items[index], self.twins.items[index - 1] = index - 1, index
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

    def mark(self, indexes: Sequence[int], active: bool) -> None:
        for index in indexes:
            self.active.items[index] = active

    def slack(self, index: int, point: Any) -> float:
        total = -float(self.bounds.items[index])
        for place in range(self.starts.items[index], self.starts.items[index + 1]):
            total += self.coefficients.items[place] * point[self.columns.items[place]]
        return total

    def norm(self, index: int) -> float:
        squares = 1e-9
        for place in range(self.starts.items[index], self.starts.items[index + 1]):
            squares += float(self.coefficients.items[place]) * self.coefficients.items[place]
        return sqrt(squares)

    def violated(self, point: Any) -> list[tuple[float, int]]:
        """The rows outside the linear program that cut a point off, each after its distance."""
        found = []
        for index in range(self.bounds.size):
            first = index - 1 if self.twins.items[index] == index - 1 and index else index
            if not self.active.items[first]:
                slack = self.slack(index, point)
                if slack < 0 and slack < -10 * TOLERANCE * self.norm(index):
                    found.append((-slack / self.norm(index), first))
        return found

    def restrictive(self, count: int, limits: Any) -> list[int]:
        """Among the first `count` rows, those that a point within the ends `limits` can violate."""
        found: list[int] = []
        for index in range(count):
            least = 0.0
            for place in range(self.starts.items[index], self.starts.items[index + 1]):
                coefficient = self.coefficients.items[place]
                end = 2 * self.columns.items[place] + (coefficient > 0)
                least -= abs(float(coefficient)) * limits[end]
            first = index - 1 if self.twins.items[index] == index - 1 and index else index
            if least < self.bounds.items[index] and not (found and found[len(found) - 1] == first):
                found.append(first)
        return found

    def for_solver(self, indexes: list[int], places: Any, values: Any) -> tuple["array[Any]", ...]:
        """Gives the rows' scales, their two bounds, and their starts, columns and coefficients.

        Column j is the solver's column `places[j]`, or else the constant `values[j]`. Each row is
        scaled by a power of two, so that its largest coefficient is about 1.
        """
        size = 0
        for index in indexes:
            size += self.length(index)
        scales, lows, highs, starts = array("d"), array("d"), array("d"), array("i")
        all_columns, all_factors = ints(size), array("d", [0.0]) * max(size, 1)
        columns, factors, end = all_columns, all_factors, 0
        for index in indexes:
            start, fixed, largest = end, 0, 1
            for place in range(self.starts.items[index], self.starts.items[index + 1]):
                column, coefficient = self.columns.items[place], self.coefficients.items[place]
                if places[column] == NONE:
                    fixed += coefficient * values[column]
                else:
                    columns[end], factors[end] = places[column], coefficient
                    largest = max(largest, abs(coefficient))
                    end += 1
            scale = 1.0 if largest == 1 else ldexp(2.0, -frexp(largest)[1])
            for place in range(start, end):
                factors[place] *= scale
            twin = self.twins.items[index]
            starts.append(start)
            scales.append(scale)
            lows.append(scale * (self.bounds.items[index] - fixed))
            highs.append(inf if twin == NONE else scale * (-self.bounds.items[twin] - fixed))
        return scales, lows, highs, starts, all_columns[:end], all_factors[:end]
