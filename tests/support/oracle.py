"""The optimum by enumeration, from a formula's public face alone."""

from itertools import product


def assignments(formula):
    ranges = map(formula.range_of, range(1, formula.variables + 1))
    return product(*(range(low, high + 1) for low, high in ranges))


def cost_of(formula, values, clauses=None):
    """The cost in the file's units, or None where the assignment is infeasible."""
    total = 0
    for clause in formula if clauses is None else clauses:
        if not any(literal.holds(values[literal.variable - 1]) for literal in clause.literals):
            if clause.weight is None:
                return None
            total += clause.weight
    top = formula.cost(formula.top)
    return total if top is None or total < top else None


def optimum(formula):
    """None where no assignment is feasible."""
    clauses = list(formula)
    costs = (cost_of(formula, values, clauses) for values in assignments(formula))
    return min((cost for cost in costs if cost is not None), default=None)
