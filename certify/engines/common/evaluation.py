# cython: boundscheck=False
"""Passes over the whole input formula, such as evaluating an assignment, at compiled speed."""

from array import array
from collections.abc import Sequence

from formats.values.formula import Formula
from formats.values.weight import HARD


def falsified_clauses(formula: Formula, model: Sequence[int]) -> list[int]:
    """The numbers of the clauses that the values of variables 1, 2, ... falsify."""
    if len(model) != formula.variables:
        raise ValueError(f"{len(model)} values for {formula.variables} variables")
    values = array("i", [0]) + array("i", model)
    starts, signed, bounds = formula.starts, formula.signed, formula.bounds
    found = []
    for index in range(len(starts) - 1):
        for place in range(starts[index], starts[index + 1]):
            variable = signed[place]
            if variable > 0:
                if values[variable] >= bounds[place]:
                    break
            elif values[-variable] <= bounds[place]:
                break
        else:
            found.append(index + 1)
    return found


def empty_clauses(formula: Formula) -> list[int]:
    """The numbers of the clauses that no assignment satisfies."""
    starts, signed, bounds = formula.starts, formula.signed, formula.bounds
    found = []
    ranges, default = formula.ranges, formula.default_range
    for index in range(len(starts) - 1):
        for place in range(starts[index], starts[index + 1]):
            variable = signed[place]
            low, high = ranges.get(abs(variable), default) if ranges else default
            if (high >= bounds[place]) if variable > 0 else (low <= bounds[place]):
                break
        else:
            found.append(index + 1)
    return found


def soft_weights(formula: Formula) -> list[int]:
    """The weights of the soft clauses that cost anything."""
    hard, weights = HARD, formula.weights
    return [weight for weight in weights if weight is not hard and weight]


def priced_variables(formula: Formula) -> list[int]:
    """The variable of each soft clause that has one or two literals, both on that variable."""
    starts, signed, weights, hard = formula.starts, formula.signed, formula.weights, HARD
    found = []
    for index in range(len(weights)):
        if weights[index] is not hard and 0 < starts[index + 1] - starts[index] < 3:
            variable = abs(signed[starts[index]])
            if variable == abs(signed[starts[index + 1] - 1]):
                found.append(variable)
    return found
