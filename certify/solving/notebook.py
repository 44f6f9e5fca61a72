"""A result's summary, for a notebook to show."""

from certify.solving.result import Result, Status
from checker.cli.notebook import summary_html
from checker.cli.verdicts import bounds_text, value_text

UNCHECKED = "This is the solver's word. checker.check verifies it from the certificate."


def result_html(result: Result) -> str:
    value = value_text(result.cost, result.levels)
    title = {
        Status.OPTIMUM: f"The optimum is {value}",
        Status.UNSATISFIABLE: "There is no solution",
        Status.SATISFIABLE: f"Stopped early, with a solution of value {value}",
        Status.UNKNOWN: "Stopped early, with no solution",
    }[result.status]
    facts = [("engine", result.engine)]
    if result.status in (Status.SATISFIABLE, Status.UNKNOWN):
        ends = [(each.lower, each.upper) for each in result.levels] or [
            (result.lower, result.upper)
        ]
        spans = [bounds_text(*pair).replace(" ", " to ") for pair in ends]
        facts.insert(0, ("bounds", " then ".join(spans)))
    notes = (*result.notes, *result.warnings, UNCHECKED)
    return summary_html(title, facts, notes, result.values)
