"""The rules for a certificate's last step, which states what has been proved about the input.

With no scope open, the invariant gives every assignment a cost of at least min(`lower`, `top`) on
the input. The best model gives the upper bound.
"""

from collections.abc import Sequence

from checker.kernel.boxes import Refused, falsifies
from checker.kernel.state import State
from formats.proofs import steps


def optimum(state: State, step: steps.Optimum) -> None:
    """Accepts if the best model's cost and the proved lower bound both equal the claimed cost."""
    state.require_no_scope()
    if state.best_model is None:
        raise Refused("no model was given")
    if state.best_cost != step.cost:
        raise Refused(f"the best model costs {state.best_cost}, not {step.cost}")
    # A proof by plain MaxSAT resolution must end with a model of all the remaining clauses. That is
    # not asked of a proof that relied on top: there the empty clause reaches top, and so absorbs
    # the remaining clauses.
    if not state.relied_on_top:
        _require_model_of_rest(state, state.best_model)
    _require_lower_bound(state, step.cost)


def unsatisfiable(state: State, step: steps.Unsatisfiable) -> None:
    """Accepts if the lower bound has reached the formula's own `top`, so nothing is feasible."""
    state.require_no_scope()
    if state.top != state.formula.top:
        raise Refused(f"top was lowered to {state.top}, so at most that bound is proved")
    if state.lower < state.top:
        raise Refused(f"there is no hard empty clause: lower is {state.lower}")


def bounds(state: State, step: steps.Bounds) -> None:
    """Accepts if the claimed bounds are the proved lower bound and the best model's cost."""
    state.require_no_scope()
    if state.best_cost != step.upper:
        best = "no model was given" if state.best_model is None else f"it is {state.best_cost}"
        raise Refused(f"the upper bound is not the best model's cost: {best}")
    _require_lower_bound(state, step.lower)


def _require_lower_bound(state: State, claimed: int) -> None:
    proved = min(state.lower, state.top)
    if proved != claimed:
        raise Refused(f"the steps prove the lower bound {proved}, not {claimed}")


def _require_model_of_rest(state: State, model: Sequence[int]) -> None:
    """Refuses unless the model satisfies every clause left in the multiset."""
    values = dict(enumerate(model, 1))
    # A definition mentions only earlier variables, so they can be evaluated in order.
    # A soft row is on the input's variables or on earlier shortfalls, so these come first.
    for variable, row in state.shortfalls.items():
        values[variable] = row.shortfall(values)
    for variable, members in state.definitions.items():
        values[variable] = sum(falsifies(values, member) for member in members)
    falsified = [number for number, entry in state.clauses.items() if falsifies(values, entry.box)]
    falsified += [number for number, entry in state.rows.items() if entry.row.shortfall(values)]
    if falsified:
        state.cite_any(min(falsified))
        raise Refused(
            f"the model falsifies {state.name(min(falsified))} of the final multiset,"
            f" whose empty clauses weigh {state.lower}"
        )
