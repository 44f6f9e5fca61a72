"""Finds the best values of the helper variables, for a model that gives only the named ones."""

from collections.abc import Sequence

import attrs

from certify.conversion.delivery import require_verified
from certify.portfolio.stopping import Stopper
from certify.solving.additions import with_hard_clauses
from certify.solving.options import Options
from certify.solving.solver import Solving
from checker.checking import check_with_progress
from checker.verdict import Outcome
from formats.io.scratch import readable_scratch
from formats.values.formula import Formula
from formats.values.literal import at_least, at_most
from formats.values.weight import HARD


def completed(
    formula: Formula, model: Sequence[int], helpers: Sequence[int], stopper: Stopper
) -> Sequence[int] | None:
    """The model with the best values for the helpers, or None if the run is stopped first.

    The checker confirms that no other values do better, since a claim would be refuted unjustly
    if some did. If it confirms that none are feasible, they are chosen to break few constraints.
    """
    free = set(helpers)
    units = [
        [literal]
        for variable, value in enumerate(model, 1)
        if variable not in free
        for literal in (at_least(variable, value), at_most(variable, value))
        if not all(map(literal.holds, formula.range_of(variable)))
    ]
    fixed = with_hard_clauses(formula, units)
    with readable_scratch() as path:
        Solving(fixed, path, Options(), stopper).solve()
        require_verified(verdict := check_with_progress(fixed, path, None))
    if verdict.outcome is Outcome.BOUNDS:
        return None
    if verdict.outcome is Outcome.OPTIMUM:
        return verdict.model
    lenient = attrs.evolve(
        formula,
        weights=[int(weight is HARD) for weight in formula.weights],
        rows=tuple(each._replace(weight=int(each.weight is HARD)) for each in formula.rows),
        top=HARD,
        ranks=(),
    )
    start = Options(model=model)
    return Solving(with_hard_clauses(lenient, units), None, start, stopper).solve().model
