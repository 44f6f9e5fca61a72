"""A problem in the user's words, and its solutions."""

from collections.abc import ItemsView, Iterator, KeysView, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple, Protocol, TypeAlias, runtime_checkable

import attrs

from formats.modelling.conditions import Boolean, Condition, Variable, bottom_up, checked, truths
from formats.modelling.encoding import Encoder
from formats.modelling.gates import ClauseMaker, Clauses
from formats.values.building import exact_weight, integer
from formats.values.clause_store import ClauseStore
from formats.values.formula import Formula
from formats.values.literal import Literal
from formats.values.names import Label, remarks_for
from formats.values.numerals import Fixed, check_range
from formats.values.weight import HARD, Cost, in_file_units

Amount: TypeAlias = int | Decimal | str


@attrs.frozen
class Solution:
    """`solution[name]` or `solution[variable]` is a value. A Boolean's is 0 or 1.

    It reads like a dictionary from names to values, except that `values` is that dictionary.

    `broken` has the label and amount of each preference or reward that is not met. `cost` is their
    total, as in a certificate. `gain` is the rewards earned, less the preferences' costs.
    """

    values: Mapping[str, int] = attrs.field(hash=False)
    broken: tuple[tuple[str, Cost], ...]
    cost: Cost
    gain: Cost

    def __getitem__(self, variable: str | Variable) -> int:
        return self.values[variable if isinstance(variable, str) else variable.name]

    def __contains__(self, variable: object) -> bool:
        return (variable.name if isinstance(variable, Variable) else variable) in self.values

    def __iter__(self) -> Iterator[str]:
        return iter(self.values)

    def __len__(self) -> int:
        return len(self.values)

    def __bool__(self) -> bool:
        return True  # A problem with no variables has a solution too.

    def keys(self) -> KeysView[str]:
        return self.values.keys()

    def items(self) -> ItemsView[str, int]:
        return self.values.items()

    def get(self, variable: str | Variable, default: int | None = None) -> int | None:
        return self.values.get(variable if isinstance(variable, str) else variable.name, default)


@runtime_checkable
class HasModel(Protocol):
    """A result, a verdict or a report of progress."""

    @property
    def model(self) -> Sequence[int] | None: ...


class _Stated(NamedTuple):
    condition: Condition
    label: Label
    weight: Fixed | None


class Problem:
    """Named variables, and labelled conditions on them. Amounts are exact, and never negative."""

    def __init__(self) -> None:
        self._maker = ClauseMaker(self)
        self._encoder = Encoder(self._maker)
        self._numbers: dict[str, int] = {}
        self._ranges: dict[int, tuple[int, int]] = {}
        self._stated: list[_Stated] = []
        self._clauses: list[tuple[Fixed | None, list[Literal]]] = []

    def boolean(self, name: str) -> Boolean:
        return Boolean(self, self._declare(name), name)

    def integer(self, name: str, low: int, high: int) -> Variable:
        """A variable with the values from `low` to `high`, both included."""
        span = integer(low, "the lowest value"), integer(high, "the highest value")
        check_range(*span)
        number = self._declare(name)
        self._ranges[number] = span
        return Variable(self, number, name, *span)

    def require(self, condition: Condition, label: str) -> None:
        """The condition must hold."""
        self._state(condition, label, None)

    def prefer(self, condition: Condition, cost: Amount, label: str) -> None:
        """Breaking the condition costs `cost`, once, however far it is missed."""
        self._state(condition, label, exact_weight(cost))

    def reward(self, condition: Condition, amount: Amount, label: str) -> None:
        """Meeting the condition earns `amount`. In the formula, missing it costs that much."""
        self._state(condition, label, exact_weight(amount), is_reward=True)

    def formula(self) -> Formula:
        """The problem as it stands, with its names, for `solve`, `check` and `write_formula`."""
        store = ClauseStore()
        for weight, clause in self._clauses:
            for variable, at_least, bound in clause:
                store.add_literal(variable if at_least else -variable, bound)
            store.end_clause(*(weight or (HARD, 0)))
        names = {number: name for name, number in self._numbers.items()}
        labels = [stated.label for stated in self._stated if stated.label.clauses]
        remarks = remarks_for(names, labels, len(self._clauses))
        fields = store.finish(variables=self._maker.variables, ranges=dict(self._ranges))
        return Formula(**fields, remarks=remarks)

    def solution(self, model: Sequence[int] | HasModel | None) -> Solution:
        """Reads a result or a verdict, or its `model`."""
        if isinstance(model, HasModel):
            model = model.model
        if model is None:
            raise ValueError("there is no model: none exists, or none was found or verified")
        if len(model) != self._maker.variables:
            count = self._maker.variables
            raise ValueError(f"the model has {len(model)} values for {count} variables")
        decimals = max((stated.weight[1] for stated in self._stated if stated.weight), default=0)
        broken, cost, offered = [], 0, 0
        met = truths([stated.condition for stated in self._stated], model)
        for (_, label, weight), is_met in zip(self._stated, met, strict=True):
            scaled = weight[0] * 10 ** (decimals - weight[1]) if weight else 0
            offered += scaled * label.is_reward
            if not is_met:
                if weight is None:
                    raise ValueError(f"the model breaks the requirement {label.text!r}")
                broken.append((label.text, in_file_units(*weight)))
                cost += scaled
        values = {name: model[number - 1] for name, number in self._numbers.items()}
        totals = (in_file_units(total, decimals) for total in (cost, offered - cost))
        return Solution(values, tuple(broken), *totals)

    def __getstate__(self) -> tuple[object, dict[str, Any]]:
        # `pickle` and `deepcopy` recurse. They stay shallow if they meet the parts first.
        return list(bottom_up(stated.condition for stated in self._stated)), vars(self)

    def __setstate__(self, state: tuple[object, dict[str, Any]]) -> None:
        vars(self).update(state[1])

    def _declare(self, name: str) -> int:
        if _text(name, "a name") in self._numbers:
            raise ValueError(f"there is already a variable named {name!r}")
        self._numbers[name] = self._maker.new_variable()
        return self._numbers[name]

    def _state(
        self, condition: Condition, label: str, weight: Fixed | None, is_reward: bool = False
    ) -> None:
        text = _text(label, "a label")
        shared: Clauses = []
        clauses = self._encoder.clauses(checked(condition), shared)
        # These forbid nothing, and may serve other rules too, so they do not get this one's label.
        self._clauses += [(None, clause) for clause in shared]
        first = len(self._clauses) + 1
        if weight is not None and len(clauses) != 1:  # one soft clause stands for them all
            definitions: Clauses = []
            clauses = [[self._maker.switch(clauses, definitions)]]
            self._clauses += [(None, clause) for clause in definitions]
        self._clauses += [(weight, clause) for clause in clauses]
        numbers = range(first, len(self._clauses) + 1)
        self._stated.append(_Stated(condition, Label(text, numbers, is_reward), weight))


def _text(text: str, what: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"{what} must be a str, not {type(text).__name__}")
    if not text:
        raise ValueError(f"{what} cannot be empty")
    return text
