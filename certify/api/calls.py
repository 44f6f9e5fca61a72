"""One call from a program: its limits, its callbacks and its signal handlers."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from certify.portfolio.memory import MemoryWatch
from certify.portfolio.stopping import Stopper, Unread, stop_reading_if_due
from certify.solving.options import Options
from certify.solving.result import Progress
from formats.formulas.reading import load
from formats.formulas.sources import FormulaLike
from formats.io.files import PathLike
from formats.values.formula import Formula

Outcome = TypeVar("Outcome")


class Call:
    """One call of `solve` or `judge`, with its limits and the user's callbacks."""

    def __init__(
        self,
        options: Options,
        should_stop: Callable[[], bool],
        on_progress: Callable[[Progress], object] | None,
    ) -> None:
        self.held = held = HeldException()
        self.stopper = Stopper(
            options.time_limit,
            lambda: bool(held.call(should_stop) or held.exception),
            MemoryWatch(options.memory_limit),
        )
        self.tell = None if on_progress is None else partial(held.call, on_progress)

    def run(
        self,
        formula: FormulaLike,
        strict: bool,
        work: Callable[[Formula], Outcome],
        if_unread: Callable[[PathLike], Outcome],
    ) -> Outcome:
        """Reads the formula and passes it to `work`.

        If a stop comes during reading, `if_unread` gives the outcome instead. An exception that was
        held back is raised at the end.
        """
        try:
            read = load(formula, strict, on_progress=lambda _: stop_reading_if_due(self.stopper))
        except Unread:
            outcome = if_unread(formula)  # type: ignore[arg-type]
        else:
            with self.held.catching_signals():
                outcome = work(read)
        self.held.release()
        return outcome


class HeldException:
    """Holds back an exception from the user's code until the run has saved its certificate."""

    def __init__(self) -> None:
        self.exception: BaseException | None = None

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return function(*arguments) if self.exception is None else None
        except BaseException as raised:
            self.exception = raised

    def release(self) -> None:
        if self.exception is not None:
            raise self.exception

    @contextmanager
    def catching_signals(self) -> Iterator[None]:
        """Holds what the program's signal handlers raise, such as a task runner's time-out."""
        on_main_thread = threading.current_thread() is threading.main_thread()
        wrapped = []
        for number in signal.valid_signals() if on_main_thread else ():
            if callable(handler := signal.getsignal(number)):
                signal.signal(number, partial(self._handle, handler))
                wrapped.append((number, handler, signal.getsignal(number)))
        try:
            yield
        except Exception:
            # The held interrupt is the real cause, as when it made a write to a pipe with no reader
            # fail.
            self.release()
            raise
        finally:
            for number, original, wrapper in wrapped:
                if signal.getsignal(number) is wrapper:  # Keep a handler set meanwhile.
                    signal.signal(number, original)

    def _handle(self, handler: Callable[..., Any], *arguments: Any) -> None:
        try:
            handler(*arguments)
        except BaseException as raised:
            self.exception = self.exception or raised
