"""Makes the formula that a `whatif` is about: the original, with further hard constraints."""

from collections.abc import Sequence

import attrs

from certify.alternatives.conditions import ConditionReader, Constraint
from certify.solving.additions import with_hard_clauses
from formats.formulas.naming import decision_names
from formats.values.formula import Formula
from formats.values.literal import Literal, at_least, at_most
from formats.values.names import Label, Names, remarks_for
from formats.values.row import Row, WeightedRow
from formats.values.weight import HARD

DIFFERENT = "Asked for: a solution that differs on a named variable"


def with_conditions(
    formula: Formula, conditions: Sequence[str], unlike: Sequence[int] | None = None
) -> Formula:
    """Adds the conditions and, if `unlike` is a model, that the solution must differ from it.

    All entries keep their numbers. Rows are numbered after the clauses, so where there is any row,
    every addition is a row. A WCSP's upper bound is left out, because WCNF cannot hold it.
    """
    names = Names(formula)
    reader = ConditionReader(formula, names)
    groups = [(f"Asked for: {text}", reader.constraints(text)) for text in conditions]
    if unlike is not None:
        groups.append((DIFFERENT, [_difference(formula, unlike)]))
    labels, entries = list(names.labels), formula.entries
    for text, constraints in groups:
        if constraints:
            labels.append(Label(text, range(entries + 1, entries + len(constraints) + 1)))
            entries += len(constraints)
    added = [each for _, constraints in groups for each in constraints]
    clauses = [each for each in added if not isinstance(each, WeightedRow)]
    if formula.rows or len(clauses) < len(added):
        asked = attrs.evolve(formula, rows=(*formula.rows, *map(_as_row, added)), origin=None)
    else:
        asked = with_hard_clauses(formula, clauses)
    return attrs.evolve(asked, top=HARD, remarks=remarks_for(names.variables, labels, entries))


def _difference(formula: Formula, model: Sequence[int]) -> list[Literal]:
    """The clause that some named variable is below its value in the model, or above it."""
    return [
        literal
        for x in decision_names(formula)
        for literal in (at_most(x, model[x - 1] - 1), at_least(x, model[x - 1] + 1))
        if any(map(literal.holds, formula.range_of(x)))
    ]


def _as_row(constraint: Constraint) -> WeightedRow:
    if isinstance(constraint, WeightedRow):
        return constraint
    return WeightedRow(Row(tuple((1, literal) for literal in constraint), 1), HARD)
