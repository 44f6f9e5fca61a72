"""Compares and describes models in the user's terms: by their cost, or by an objective's value."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

from certify.engines.common.evaluation import falsified_clauses, missed_rows
from formats.errors import excerpt
from formats.formulas.naming import is_plain_maxsat, states_objective
from formats.values.formula import Formula
from formats.values.names import Names
from formats.values.weight import HARD, Cost, cost_text, in_file_units

QUOTED = 100  # The most characters of a label that a sentence quotes.


class Terms:
    """The words and the order in which the user of a formula thinks of its models."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.maximised = formula.objective.maximised
        self.has_objective = states_objective(formula)
        self.is_plain = is_plain_maxsat(formula)

    @cached_property
    def names(self) -> Names:
        return Names(self.formula)

    def rank(self, value: Cost) -> Cost:
        """The value, negated if it is maximised, so that less is better. It is its own inverse."""
        if not self.maximised:
            return value
        return value.copy_negate() if isinstance(value, Decimal) else -value  # `-` would round.

    def sides(self, lower: Cost | None, upper: Cost | None) -> tuple[Cost | None, Cost | None]:
        """Puts two bounds on the objective in the order: the proved one, then the best model's."""
        return (upper, lower) if self.maximised else (lower, upper)

    def loss(self, value: Cost, instead_of: Cost) -> Cost:
        """By how much the first value is worse than the second. It is negative if it is better."""
        places = max(map(_places, (value, instead_of)))
        first, second = (_scaled(self.rank(each), places) for each in (value, instead_of))
        return in_file_units(first - second, places)

    def has(self, value: Cost) -> str:
        """A predicate, as in "the model costs 3"."""
        return f"{'has the objective value' if self.has_objective else 'costs'} {cost_text(value)}"

    def having(self, value: Cost) -> str:
        """An attribute, as in "a model of cost 3"."""
        kind = "with the objective value" if self.has_objective else "of cost"
        return f"{kind} {cost_text(value)}"

    def breach(self, model: Sequence[int]) -> str:
        """Says why an infeasible model is so, as in "it falsifies hard clause 3"."""
        formula = self.formula
        misses = [(number, 1) for number in falsified_clauses(formula, model)]
        broken = [each for each in misses + missed_rows(formula, model) if self._is_hard(each[0])]
        if not broken:
            return "it reaches the formula's upper bound"
        number, shortfall = broken[0]
        if self.is_plain:
            return f"it falsifies hard clause {number}"
        more = f"; it breaks {len(broken) - 1} more" if len(broken) > 1 else ""
        if number <= len(formula):
            return f"it falsifies {self._entry(number)}{more}"
        amount = cost_text(self.in_row_units(number, shortfall))
        return f"it misses {self._entry(number)} by {amount}{more}"

    def _entry(self, number: int) -> str:
        """Names a hard clause or row as its author would: by its label, or else by its place."""
        place, origin = number - len(self.formula) - 1, self.formula.origin
        if label := self.names.label_of(number):
            return f"{'the hard clause' if place < 0 else 'the row'} {excerpt(label.text, QUOTED)}"
        if place >= 0 and origin is not None and origin.constraints[place]:
            return f"constraint {origin.constraints[place]}"
        return f"{'hard clause' if place < 0 else 'row'} {number}"

    def in_row_units(self, number: int, amount: int) -> Cost:
        """Undoes the scaling by a power of ten that made the row's numbers whole."""
        scale = abs(self.formula.rows[number - len(self.formula) - 1].scale)
        return in_file_units(amount, len(str(scale)) - 1)

    def _is_hard(self, number: int) -> bool:
        return self.formula.weight(number) is HARD


def _places(value: Cost) -> int:
    return max(0, -int(value.as_tuple().exponent)) if isinstance(value, Decimal) else 0


def _scaled(value: Cost, places: int) -> int:
    numerator, denominator = value.as_integer_ratio()
    return int(numerator * 10**places // denominator)
