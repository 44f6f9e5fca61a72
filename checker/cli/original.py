"""For `check --original`: confirms that a formula is another with additions, and lists those."""

import re
from collections.abc import Iterator, Mapping

import attrs

from formats.errors import MaxcertError
from formats.formulas.naming import decision_names
from formats.values.formula import BOOLEAN_RANGE, Formula
from formats.values.literal import Literal
from formats.values.row import WeightedRow
from formats.values.weight import HARD, cost_text, in_file_units


def additions(original: Formula, formula: Formula) -> list[str]:
    """Spells out the hard clauses and rows that `formula` has after those of `original`.

    Raises MaxcertError if the two differ in any other way, except that the original's bound on the
    cost may be left out. The text comes from the checked content and the original's names.
    """
    clauses, rows = min(len(original), len(formula)), len(original.rows)
    literals = formula.starts[clauses]
    common = attrs.evolve(
        formula,
        starts=formula.starts[: clauses + 1],
        signed=formula.signed[:literals],
        bounds=formula.bounds[:literals],
        weights=formula.weights[:clauses],
        rows=formula.rows[:rows],
        top=original.top if formula.top is HARD else formula.top,
    )
    weights = [*formula.weights[clauses:], *(each.weight for each in formula.rows[rows:])]
    if common != original or any(weight is not HARD for weight in weights):
        raise MaxcertError(f"{formula.name}: it is not {original.name} with further hard rules")
    spelling = _Spelling(original, decision_names(original))
    return [
        *(spelling.clause(formula.literals(n)) for n in range(clauses + 1, len(formula) + 1)),
        *map(spelling.row, formula.rows[rows:]),
    ]


def addition_lines(original: Formula, formula: Formula, added: list[str]) -> Iterator[str]:
    yield f"c the formula is {original.name}, with these rules added: {len(added)}"
    yield from (f"c   {text}" for text in added)
    if formula.top != original.top:
        limit = cost_text(original.value(original.top))
        yield f"c it leaves out the original's rule that a solution must be better than {limit}"


@attrs.frozen
class _Spelling:
    formula: Formula
    names: Mapping[int, str]

    def name(self, variable: int) -> str:
        """A name is quoted unless it is one word, so that none can pass for a part of a rule."""
        if (name := self.names.get(variable)) is None:
            return f"#{variable}"
        is_word = re.fullmatch(r"[A-Za-z_]\w*", name) and name not in ("or", "not", "false")
        return name if is_word else repr(name)

    def literal(self, literal: Literal) -> str:
        variable, at_least, bound = literal
        if self.formula.range_of(variable) == BOOLEAN_RANGE and bound == at_least:
            return f"{'' if at_least else 'not '}{self.name(variable)}"
        return f"{self.name(variable)} {'>=' if at_least else '<='} {bound}"

    def clause(self, literals: tuple[Literal, ...]) -> str:
        return " or ".join(map(self.literal, literals)) or "false"

    def row(self, weighted: WeightedRow) -> str:
        (terms, bound), _, scale = weighted
        literals = tuple(each for a, each in terms if a == 1 and isinstance(each, Literal))
        if bound == 1 and len(literals) == len(terms):
            return self.clause(literals)

        def number(value: int) -> str:
            return cost_text(
                in_file_units(value if scale > 0 else -value, len(str(abs(scale))) - 1)
            )

        words = [
            f"{number(a)} {f'[{self.literal(x)}]' if isinstance(x, Literal) else self.name(x)}"
            for a, x in terms
        ]
        return f"{' + '.join(words) or 0} {'>=' if scale > 0 else '<='} {number(bound)}"
