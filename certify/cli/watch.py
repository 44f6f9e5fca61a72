"""Enforces the limits of a command that solves, handles its signals and shows its progress."""

import math
import time
from contextlib import closing

from certify.cli.results import is_decision_problem
from certify.portfolio.memory import MemoryWatch
from certify.portfolio.stopping import MEMORY_LIMIT, PATIENCE_SECONDS, Stopper, Unread
from certify.solving.options import Options
from certify.solving.result import Progress, Result
from certify.solving.solver import Solving
from checker.cli.program import say, show_warnings
from checker.cli.terminal import Activity
from checker.startup import signal
from formats.errors import FileError
from formats.formulas.reading import load
from formats.io.files import PathLike
from formats.io.scratch import is_stream
from formats.quick_typing import TYPE_CHECKING, Any
from formats.values.formula import Formula
from formats.values.weight import Cost, cost_text

if TYPE_CHECKING:
    from certify.solving.terms import Terms
    from checker.verdict import Verdict

STOP_SIGNALS = signal.SIGINT, signal.SIGTERM
LONGEST_ALARM = 1e8  # No alarm is set for a deadline that is this many seconds away, or more.


class Watch:
    """The link between a run and its process: limits, signal handlers and progress output."""

    def __init__(self, options: Options, competition: bool, to_stderr: bool) -> None:
        self.competition = competition
        self.to_stderr = to_stderr
        # Whether to print an `o` line for each better model, and a comment for each better bound.
        self.announces = False
        self.announced: Cost | None = None
        self._announced_bound: Cost | None = 0
        self._maximised = self._is_decision = False
        self._terms: Terms | None = None  # Only for objectives in order of priority.
        self.output_failure: FileError | None = None
        self._has_certificate = False
        self.activity = Activity("Reading")
        memory = MemoryWatch(options.memory_limit, whole_process=True)
        self.stopper = Stopper(options.time_limit, self._poll, memory)
        self._interrupted = math.inf  # when the first signal came
        self._handlers: dict[int, Any] = {}

    @property
    def seconds(self) -> float:
        return self.activity.seconds

    def read(self, path: PathLike, strict: bool) -> Formula:
        """Reads the formula. Raises Unread if the run is stopped, even while it waits on a pipe."""

        def give_up(number: int, _: object) -> None:
            self.stopper.reason = "interrupted" if number in STOP_SIGNALS else "time limit"
            raise _GivenUp

        def show(bytes_read: int) -> None:
            self.activity.detail = f"{bytes_read / 1e6:,.1f} MB"
            self.activity.draw()
            if self.stopper.memory.is_short():
                self.stopper.stop(MEMORY_LIMIT)
                raise _GivenUp

        left = self.stopper.deadline - time.monotonic() + PATIENCE_SECONDS
        alarmed = left < LONGEST_ALARM and hasattr(signal, "setitimer")
        try:
            try:
                for number in STOP_SIGNALS if self.competition else ():
                    self._handle(number, give_up)
                if alarmed:
                    self._handle(signal.SIGALRM, give_up)
                    signal.setitimer(signal.ITIMER_REAL, max(left, 0.001))
                formula = load(path, strict, show)
            finally:
                if alarmed:
                    signal.setitimer(signal.ITIMER_REAL, 0)
                if self.competition:
                    self.hear_signals(None)
        except _GivenUp:
            self.activity.close()
            raise Unread from None
        show_warnings(formula)
        self._follow(formula)
        return formula

    def _follow(self, formula: Formula) -> None:
        """Makes the progress speak of this formula's objective."""
        self._maximised, self._announced_bound = formula.objective.maximised, formula.value(0)
        self._terms = None
        if formula.ranks:
            from certify.solving.terms import Terms

            self._terms = Terms(formula)
        self._is_decision = self.announces and is_decision_problem(formula)

    def solve(self, formula: Formula, certificate: PathLike | None, options: Options) -> Result:
        self._follow(formula)
        self.begin_solving(certificate)
        with closing(self.activity):
            return Solving(formula, certificate, options, self.stopper, self.show).solve()

    def begin_solving(self, certificate: PathLike | None) -> None:
        self.hear_signals(certificate)
        self._has_certificate = certificate is not None
        self.activity.verb, self.activity.detail = "Solving", ""

    def hear_signals(self, certificate: PathLike | None) -> None:
        """Makes SIGINT and SIGTERM stop the run in good order.

        If the certificate goes to a stream, which may be blocked, a later signal aborts the run.
        """
        streams = certificate is not None and is_stream(certificate)

        def hear(*_: object) -> None:
            if streams and time.monotonic() > self._interrupted + PATIENCE_SECONDS:
                raise KeyboardInterrupt
            self._interrupted = min(self._interrupted, time.monotonic())

        for number in STOP_SIGNALS:
            self._handle(number, hear)

    def close(self) -> None:
        self.activity.close()
        while self._handlers:
            signal.signal(*self._handlers.popitem())

    def _handle(self, number: int, handler: Any) -> None:
        self._handlers.setdefault(number, signal.signal(number, handler))

    def _poll(self) -> bool:
        self.activity.draw()
        return self._interrupted < math.inf

    def show(self, progress: Progress) -> None:
        cost, bound = progress.cost, progress.upper if self._maximised else progress.lower
        self.activity.detail = self._standing(bound, cost)
        if self.announces and self.output_failure is None and not self._is_decision:
            self._announce(bound, cost)

    def _standing(self, bound: Cost | None, cost: Cost | None) -> str:
        if self._terms is not None and bound is not None:
            best = "none" if cost is None else self._terms.text(cost)
            return f"optimum {self._terms.span(bound, cost)}, best model {best}"
        side, worst = ("upper", "-inf") if self._maximised else ("lower", "inf")
        proved, best = (worst if each is None else cost_text(each) for each in (bound, cost))
        text = f"{side} bound {proved}, best model {best}"
        if not cost or bound is None:
            return text
        # Relative to the larger of the two, so that it stays small when their signs differ.
        return f"{text}, gap {abs(float((cost - bound) / max(cost, -cost, bound, -bound))):.2%}"

    def _announce(self, bound: Cost | None, cost: Cost | None) -> None:
        lines = []
        if cost != self.announced:
            self.announced = cost
            lines.append(f"o {cost_text(cost)}")
        last = self._announced_bound or 0
        if bound is not None and (bound < last if self._maximised else bound > last):
            self._announced_bound = bound
            lines.append(f"c {'UB' if self._maximised else 'LB'} {cost_text(bound)}")
        try:
            say(lines, self.to_stderr)
        except FileError as error:
            # The reader has gone. The run is still worth finishing if it leaves a certificate.
            self.output_failure = error
            if not self._has_certificate:
                self.stopper.stop("the output is closed")


def check_locally(formula: Formula, certificate: PathLike, jobs: int = 1) -> "Verdict":
    """Checks on this machine even if there is a scheduler, so its workers need not be trusted."""
    from checker.cli.check import check_visibly

    return check_visibly(formula, certificate, jobs=jobs)[0]


class _GivenUp(BaseException):
    """Aborts reading.

    It is no Exception, so that the readers do not catch it and blame the file.
    """
