"""The kernel's only entry point, which hands each step to its rule."""

from collections.abc import Callable
from typing import Any

from checker.kernel import conclusions, definitions, linear, resolution, scopes
from checker.kernel.state import State
from formats import limits
from formats.proofs import steps

RULES: dict[type, Callable[[State, Any], None]] = {
    steps.Resolve: resolution.resolve,
    steps.Chain: resolution.chain,
    steps.Merge: resolution.merge,
    steps.Split: resolution.split,
    steps.Model: scopes.model,
    steps.Top: scopes.top,
    steps.Harden: scopes.harden,
    steps.Absorb: scopes.absorb,
    steps.Assume: scopes.assume,
    steps.AssumeRow: scopes.assume_row,
    steps.Drop: scopes.drop,
    steps.Fix: scopes.fix,
    steps.Core: scopes.core,
    steps.Close: scopes.close,
    steps.Leave: scopes.leave,
    steps.Learn: definitions.learn,
    steps.Delete: definitions.delete,
    steps.Relax: definitions.relax,
    steps.Sum: definitions.sum_,
    steps.Link: definitions.link,
    steps.Unfold: definitions.unfold,
    steps.Count: definitions.count,
    steps.Weigh: linear.weigh,
    steps.Optimum: conclusions.optimum,
    steps.Unsatisfiable: conclusions.unsatisfiable,
    steps.Bounds: conclusions.bounds,
}


def apply(state: State, step: steps.Step) -> None:
    """Applies a step or raises Refused, after which the state must not be used again."""
    state.cited, state.changed, state.cited_rows = {}, {}, {}
    if not isinstance(step, steps.Comment):
        state.room += limits.STEP_ROOM
        RULES[type(step)](state, step)
