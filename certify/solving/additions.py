"""Adds hard clauses to a formula."""

from array import array
from collections.abc import Iterable, Sequence

from formats.values.formula import Formula
from formats.values.literal import Literal
from formats.values.records import evolve
from formats.values.weight import HARD


def with_hard_clauses(formula: Formula, clauses: Iterable[Sequence[Literal]]) -> Formula:
    """The new clauses follow the old ones. That moves the rows' numbers, so labels are dropped."""
    starts, weights = array("q", formula.starts), list(formula.weights)
    signed, bounds = array("i", formula.signed), array("i", formula.bounds)
    for clause in clauses:
        signed.extend(x if is_at_least else -x for x, is_at_least, _ in clause)
        bounds.extend(literal.bound for literal in clause)
        starts.append(len(signed))
        weights.append(HARD)
    return evolve(formula, starts=starts, signed=signed, bounds=bounds, weights=weights, remarks=())
