# cython: boundscheck=False
"""Passes over the whole input formula, such as evaluating an assignment, at compiled speed."""

from array import array
from collections.abc import Sequence

from formats.values.formula import Formula
from formats.values.weight import HARD, Weight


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


def missed_rows(formula: Formula, model: Sequence[int]) -> list[tuple[int, int]]:
    """The number and the shortfall of each row that the values of variables 1, 2, ... miss."""
    values, found, number = [0, *model], [], len(formula)
    for each in formula.rows:
        number += 1
        terms, shortfall = each.row
        for coefficient, subject in terms:
            if type(subject) is int:
                if values[subject]:
                    shortfall -= coefficient * values[subject]
            elif subject.holds(values[subject.variable]):  # type: ignore[union-attr]
                shortfall -= coefficient
        if shortfall > 0:
            found.append((number, shortfall))
    return found


def violated_entries(formula: Formula, model: Sequence[int]) -> list[int]:
    """The numbers of the falsified clauses and the missed rows."""
    return falsified_clauses(formula, model) + [each[0] for each in missed_rows(formula, model)]


def scaled_cost(formula: Formula, model: Sequence[int]) -> Weight:
    """HARD where the assignment violates a hard clause or row, or reaches the formula's `top`."""
    total: Weight = 0
    for number in falsified_clauses(formula, model):
        total += formula.weights[number - 1]
    for number, shortfall in missed_rows(formula, model) if formula.rows else ():
        weight = formula.weight(number)
        total += HARD if weight is HARD else weight * shortfall
    return total if total < formula.top else HARD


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
