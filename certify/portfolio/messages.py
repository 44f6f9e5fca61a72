"""What an engine and the coordinator say to each other."""

from collections.abc import Sequence

from certify.engines.common.run import Checkpoint
from formats.errors import MaxcertError
from formats.values.records import frozen
from formats.values.weight import Weight

OUT_OF_MEMORY = "it ran out of memory"


@frozen
class Turn:
    """Lets an engine do `work` more, and tells it the best model and bound that it may know of."""

    work: int
    model: Sequence[int] | None  # left out if the engine has one that is as good
    cost: Weight
    bound: Weight


@frozen
class Ending:
    """Why an engine has left. With no field set, it was done or it was told to stop."""

    error: MaxcertError | None = None  # something that the user can mend
    crash: str | None = None
    out_of_memory: bool = False

    @property
    def cause(self) -> str | None:
        return OUT_OF_MEMORY if self.out_of_memory else self.crash or str(self.error or "") or None


@frozen
class Report:
    """How an engine stands. The steps up to its checkpoint are in its file by now.

    A report that ends a turn always has the same content, since a turn is an amount of work. The
    others are sent by the clock, so that progress is seen at once and a crash loses little.
    """

    model: Sequence[int] | None  # left out if the coordinator has seen it
    cost: Weight
    checkpoint: Checkpoint
    promised: Weight
    explored: float
    favour: float
    work: int  # since the engine began
    statistics: dict[str, int]
    notes: tuple[str, ...]
    ends_turn: bool = False
    ending: Ending | None = None  # in its last report
