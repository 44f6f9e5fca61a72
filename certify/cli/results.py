"""A result as the competitions' lines, as JSON, as a summary and as an exit code."""

from collections.abc import Iterator, Sequence

from certify.solving.certificate import model_text
from certify.solving.result import GivenModel, Result, Status
from checker.cli.program import Exit
from checker.cli.solution import value_lines
from checker.cli.terminal import summarise
from checker.cli.verdicts import (
    bounds_text,
    comment_lines,
    headline,
    json_cost,
    level_fields,
    level_lines,
    value_text,
    verdict_fields,
)
from formats.formulas.naming import PSEUDO_BOOLEAN_FORMATS, states_objective, values_by_name
from formats.quick_typing import TYPE_CHECKING
from formats.values.formula import Formula
from formats.values.records import fields_of, frozen
from formats.values.weight import Cost, cost_text

if TYPE_CHECKING:
    from checker.verdict import Verdict


@frozen
class Ending:
    """How a status is reported: its `s` line, our exit code, and the Evaluation's exit code."""

    words: str
    code: Exit
    competition_code: int


ENDINGS = {
    Status.OPTIMUM: Ending("OPTIMUM FOUND", Exit.DONE, 30),
    Status.UNSATISFIABLE: Ending("UNSATISFIABLE", Exit.DONE, 20),
    Status.SATISFIABLE: Ending("SATISFIABLE", Exit.BOUNDS, 10),
    Status.UNKNOWN: Ending("UNKNOWN", Exit.BOUNDS, 0),
}
# The pseudo-Boolean competition calls any model of a file with no objective SATISFIABLE.
DECIDED = Ending("SATISFIABLE", Exit.DONE, 10)
LITERALS_PER_LINE = 12


def is_decision_problem(formula: Formula | None) -> bool:
    """Whether it is an OPB file with no objective."""
    if formula is None or formula.format != "OPB":
        return False
    return formula.origin is not None and not formula.origin.has_objective


def ending_of(formula: Formula | None, result: Result) -> Ending:
    is_decided = result.status is Status.OPTIMUM and is_decision_problem(formula)
    return DECIDED if is_decided else ENDINGS[result.status]


def model_lines(formula: Formula, model: Sequence[int]) -> Iterator[str]:
    if formula.format not in PSEUDO_BOOLEAN_FORMATS:
        yield f"v {model_text(formula, model).decode()}".rstrip()
        return
    words = [name if held else f"-{name}" for name, held in values_by_name(formula, model).items()]
    for start in range(0, len(words) or 1, LITERALS_PER_LINE):
        yield " ".join(["v", *words[start : start + LITERALS_PER_LINE]])


def result_lines(
    formula: Formula | None,
    result: Result,
    verdict: "Verdict | None",
    announced: Cost | None,
    by_name: bool,
) -> Iterator[str]:
    """Yields the lines to print. `announced` is the cost on the last `o` line printed, if any."""
    yield "c " + "; ".join(f"{name}: {value}" for name, value in _work(result).items())
    yield from (f"c {note}" for note in result.notes)
    if ENDINGS[result.status].code is Exit.BOUNDS:
        yield f"c bounds {bounds_text(result.lower, result.upper, result.levels)}"
    if verdict is not None:
        yield from comment_lines(verdict)
        yield f"c check: {headline(verdict)}"
        if not verdict.verified:
            yield "s UNKNOWN"
            return
    yield from level_lines(result.levels)
    if by_name and result.model is not None and formula is not None:
        yield from value_lines(formula, result.model)
    if result.cost not in (None, announced) and not is_decision_problem(formula):
        yield f"o {cost_text(result.cost)}"
    yield f"s {ending_of(formula, result).words}"
    if result.model is not None and formula is not None:
        yield from model_lines(formula, result.model)


def result_fields(result: Result, verdict: "Verdict | None") -> dict[str, object]:
    fields = fields_of(result)
    del fields["values"]
    return fields | {
        "cost": json_cost(result.cost),
        "lower": json_cost(result.lower),
        "upper": json_cost(result.upper),
        "optimum": json_cost(result.optimum),
        "levels": level_fields(result.levels),
        "given": None if result.given is None else _given_fields(result.given),
        "check": None if verdict is None else verdict_fields(verdict),
    }


def _given_fields(given: GivenModel) -> dict[str, object]:
    costs = {"cost": json_cost(given.cost), "claimed_cost": json_cost(given.claimed_cost)}
    return fields_of(given) | costs


def show_summary(
    formula: Formula | None, result: Result, verdict: "Verdict | None", seconds: float
) -> None:
    ending = ending_of(formula, result)
    facts: dict[str, object] = {}
    if ending.code is Exit.BOUNDS and result.levels:
        facts["bounds"] = bounds_text(result.lower, result.upper, result.levels)
    elif ending.code is Exit.BOUNDS and formula is not None and formula.objective.maximised:
        facts["upper bound"] = cost_text(result.upper)
    elif ending.code is Exit.BOUNDS and result.lower is not None:
        facts["lower bound"] = cost_text(result.lower)
    if result.model is not None and formula is not None and states_objective(formula):
        facts["objective"] = value_text(result.cost, result.levels)
    elif result.model is not None:
        facts |= {"cost": cost_text(result.cost), "falsified clauses": len(result.falsified)}
    facts |= {"engine": result.engine, "time": f"{seconds:.2f} s"}
    facts |= {} if verdict is None else {"check": headline(verdict)}
    summarise(ending.words, exit_code(ending, verdict, False) == 0, facts)


def exit_code(ending: Ending, verdict: "Verdict | None", competition: bool) -> int:
    if verdict is not None and not verdict.verified:
        return Exit.REFUSED
    return ending.competition_code if competition else ending.code


def _work(result: Result) -> dict[str, object]:
    return {"engine": result.engine, **result.statistics}
