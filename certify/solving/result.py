"""What solving found, in the formula's own units."""

from collections.abc import Mapping, Sequence
from enum import StrEnum

from formats.quick_typing import TYPE_CHECKING
from formats.values.records import field, frozen
from formats.values.weight import Cost

if TYPE_CHECKING:
    from formats.values.levels import Level
else:  # Few formulas have levels, but `typing.get_type_hints` must find the name.
    Level = object


class Status(StrEnum):
    OPTIMUM = "optimum"
    UNSATISFIABLE = "unsatisfiable"
    SATISFIABLE = "satisfiable"  # stopped early, with a model
    UNKNOWN = "unknown"  # stopped early, with none


@frozen
class Progress:
    """The best bounds so far, one of which `engine` has just improved. `model` costs `cost`."""

    cost: Cost | None
    lower: Cost | None
    engine: str
    seconds: float
    _values: Sequence[int] | None = field(repr=False, hash=False)
    upper: Cost | None = None

    @property
    def model(self) -> tuple[int, ...] | None:
        return None if self._values is None else tuple(self._values)


@frozen(kw_only=True)
class GivenModel:
    """What came of the model that was given. `optimal` is None where a stop left that open.

    `cost` is None if the model is infeasible; `broken_clause` is then the first hard clause or row
    that it breaks. `claimed_cost` is from the `o` line that came with it.
    """

    cost: Cost | None
    broken_clause: int | None
    optimal: bool | None
    claimed_cost: Cost | None


@frozen(kw_only=True)
class Result:
    """The outcome of solving a formula.

    `cost` is the objective's value in the model, and None with no model. `lower` and `upper`
    enclose the optimum, so one of them is `cost`. Both are None if there can be no model.

    `model` holds the value of variable i at index i - 1, and `falsified` the numbers of the soft
    clauses and rows that it violates. `values` is the model by name, and None for a MaxSAT formula
    that names no variable. `notes` and `statistics` are for people: their wording may change.

    Where the formula has objectives in order of priority, `levels` says what was found for each.
    `cost`, `lower`, `upper` and `optimum` are then about the one cost that combines them.
    """

    status: Status
    cost: Cost | None
    lower: Cost | None
    model: tuple[int, ...] | None = field(repr=False)
    falsified: tuple[int, ...] = field(repr=False)
    engine: str
    notes: tuple[str, ...] = ()
    statistics: Mapping[str, int] = field(factory=dict, repr=False, hash=False)
    warnings: tuple[str, ...] = ()
    given: GivenModel | None = None
    upper: Cost | None = None
    values: Mapping[str, int] | None = field(default=None, repr=False, eq=False)
    levels: tuple[Level, ...] = ()

    @property
    def optimum(self) -> Cost | None:
        return self.cost if self.status is Status.OPTIMUM else None

    def _repr_html_(self) -> str:
        from certify.solving.notebook import result_html

        return result_html(self)
