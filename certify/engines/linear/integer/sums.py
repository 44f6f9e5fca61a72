# cython: boundscheck=False, cdivision=True
"""A row that is being added up."""

from math import sqrt

from certify.engines.common.arrays import ints, longs
from certify.engines.common.vector import Vector
from formats.quick_typing import Any


class SparseSum:
    """`values` has a coefficient for every column, and `columns` lists those that may not be 0."""

    def __init__(self, columns: int) -> None:
        self.values = longs(columns)
        self.listed = ints(columns)
        self.columns = Vector()
        self.bound = 0

    def clear(self) -> None:
        for place in range(self.columns.size):
            self.values[self.columns.items[place]] = self.listed[self.columns.items[place]] = 0
        self.columns.size = self.bound = 0

    def add(self, column: int, amount: int) -> int:
        self.values[column] += amount
        if self.listed[column]:
            return 0
        self.listed[column] = True
        return self.columns.push(column)

    def drop_zeros(self) -> None:
        kept = 0
        for place in range(self.columns.size):
            column = self.columns.items[place]
            self.listed[column] = self.values[column] != 0
            self.columns.items[kept] = column
            kept += self.listed[column]
        self.columns.size = kept

    def violation(self, point: Any) -> float:
        """The distance by which the row cuts a point off."""
        lack, squares = float(self.bound), 1e-9
        for place in range(self.columns.size):
            value = float(self.values[self.columns.items[place]])
            lack -= value * point[self.columns.items[place]]
            squares += value * value
        return lack / sqrt(squares)

    def row(self) -> tuple[list[int], list[int], int]:
        self.drop_zeros()
        columns, coefficients = [], []
        for place in range(self.columns.size):
            columns.append(self.columns.items[place])
            coefficients.append(self.values[self.columns.items[place]])
        return columns, coefficients, self.bound
