"""A model that the user brings: checked as an argument, and judged once the run is over."""

import operator
from collections.abc import Sequence

from certify.engines.common.evaluation import scaled_cost, violated_entries
from certify.solving.result import GivenModel, Result, Status
from certify.solving.terms import Terms
from formats.quick_typing import Any
from formats.values.formula import Formula
from formats.values.weight import HARD, Cost, cost_text

NOT_USED = "the given model is infeasible, and was not used"


def whole_numbers(what: str, values: Any) -> list[int]:
    """Converts any sequence of integers to a list, including NumPy's arrays and scalars."""
    numbers = []
    for value in values:
        try:
            numbers.append(int(operator.index(value.item() if hasattr(value, "item") else value)))
        except (TypeError, ValueError):
            raise ValueError(f"the {what} has {value!r}, which is no integer") from None
    return numbers


def check_model(formula: Formula, model: Sequence[int]) -> None:
    if len(model) != formula.variables:
        raise ValueError(f"the model has {len(model)} values for {formula.variables} variables")
    for variable, value in enumerate(model, 1):
        low, high = formula.range_of(variable)
        if not low <= value <= high:
            raise ValueError(f"the model gives variable {variable} {value!r}, not {low}..{high}")


def cost_of_model(formula: Formula, model: Sequence[int]) -> tuple[Cost | None, int | None]:
    """Returns the objective's value, or None if infeasible, and the first broken hard entry."""
    broken = next((n for n in violated_entries(formula, model) if formula.weight(n) is HARD), None)
    return formula.value(scaled_cost(formula, model)), broken


def judge_model(
    formula: Formula, model: Sequence[int], claimed_cost: Cost | None, result: Result
) -> GivenModel:
    cost, broken = cost_of_model(formula, model)
    optimal: bool | None = cost is not None and cost == result.cost
    if optimal and result.status is not Status.OPTIMUM:
        optimal = None
    return GivenModel(cost=cost, broken_clause=broken, optimal=optimal, claimed_cost=claimed_cost)


def notes_on(formula: Formula, model: Sequence[int], given: GivenModel) -> list[str]:
    terms = Terms(formula)
    if given.cost is None:
        return [f"{NOT_USED}: {terms.breach(model)}"]
    finding = {
        True: " and is optimal",
        False: " and is not optimal: a better one was found",
        None: "; no better one was found, but it is not proved optimal",
    }
    notes = [f"the given model {terms.achieves(given.cost)}{finding[given.optimal]}"]
    if given.claimed_cost not in (None, given.cost):
        claim = "its line `o {}`" if terms.is_plain else "the value {} that came with it"
        notes.append(f"{claim.format(cost_text(given.claimed_cost))} is false")
    return notes
