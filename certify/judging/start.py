"""Takes the model of another solver's output as given, for the option `--model`."""

import attrs

from certify.judging.judgement import Finding
from certify.judging.offers import claims_about, priced, read_output
from certify.portfolio.stopping import Stopper
from certify.solving.given import NOT_USED
from certify.solving.options import Options
from certify.solving.terms import Terms
from formats.errors import FormatError
from formats.formulas.answers import Answer
from formats.formulas.models import is_in_range
from formats.formulas.solutions import STOPPED
from formats.io.files import PathLike, display_name
from formats.values.formula import Formula


def read_given(path: PathLike, formula: Formula, stopper: Stopper) -> tuple[Answer, list[str]]:
    """The output, and notes on its reading. It has a final model, unless the run was stopped."""
    answer, name = read_output(path, formula, stopper), display_name(path)
    cut, notes = answer.cut, list(answer.notes)
    if cut is not None:
        notes.append(f"{name} is cut short at line {cut.line}: {cut.cause}")
    if answer.final.model is None:
        if answer.is_solution_file:
            raise FormatError(name, 1, "there is no model: the solver gives no solution")
        if cut is None:
            raise FormatError(name, 1, "there is no model: no line begins with `v`")
        if cut.cause != STOPPED:
            raise FormatError(name, cut.line, f"there is no whole model: {cut.cause}")
    return answer, notes


def with_given_model(
    options: Options, path: PathLike, formula: Formula, stopper: Stopper
) -> tuple[Options, list[str]]:
    """The options with the output's final model and its claimed cost, and notes for the result."""
    answer, notes = read_given(path, formula, stopper)
    final = answer.final
    if final.model is None:
        return options, notes
    # A value may lie beyond a bound that was inferred from the rows, and so miss one of them.
    if final.fault or not is_in_range(formula, final.model):
        return options, [*notes, f"{NOT_USED}: {final.fault or Terms(formula).breach(final.model)}"]
    if answer.is_sat_answer:
        feasibility, *_ = claims_about(Terms(formula), priced(formula, final, True), True)
        if feasibility.finding is Finding.REFUTED:
            name = display_name(path)
            notes.append(f"as a SAT solver's answer, {name} is wrong: {feasibility.evidence}")
    return attrs.evolve(options, model=list(final.model), claimed_cost=final.cost), notes
