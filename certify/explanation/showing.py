"""Lists a whole problem as lines of text, with one constraint on each and nothing cut."""

from collections.abc import Iterator, Sequence

from certify.explanation.meaning import limit
from certify.explanation.notation import counted, quoted
from certify.explanation.problem.constraints import constraint_of
from certify.explanation.problem.phrasing import coverage, goal_title, place
from certify.explanation.stages import Stage, stages_of
from certify.explanation.wording import Wording
from formats.values.weight import HARD


def objective_lines(stages: Sequence[Stage], most: int | None) -> Iterator[str]:
    """Each objective in turn. `most` limits the terms of a sum, and the parts of an objective."""
    for stage in stages:
        wording, goal = stage.wording, stage.wording.book.goal
        if goal is None:
            yield "Minimise the cost of the wishes that are given up."
        elif not goal.levels:
            yield f"{stage.titled(goal_title(goal, wording.book.has_wishes))}:"
            for part in goal.parts[:most]:
                yield f"    {wording.phrasing.part_line(goal, part, wording.model, most)}"
            if most is not None and len(goal.parts) > most:
                yield f"    and {len(goal.parts) - most:,} more parts"


def problem_lines(wording: Wording) -> Iterator[str]:
    """Where the wording has a model, each constraint and variable comes with its value."""
    formula, book, phrasing, model = wording.formula, wording.book, wording.phrasing, wording.model
    yield from objective_lines(stages_of(wording), None)
    if formula.top is not HARD:
        yield f"Nothing is a solution that {limit(formula)}."
    yield f"{'Rules and wishes' if book.has_wishes else 'Rules'} ({len(book):,}):"
    for rule in book:
        if rule.label:
            note = coverage(rule)
            yield f"  {quoted(rule.label, len(rule.label))}{f' ({note})' if note else ''}"
        for group in rule.groups:
            constraint = constraint_of(formula, group)
            margin = "    " if rule.label else "  "
            yield f"{margin}{place(constraint)}: {phrasing.line(constraint, model, None)}"
    named = wording.notation.names.variables
    helpers = formula.variables - len(named) if named else 0
    of_them = f", with {counted(helpers, 'helper variable')}" if helpers else ""
    yield f"Variables ({formula.variables:,}{of_them}):"
    for variable in range(1, formula.variables + 1):
        kind = "a helper, " if book.is_helper(variable) else ""
        value = f"  [value {model[variable - 1]}]" if model else ""
        yield f"  {wording.notation.variable(variable)}: {kind}{phrasing.values(variable)}{value}"
