"""A result as the MaxSAT Evaluation's lines, as JSON, as a summary and as an exit code."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import attrs

from certify.solving.certificate import model_text
from certify.solving.result import GivenModel, Result, Status
from checker.cli.program import Exit
from checker.cli.terminal import summarise
from checker.cli.verdicts import comment_lines, headline, json_cost, verdict_fields
from formats.values.formula import Formula
from formats.values.weight import Cost, cost_text

if TYPE_CHECKING:
    from checker.verdict import Verdict


class Ending(NamedTuple):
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


def result_lines(
    formula: Formula | None, result: Result, verdict: "Verdict | None", announced: Cost | None
) -> Iterator[str]:
    """Yields the lines to print. `announced` is the cost on the last `o` line printed, if any."""
    yield "c " + "; ".join(f"{name}: {value}" for name, value in _work(result).items())
    yield from (f"c {note}" for note in result.notes)
    if ENDINGS[result.status].code is Exit.BOUNDS:
        yield f"c bounds {cost_text(result.lower)} {cost_text(result.cost)}"
    if verdict is not None:
        yield from comment_lines(verdict)
        yield f"c check: {headline(verdict)}"
        if not verdict.verified:
            yield "s UNKNOWN"
            return
    if result.cost not in (None, announced):
        yield f"o {cost_text(result.cost)}"
    yield f"s {ENDINGS[result.status].words}"
    if result.model is not None and formula is not None:
        yield f"v {model_text(formula, result.model).decode()}".rstrip()


def result_fields(result: Result, verdict: "Verdict | None") -> dict[str, object]:
    return attrs.asdict(result, recurse=False) | {
        "cost": json_cost(result.cost),
        "lower": json_cost(result.lower),
        "upper": json_cost(result.upper),
        "optimum": json_cost(result.optimum),
        "given": None if result.given is None else _given_fields(result.given),
        "check": None if verdict is None else verdict_fields(verdict),
    }


def _given_fields(given: GivenModel) -> dict[str, object]:
    costs = {"cost": json_cost(given.cost), "claimed_cost": json_cost(given.claimed_cost)}
    return attrs.asdict(given) | costs


def show_summary(result: Result, verdict: "Verdict | None", seconds: float) -> None:
    facts: dict[str, object] = {}
    if ENDINGS[result.status].code is Exit.BOUNDS:
        facts["lower bound"] = cost_text(result.lower)
    if result.model is not None:
        facts |= {"cost": cost_text(result.cost), "falsified clauses": len(result.falsified)}
    facts |= {"engine": result.engine, "time": f"{seconds:.2f} s"}
    facts |= {} if verdict is None else {"check": headline(verdict)}
    summarise(ENDINGS[result.status].words, exit_code(result, verdict, False) == 0, facts)


def exit_code(result: Result, verdict: "Verdict | None", competition: bool) -> int:
    if verdict is not None and not verdict.verified:
        return Exit.REFUSED
    ending = ENDINGS[result.status]
    return ending.competition_code if competition else ending.code


def _work(result: Result) -> dict[str, object]:
    return {"engine": result.engine, **result.statistics}
