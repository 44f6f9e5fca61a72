"""Reads the decision that was really taken, which a `whatif` is to compare with."""

from collections.abc import Mapping, Sequence
from os import PathLike as SystemPath
from typing import TypeAlias

from certify.judging.offers import priced, with_helpers
from certify.judging.start import read_given
from certify.portfolio.stopping import Stopper
from certify.solving.given import check_model, whole_numbers
from certify.solving.terms import Terms
from formats.errors import MaxcertError
from formats.formulas.answers import Answer, Offer
from formats.formulas.models import is_in_range
from formats.formulas.naming import decision_names
from formats.formulas.solution_files.sheet import Sheet
from formats.io.files import PathLike
from formats.values.formula import Formula

Decision: TypeAlias = PathLike | Mapping[str, int] | Sequence[int]


def decision_model(
    formula: Formula, decision: Decision, stopper: Stopper
) -> tuple[Sequence[int], list[str]]:
    """A feasible model from a file, from values by name or from a list, with any notes."""
    notes: list[str] = []
    if isinstance(decision, str | SystemPath):
        answer, notes = read_given(decision, formula, stopper)
    elif hasattr(decision, "items"):
        sheet = Sheet("<model>", formula, ())
        for name, value in decision.items():
            sheet.take(name, str(whole_numbers("model", [value])[0]))
        if missing := sheet.missing():
            raise ValueError(f"the model has no value for {sheet.names[missing[0]]!r}")
        answer = sheet.answer(has_model=True)
    else:
        check_model(formula, values := whole_numbers("model", decision))
        answer = Answer(offers=[Offer(model=values)])
    final = answer.final
    if final.model is not None and is_in_range(formula, final.model):
        # A decision is its named values, so wasteful values of the helpers must not count.
        named = decision_names(formula)
        helpers = [x for x in range(1, formula.variables + 1) if x not in named]
        answer = Answer(offers=[final._replace(helpers=helpers)])
        final = with_helpers(answer, formula, stopper).final
    if final.model is None:
        raise MaxcertError("the run was stopped before the given solution was read")
    if priced(formula, final, all_hard=False).cost is None:
        cause = final.fault or Terms(formula).breach(final.model)
        raise MaxcertError(f"the given solution is infeasible, so nothing is compared: {cause}")
    return list(final.model), notes
