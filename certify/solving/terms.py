"""Compares and describes models in the user's terms: by their cost, or by an objective's value."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

from certify.engines.common.evaluation import falsified_clauses, missed_rows
from checker.cli.verdicts import bounds_text, value_text
from formats.errors import excerpt
from formats.formulas.naming import is_plain_maxsat, states_objective
from formats.quick_typing import TYPE_CHECKING, NamedTuple
from formats.values.formula import Formula
from formats.values.names import Names
from formats.values.weight import HARD, Cost, cost_text, in_file_units

if TYPE_CHECKING:
    from formats.values.levels import Level

QUOTED = 100  # The most characters of a label that a sentence quotes.


class Margin(NamedTuple):
    """How much worse one model is than another. With priorities, the first difference counts."""

    loss: Cost  # It is negative if the model is better.
    maximised: bool
    level: int | None  # Counted from 1. None without priorities, and for a tie.

    @property
    def place(self) -> str:
        return "" if self.level is None else f" at level {self.level}"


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

    def margin(self, value: Cost, instead_of: Cost) -> Margin:
        """By how much the first of two models' values is worse than the second."""
        if not self.formula.ranks:
            return Margin(_loss(value, instead_of, self.maximised), self.maximised, None)
        levels = zip(self._levels(value, value), self._levels(instead_of, instead_of), strict=True)
        for number, (first, second) in enumerate(levels, 1):
            if loss := _loss(first.cost or 0, second.cost or 0, first.maximised):
                return Margin(loss, first.maximised, number)
        return Margin(0, False, None)

    def text(self, value: Cost) -> str:
        """A model's value, which is that of each level if there are priorities."""
        return value_text(value, self._levels(value, value))

    def span(self, lower: Cost | None, upper: Cost | None) -> str:
        """Bounds on the optimum, as in "from 3 to 5". Levels after an open one are left out."""
        ends = [(level.lower, level.upper) for level in self._levels(lower, upper)]
        spans = [
            cost_text(low)
            if ends and low == high
            else f"from {bounds_text(low, high).replace(' ', ' to ')}"
            for low, high in [each for each in ends if each != (None, None)] or [(lower, upper)]
        ]
        return " then ".join(spans)

    def has(self, value: Cost) -> str:
        """A predicate, as in "the model costs 3". The value may be a mere claim."""
        if self.formula.ranks:
            return f"has the combined cost {cost_text(value)}"
        return f"{'has the objective value' if self.has_objective else 'costs'} {cost_text(value)}"

    def achieves(self, value: Cost) -> str:
        """`has`, for the true value of a model. That says each level's value too."""
        levels = f", which stands for {self.text(value)}" if self.formula.ranks else ""
        return self.has(value) + levels

    def having(self, value: Cost) -> str:
        """An attribute, as in "a model of cost 3"."""
        kind = "with the objective value" if self.has_objective else "of cost"
        return f"{kind} {self.text(value)}"

    def _levels(self, proved: Cost | None, reached: Cost | None) -> tuple["Level", ...]:
        if not self.formula.ranks:
            return ()
        from formats.values.levels import levels_at

        return levels_at(self.formula, *map(self.formula.cost_at, (proved, reached)))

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


def _loss(value: Cost, instead_of: Cost, maximised: bool) -> Cost:
    """Subtracts as integers, since Decimal's own arithmetic would round."""
    places = max(_places(value), _places(instead_of))
    rise = _scaled(value, places) - _scaled(instead_of, places)
    return in_file_units(-rise if maximised else rise, places)


def _places(value: Cost) -> int:
    return max(0, -int(value.as_tuple().exponent)) if isinstance(value, Decimal) else 0


def _scaled(value: Cost, places: int) -> int:
    numerator, denominator = value.as_integer_ratio()
    return int(numerator * 10**places // denominator)
