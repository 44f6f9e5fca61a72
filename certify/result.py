"""What solving found, in the formula's own units."""

from collections.abc import Mapping
from enum import StrEnum

import attrs

from formats.weight import Cost


class Status(StrEnum):
    OPTIMUM = "optimum"
    UNSATISFIABLE = "unsatisfiable"
    SATISFIABLE = "satisfiable"  # stopped early, with a model
    UNKNOWN = "unknown"  # stopped early, with none


@attrs.frozen(kw_only=True)
class Result:
    """`cost` is the model's, and None with no model. `lower` is None if there can be no model.

    `model` holds the value of variable i at index i - 1, and `falsified` the numbers of the soft
    clauses that it falsifies. `notes` and `statistics` are for people: their wording may change.
    """

    status: Status
    cost: Cost | None
    lower: Cost | None
    model: tuple[int, ...] | None = attrs.field(repr=False)
    falsified: tuple[int, ...] = attrs.field(repr=False)
    engine: str
    notes: tuple[str, ...] = ()
    statistics: Mapping[str, int] = attrs.field(factory=dict, repr=False, hash=False)

    @property
    def optimum(self) -> Cost | None:
        return self.cost if self.status is Status.OPTIMUM else None
