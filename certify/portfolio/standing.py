"""What the engines have found: in the order that every run repeats, and as it has arrived."""

from collections.abc import Callable

from certify.engines.common.run import Run
from certify.portfolio.bounds import SharedBounds
from certify.portfolio.messages import Report
from certify.portfolio.slot import Slot


class Standing:
    """`on_change` hears at once of each better model or bound, and which engine found it.

    While the run is `repeatable`, only the reports that the scheduler has accepted count. A stop,
    a crash or the second half of a time limit ends that, and from then on every report counts.
    """

    def __init__(self, template: Run, on_change: Callable[[SharedBounds, str], None]) -> None:
        self.accepted = SharedBounds(template)
        self.arrived = SharedBounds(template)
        self.repeatable = True
        self.on_change = on_change

    @property
    def bounds(self) -> SharedBounds:
        """Those that the result is made from."""
        return self.accepted if self.repeatable else self.arrived

    def hear(self, slot: Slot, report: Report) -> None:
        arrived = self.arrived
        before = arrived.cost, arrived.bound
        arrived.note(slot, report)
        if (arrived.cost, arrived.bound) != before:
            self.on_change(arrived, slot.entrant.name)

    def discard_proof(self, slot: Slot) -> None:
        """Frees the disk space that an engine's steps take."""
        self.repeatable = False
        self.accepted.forget_proof(slot)
        self.arrived.forget_proof(slot)
        if slot.steps is not None:
            slot.steps.discard()
