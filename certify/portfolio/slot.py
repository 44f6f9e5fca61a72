"""What the coordinator knows of one engine."""

from collections.abc import Sequence
from enum import Enum, auto

from certify.engines.common.run import Checkpoint
from certify.portfolio.entrants import Entrant
from certify.portfolio.steps import StepFile
from checker.workers.processes import Channel, Process
from formats.values.weight import Weight


class Phase(Enum):
    UNSTARTED = auto()
    RUNNING = auto()
    WAITING = auto()  # for the reply to its report
    ENDED = auto()


class Slot:
    def __init__(self, entrant: Entrant, checkpoint: Checkpoint) -> None:
        self.entrant = entrant
        self.phase = Phase.UNSTARTED
        self.steps: StepFile | None = None
        self.host: tuple[Channel, Process] | None = None
        self.has_run = self.must_stop = False
        # From its latest report.
        self.checkpoint = checkpoint
        self.bound: Weight = checkpoint.bound  # proved or promised
        self.cost: Weight | None = None  # of the best model that it knows
        self.explored = 0.0
        self.statistics: dict[str, int] = {}
        self.notes: Sequence[str] = ()
        self.setback: str | None = None  # why it ended before its time

    def end(self) -> None:
        self.phase = Phase.ENDED
        if self.steps is not None:
            self.steps.seal()
        if self.host is not None:
            (channel, process), self.host = self.host, None
            process.kill()
            channel.close()
            process.join()
