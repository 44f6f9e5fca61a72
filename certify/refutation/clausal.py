"""A formula as plain clauses, which are all that resolution can work on."""

from copy import copy

import attrs

from certify.engines.common.rows.disguise import as_clause
from formats import limits
from formats.errors import MaxcertError, excerpt
from formats.values.formula import Formula
from formats.values.literal import at_least
from formats.values.names import Names


def clausal(formula: Formula) -> Formula:
    """Replaces each row by the clause that it stands for, under the same number.

    A refutation reads every entry as hard, so it does not matter by how much a soft row can be
    missed. Raises MaxcertError if a row is no clause, or a range is too wide to be encoded.
    """
    if not formula.rows:
        return formula
    starts, signed, bounds = map(copy, (formula.starts, formula.signed, formula.bounds))
    tautology = (at_least(1, formula.range_of(1)[0]),) if formula.variables else ()
    weights = [*formula.weights]
    for number, (row, weight, _) in enumerate(formula.rows, len(formula) + 1):
        clause = as_clause(row, formula)
        if clause is None and weight != 0:
            label = Names(formula).label_of(number)
            raise MaxcertError(
                f"{formula.name}: cannot refute: row {number}"
                f"{f', {excerpt(label.text)},' if label else ''} is not equivalent to a clause,"
                " and resolution works only on clauses. `convert` can write a VeriPB proof"
            )
        if not isinstance(clause, tuple):  # The row always holds, or weighs nothing.
            clause, weight = tautology, 0
        for variable, is_at_least, bound in clause:
            signed.append(variable if is_at_least else -variable)
            bounds.append(bound)
        starts.append(len(signed))
        weights.append(weight)
    _require_narrow_ranges(formula)
    return attrs.evolve(
        formula, starts=starts, signed=signed, bounds=bounds, weights=weights, rows=()
    )


def _require_narrow_ranges(formula: Formula) -> None:
    for variable in range(1, formula.variables + 1):
        low, high = formula.range_of(variable)
        if high - low >= limits.RANGE_SIZE or limits.UNBOUNDED in (-low, high):
            name = excerpt(Names(formula).variables.get(variable, f"x{variable}"))
            raise MaxcertError(
                f"{formula.name}: cannot refute: the variable {name} has more than"
                f" {limits.RANGE_SIZE} values, and a refutation needs a Boolean variable for each"
            )
