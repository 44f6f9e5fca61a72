"""What the coordinator holds for one engine: its process, its file of steps and its best model."""

from collections.abc import Sequence
from contextlib import suppress

from certify.engines.common.run import Run
from certify.engines.common.writer import StepWriter
from certify.portfolio.entrants import Entrant
from certify.portfolio.messages import Report, Turn
from certify.portfolio.steps import StepFile
from formats.quick_typing import TYPE_CHECKING
from formats.values.records import evolve
from formats.values.weight import HARD, Weight

if TYPE_CHECKING:
    from certify.portfolio.hosts import Host


class Slot:
    def __init__(self, entrant: Entrant) -> None:
        self.entrant = entrant
        self.steps: StepFile | None = None
        self.host: Host | None = None
        self.started = False
        self.ended = False
        self.playing = False  # it is in the middle of a turn
        self.told_to_stop = False
        self.last_heard = 0.0  # by the clock
        self.setback: str | None = None  # why it ended before its time
        # The best model that the engine has, so that none crosses the channel twice.
        self.model: Sequence[int] | None = None
        self.cost: Weight = HARD

    def new_run(self, template: Run, steps: StepFile | None) -> Run:
        run = template.copy()
        run.proof, run.statistics, run.notes = StepWriter(steps), {}, []
        run.proof.rename(template.proof.names)
        run.work = self.entrant.traits.import_work
        self.steps, self.started = steps, True
        self.model, self.cost = run.model, run.cost
        return run

    def begin(self, turn: Turn) -> Turn:
        """Gives the turn as it is to be sent: without a model that is no news to the engine."""
        self.playing = True
        if turn.cost >= self.cost:
            return evolve(turn, model=None)
        self.model, self.cost = turn.model, turn.cost
        return turn

    def hear(self, report: Report) -> Report:
        """Gives the report with the model put back in, if the engine has left that out."""
        if report.model is not None:
            self.model, self.cost = report.model, report.cost
        self.playing = self.playing and not report.ends_turn
        return evolve(report, model=self.model, cost=self.cost)

    def send(self, message: Turn | None) -> None:
        if self.host is not None:
            with suppress(OSError):  # reading from the channel will show that the engine has died
                self.host.channel.send(message)

    def tell_to_stop(self) -> None:
        if not self.started:
            self.end()
        elif not self.told_to_stop:
            self.told_to_stop = True
            self.send(None)

    def end(self) -> None:
        self.ended, self.playing = True, False
        if self.steps is not None:
            self.steps.seal()
        if self.host is not None:
            (channel, process), self.host = self.host, None
            process.kill()
            channel.close()
            process.join()
