"""The favourite's first turn, played in the calling process so that an easy formula starts none.

An engine that needs more than this turn is unwound, and later starts afresh in a process of its
own. That wastes a little work, and in return no process is ever started while an engine is running.
"""

from contextlib import suppress

from certify.engines.common.run import Run
from certify.engines.common.work import SECOND
from certify.portfolio.messages import Ending, Report, Turn
from certify.portfolio.reporter import Dismissed, Reporter
from certify.portfolio.slot import Slot
from certify.portfolio.standing import Standing
from certify.portfolio.stopping import Stopper
from formats.errors import MaxcertError

ATTEMPT_WORK = SECOND // 33


def is_worth_attempting(slot: Slot) -> bool:
    """Not if merely loading the formula would take much of the turn."""
    return not slot.entrant.divided and 2 * slot.entrant.load_work < ATTEMPT_WORK


def attempt(slot: Slot, run: Run, standing: Standing, stopper: Stopper) -> Ending | None:
    """Gives None if the engine had more to do."""
    link = _DirectLink(slot, standing, stopper)
    turn = Turn(ATTEMPT_WORK, None, run.cost, standing.bounds.bound)
    try:
        with suppress(Dismissed):
            Reporter(run, link).perform(slot.entrant.prove, slot.begin(turn))
    finally:
        slot.end()
    return link.ending


class _DirectLink:
    def __init__(self, slot: Slot, standing: Standing, stopper: Stopper) -> None:
        self.slot = slot
        self.standing = standing
        self.stopper = stopper
        self.ending: Ending | None = None

    def send(self, report: Report) -> None:
        report, self.ending = self.slot.hear(report), report.ending
        self.standing.hear(self.slot, report)
        if report.ends_turn:
            self.standing.accepted.note(self.slot, report)

    def next_turn(self) -> Turn | None:
        if not self.stopper():
            raise Dismissed
        return None

    def stop_has_come(self) -> bool:
        return self.stopper()

    def is_engines_fault(self, error: Exception) -> bool:
        """A task runner may throw a time-out of its own into the calling thread."""
        return isinstance(error, MaxcertError) or type(error).__module__ == "builtins"
