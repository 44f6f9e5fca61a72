"""Certified presolving: makes the formula's rows as strong as the root's bounds allow."""

from collections.abc import Sequence
from math import gcd

from certify.engines.linear.integer.constants import OPEN
from certify.engines.linear.integer.cut import Cut, Split
from certify.engines.linear.integer.matrix import MatrixRow
from certify.engines.linear.integer.node import Node


def tightened_rows(node: Node) -> dict[int, Cut]:
    """By index, a stronger row for each that has one."""
    matrix, domain = node.program.matrix, node.domain
    # Fixed columns go first, since their coefficients would hide a divisor that the others share.
    if domain.trail_size:
        matrix.rewrite(domain.limits, {})
    loose = filter(matrix.number, domain.loose(range(node.program.cutoff_index)))
    return {index: _tightened(matrix.row(index), domain.limits) for index in loose}


def _tightened(row: MatrixRow, limits: Sequence[int]) -> Cut:
    """Coefficient tightening, as of a big M, and then division by the coefficients' divisor.

    The row's *degree* is what it lacks where its sum is least. A column with a greater coefficient
    meets the row as soon as it leaves its worst bound, so the degree will do as its coefficient.
    The proof splits on whether any such column has left that bound.
    """
    columns, coefficients, bound, number = row
    worst = [limits[2 * j + (a > 0)] for j, a in zip(columns, coefficients, strict=True)]
    degree = bound + sum([abs(a) * limit for a, limit in zip(coefficients, worst, strict=True)])
    largest = max(map(abs, coefficients))
    split_columns, signs, split_bound = [], [], 1
    for place, coefficient in enumerate(coefficients if OPEN not in worst else ()):
        if 0 < degree < abs(coefficient):
            split_columns.append(columns[place])
            signs.append(1 if coefficient > 0 else -1)
            split_bound -= worst[place]
            coefficients[place] = signs[-1] * degree
            bound += (abs(coefficient) - degree) * worst[place]
    divisor = gcd(*coefficients)
    split = split_columns, signs, split_bound
    proof = Split(split, divisor, ((degree, []), (largest - degree, [(number, 1)])))
    return Cut(0.0, columns, [a // divisor for a in coefficients], -(-bound // divisor), proof)
