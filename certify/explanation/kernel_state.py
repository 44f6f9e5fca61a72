"""A kernel state for showing and tracing steps, which makes no pass over the formula in Python."""

from certify.engines.common.evaluation import scaled_cost
from checker.fast.handover import export
from checker.fast.layout import Declined
from checker.fast.machine import Machine
from checker.kernel.apply import apply
from checker.kernel.state import State
from formats.proofs.steps import Comment, Conclusion, Model, Step
from formats.values.formula import Formula


def first_state(formula: Formula) -> State:
    """A state from the compiled replay makes only those input clauses that a step asks for."""
    try:
        return export(Machine(formula), formula)
    except Declined:
        return State(formula)


def apply_accepted(state: State, step: Step) -> None:
    """Applies a step that a checker has accepted, without checking a model or conclusion again."""
    if not isinstance(step, Model | Conclusion):
        return apply(state, step)
    apply(state, Comment(""))  # This clears what the previous step cited.
    if isinstance(step, Model):
        cost = scaled_cost(state.formula, list(step.values))
        state.top = min(state.top, cost)
        if cost < state.best_cost:
            state.best_cost, state.best_model = cost, step.values
