"""The best model and the best lower bound of all the engines."""

from collections.abc import Sequence

from certify.engines.common.run import Checkpoint, Run
from certify.portfolio.messages import Report
from certify.portfolio.slot import Slot
from formats.values.records import evolve
from formats.values.weight import Weight


class SharedBounds:
    """Of several models of one cost, or several proofs of one bound, the first is kept."""

    def __init__(self, template: Run) -> None:
        self.formula = template.formula
        self.first_checkpoint = template.checkpoint
        self.model: Sequence[int] | None = template.model
        self.cost: Weight = template.cost
        self.reports: dict[Slot, Report] = {}  # each engine's latest
        self.bounds: dict[Slot, Weight] = {}  # the most that each has proved or promised

    @property
    def top(self) -> Weight:
        return min(self.cost, self.formula.top)

    @property
    def bound(self) -> Weight:
        """The best lower bound that is proved, or that a search would prove if it were stopped."""
        return min(max([self.first_checkpoint.bound, *self.bounds.values()]), self.top)

    @property
    def checkpoint(self) -> Checkpoint:
        """The end of the best proof."""
        best = self.best_proof()
        return self.first_checkpoint if best is None else self.reports[best].checkpoint

    @property
    def closed(self) -> bool:
        """Whether the result is proved, so that nothing is left to do."""
        return self.checkpoint.bound >= self.top

    def bound_of(self, slot: Slot) -> Weight:
        return min(self.bounds.get(slot, self.first_checkpoint.bound), self.top)

    def best_proof(self) -> Slot | None:
        return max(self.reports, key=lambda slot: self.reports[slot].checkpoint.bound, default=None)

    def note(self, slot: Slot, report: Report) -> None:
        if report.cost < self.cost:
            self.model, self.cost = report.model, report.cost
        self.reports[slot] = report
        self.bounds[slot] = max(self.bound_of(slot), report.checkpoint.bound, report.promised)

    def forget_proof(self, slot: Slot) -> None:
        """For an engine whose steps have been thrown away."""
        if slot in self.reports:
            self.reports[slot] = evolve(self.reports[slot], checkpoint=self.first_checkpoint)
            self.bounds[slot] = self.first_checkpoint.bound
