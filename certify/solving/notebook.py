"""A result's summary, for a notebook to show."""

from certify.solving.result import Result, Status
from checker.cli.notebook import summary_html
from checker.cli.verdicts import bounds_text
from formats.values.weight import cost_text

UNCHECKED = "This is the solver's word. checker.check verifies it from the certificate."


def result_html(result: Result) -> str:
    title = {
        Status.OPTIMUM: f"The optimum is {cost_text(result.cost)}",
        Status.UNSATISFIABLE: "There is no solution",
        Status.SATISFIABLE: f"Stopped early, with a solution of value {cost_text(result.cost)}",
        Status.UNKNOWN: "Stopped early, with no solution",
    }[result.status]
    facts = [("engine", result.engine)]
    if result.status in (Status.SATISFIABLE, Status.UNKNOWN):
        facts.insert(0, ("bounds", bounds_text(result.lower, result.upper).replace(" ", " to ")))
    notes = (*result.notes, *result.warnings, UNCHECKED)
    return summary_html(title, facts, notes, result.values)
