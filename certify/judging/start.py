"""Takes the model of another solver's output as the start of a run, for `solve --model`."""

import attrs

from certify.judging.judgement import Finding
from certify.judging.offers import claims_about, priced, read_output
from certify.portfolio.stopping import Stopper
from certify.solving.options import Options
from formats.errors import FormatError
from formats.formulas.solutions import STOPPED
from formats.io.files import PathLike, display_name
from formats.values.formula import Formula


def with_given_model(
    options: Options, path: PathLike, formula: Formula, stopper: Stopper
) -> tuple[Options, list[str]]:
    """The options with the output's final model and its claimed cost, and notes for the result."""
    answer, name = read_output(path, formula, stopper), display_name(path)
    final, cut, notes = answer.final, answer.cut, []
    if cut is not None:
        notes.append(f"{name} is cut short at line {cut.line}: {cut.cause}")
    if final.model is None:
        if cut is None:
            raise FormatError(name, 1, "there is no model: no line begins with `v`")
        if cut.cause != STOPPED:
            raise FormatError(name, cut.line, f"there is no whole model: {cut.cause}")
        return options, notes
    if answer.is_sat_answer:
        feasibility, *_ = claims_about(priced(formula, final, True), True)
        if feasibility.finding is Finding.REFUTED:
            notes.append(f"as a SAT solver's answer, {name} is wrong: {feasibility.evidence}")
    return attrs.evolve(options, model=list(final.model), claimed_cost=final.cost), notes
