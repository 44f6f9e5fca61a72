"""A verdict as lines of output, as JSON and as an exit code.

`solve` words its bounds with this module too, so `checker.verdict` is imported only where needed.
"""

from collections.abc import Iterator, Sequence

from checker.cli.program import Exit
from formats.quick_typing import TYPE_CHECKING
from formats.values.records import evolve, fields_of
from formats.values.weight import Cost, cost_text

if TYPE_CHECKING:
    from checker.verdict import Verdict
    from formats.values.levels import Level


def verdict_code(verdict: "Verdict") -> Exit:
    from checker.verdict import Outcome

    return {
        Outcome.OPTIMUM: Exit.DONE,
        Outcome.UNSATISFIABLE: Exit.DONE,
        Outcome.BOUNDS: Exit.BOUNDS,
        Outcome.REFUSED: Exit.REFUSED,
    }[verdict.outcome]


def headline(verdict: "Verdict") -> str:
    from checker.verdict import Outcome

    match verdict.outcome:
        case Outcome.OPTIMUM:
            return f"VERIFIED OPTIMUM {value_text(verdict.upper, verdict.levels)}"
        case Outcome.UNSATISFIABLE:
            return "VERIFIED UNSATISFIABLE"
        case Outcome.BOUNDS:
            return f"VERIFIED BOUNDS {bounds_text(verdict.lower, verdict.upper, verdict.levels)}"
        case Outcome.REFUSED:
            return "NOT VERIFIED"


def value_text(cost: Cost | None, levels: Sequence["Level"]) -> str:
    """A model's value, which is that of each level if there are any."""
    return " then ".join(map(cost_text, [level.cost for level in levels] or [cost]))


def bounds_text(lower: Cost | None, upper: Cost | None, levels: Sequence["Level"] = ()) -> str:
    if levels:
        return " then ".join([bounds_text(level.lower, level.upper) for level in levels])
    return f"{'-inf' if lower is None else cost_text(lower)} {cost_text(upper)}"


def level_lines(levels: Sequence["Level"]) -> Iterator[str]:
    for number, level in enumerate(levels, 1):
        best = "maximum" if level.maximised else "minimum"
        if level.optimum is not None:
            yield f"c level {number}: the {best} is {cost_text(level.optimum)}"
        elif level.cost is not None:
            yield f"c level {number}: the model has {cost_text(level.cost)}, and the {best} is open"


def reading_lines(verdict: "Verdict") -> Iterator[str]:
    if read := verdict.formula:
        rows = f"; hard rows: {read.hard_rows}; soft rows: {read.soft_rows}"
        yield (
            f"c formula: {read.format}; variables: {read.variables};"
            f" hard clauses: {read.hard_clauses}; soft clauses: {read.soft_clauses}"
            + (rows if read.hard_rows or read.soft_rows else "")
            + ("; the objective is maximised" if read.maximised else "")
        )


def comment_lines(verdict: "Verdict") -> Iterator[str]:
    yield f"c checker: {verdict.checker}; steps: {verdict.steps}"
    yield from (f"c {note}" for note in verdict.notes)
    if verdict.refusal:
        yield f"c {evolve(verdict.refusal, clauses=())}"
        yield from (f"c   {clause}" for clause in verdict.refusal.clauses)


def verdict_lines(verdict: "Verdict") -> list[str]:
    comments = [*reading_lines(verdict), *comment_lines(verdict), *level_lines(verdict.levels)]
    return [*comments, f"s {headline(verdict)}"]


def verdict_fields(verdict: "Verdict") -> dict[str, object]:
    fields = fields_of(verdict)
    del fields["values"]
    return fields | {
        "verified": verdict.verified,
        "optimum": json_cost(verdict.optimum),
        "cost": json_cost(verdict.cost),
        "lower": json_cost(verdict.lower),
        "upper": json_cost(verdict.upper),
        "levels": level_fields(verdict.levels),
        "refusal": fields_of(verdict.refusal) if verdict.refusal else None,
        "formula": fields_of(verdict.formula) if verdict.formula else None,
    }


def level_fields(levels: Sequence["Level"]) -> list[dict[str, object]]:
    return [
        {"maximised": level.maximised}
        | {name: json_cost(getattr(level, name)) for name in ("optimum", "cost", "lower", "upper")}
        for level in levels
    ]


def json_cost(cost: Cost | None) -> int | str | None:
    """A decimal cost is written as a string, so that no JSON reader rounds it to a float."""
    return cost if cost is None or isinstance(cost, int) else cost_text(cost)


def json_line(fields: dict[str, object]) -> str:
    import json

    return json.dumps(fields)
