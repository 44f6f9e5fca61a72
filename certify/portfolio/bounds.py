"""The best model and the best bound of all the engines."""

from collections.abc import Callable, Sequence

from certify.engines.common.run import Run
from certify.portfolio.reporter import Report
from certify.portfolio.slot import Slot
from formats.values.weight import HARD, Weight

FIRST_MODEL_GAIN = 0.1


class SharedBounds:
    """`on_change` hears of each better model and each better bound, and whose it is."""

    def __init__(self, start: Run, on_change: Callable[["SharedBounds", str], None]) -> None:
        self.formula = start.formula
        self.model: Sequence[int] | None = start.model
        self.cost: Weight = start.cost
        self.proved: Weight = start.checkpoint.bound
        self.bound: Weight = self.proved  # proved, or promised by a search if it is stopped
        self.on_change = on_change

    @property
    def top(self) -> Weight:
        return min(self.cost, self.formula.top)

    @property
    def closed(self) -> bool:
        return self.proved >= self.top

    def note(self, slot: Slot, report: Report) -> float:
        """Takes in a report, and gives the share of the gap that the engine closed with it."""
        gain = max(0.0, report.explored - slot.explored) / (1.000001 - slot.explored)
        improved = report.model is not None and report.cost < self.cost
        if improved:
            first = self.cost is HARD
            gain += FIRST_MODEL_GAIN if first else _share(report.cost, self.cost, self.bound)
            self.model, self.cost = report.model, report.cost
        bound = min(max(report.checkpoint.bound, report.promised, slot.bound), self.top)
        if self.top is HARD:
            gain += _share(slot.bound, bound, 0) / 2
        else:
            # A bound that trails the best one has most of its way still to go.
            standing = 1 - _share(max(self.bound, bound), bound, self.top)
            gain += _share(bound, slot.bound, self.top) * standing**2
        slot.checkpoint, slot.bound, slot.cost = report.checkpoint, bound, report.cost
        slot.explored, slot.statistics, slot.notes = (
            report.explored,
            report.statistics,
            report.notes,
        )
        self.proved = max(self.proved, report.checkpoint.bound)
        if improved or bound > self.bound:
            self.bound = max(self.bound, bound)
            self.on_change(self, slot.entrant.name)
        return gain


def _share(now: Weight, before: Weight, goal: Weight) -> float:
    """How much of the way from `before` to `goal` has been gone."""
    if now is HARD or before is HARD or goal is HARD or before == goal:
        return 0.0
    return min(1.0, max(0.0, (before - now) / (before - goal)))
