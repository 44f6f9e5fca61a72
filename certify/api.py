"""`certify.solve` and `certify.judge`."""

import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import attrs

from certify.engines import EngineName
from certify.given import whole_numbers
from certify.options import Options
from certify.portfolio.memory import MemoryWatch
from certify.portfolio.stopping import Stopper
from certify.result import Progress, Result
from certify.solving import Rescue, Solving, Unread, is_veripb, stop_reading_if_due, unread_result
from checker.workers import Scheduler
from formats.formulas.reading import load
from formats.io.files import PathLike
from formats.io.output import refuse_input_as_output
from formats.values.formula import Formula

if TYPE_CHECKING:
    from certify.judging.judgement import Judgement

Outcome = TypeVar("Outcome")


def solve(
    formula: Formula | PathLike,
    certificate: PathLike | None = None,
    *,
    engine: EngineName = "auto",
    time_limit: float | None = None,
    memory_limit: int | None = None,
    model: Sequence[int] | None = None,
    inference: str | None = None,
    order: Sequence[int] | None = None,
    jobs: int = 1,
    scheduler: Scheduler | None = None,
    resume: PathLike | None = None,
    should_stop: Callable[[], bool] = lambda: False,
    on_progress: Callable[[Progress], object] | None = None,
    strict: bool = False,
    wcnf: PathLike | None = None,
    seed: int = 0,
) -> Result:
    """Finds the optimum, and writes its proof to `certificate` if that is given.

    At `time_limit` seconds, near `memory_limit` MiB, or once `should_stop` returns true, it gives
    the best model so far and certifies the bounds reached. `on_progress` hears of each better
    model and bound. Ctrl-C, or an exception in either function or in a signal handler, stops the
    run likewise, and is raised once the certificate is written.

    The same formula gives the same model and certificate on every run, and another `seed` may give
    others. That does not hold with several jobs, or once a limit has had an effect.

    `model` holds values of variables 1, 2, ..., as the first upper bound. `order` is for
    `eliminate` and `inference` for `search`. `jobs` processes, or the Dask workers of `scheduler`,
    share a search, and `resume` names a file that keeps its finished parts for a later call.
    `strict` refuses a formula that draws a warning.

    A `certificate` named `.pbp` is a VeriPB proof, and `wcnf` gets the formula that it is about.
    """
    options = Options(
        engine=engine,
        time_limit=time_limit,
        memory_limit=memory_limit,
        model=None if model is None else whole_numbers("model", model),
        inference=inference,
        order=order.tolist() if order is not None and hasattr(order, "tolist") else order,
        jobs=jobs,
        scheduler=scheduler,
        resume=resume,
        seed=whole_numbers("seed", [seed])[0],
    )
    call = _Call(options, should_stop, on_progress)

    def run(read: Formula) -> Result:
        if wcnf is None and not is_veripb(certificate):
            return Solving(read, certificate, options, call.stopper, call.tell).solve()
        from certify.conversion.delivery import open_delivery, require_verified
        from checker import check

        with (
            Rescue() as rescue,
            open_delivery(read, certificate, wcnf, call.stopper, [resume]) as delivery,
        ):
            result = Solving(read, delivery.path, options, call.stopper, call.tell).solve()
            rescue.result = result
            verdict, notes = delivery.finish(check)
        require_verified(verdict)
        return attrs.evolve(result, notes=(*result.notes, *notes))

    return call.run(
        formula, strict, run, lambda path: unread_result(path, certificate, call.stopper)
    )


def judge(
    formula: Formula | PathLike,
    output: PathLike,
    certificate: PathLike | None = None,
    *,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    should_stop: Callable[[], bool] = lambda: False,
    on_progress: Callable[[Progress], object] | None = None,
    strict: bool = False,
    wcnf: PathLike | None = None,
) -> "Judgement":
    """Certifies or refutes each claim in the file `output`, which holds a solver's answer.

    It solves until all are settled, and checks the certificate, which is kept if `certificate` is
    given. The other arguments are as for `solve`. An output with no claim raises MaxcertError.
    """
    from certify.judging.trial import Trial, unread_judgement
    from checker import check

    options = Options(time_limit=time_limit, memory_limit=memory_limit)
    call = _Call(options, should_stop, on_progress)
    if certificate is not None:
        refuse_input_as_output(certificate, [output])

    def run(read: Formula) -> "Judgement":
        return Trial(read, output, call.stopper, call.tell).judge(certificate, wcnf, options, check)

    return call.run(
        formula, strict, run, lambda path: unread_judgement(path, certificate, call.stopper)
    )


class _Call:
    """The clock of one call, and the user's functions that it calls back."""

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
        formula: Formula | PathLike,
        strict: bool,
        work: Callable[[Formula], Outcome],
        if_unread: Callable[[PathLike], Outcome],
    ) -> Outcome:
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
    """Keeps what the user's code raised from unwinding a run, until that has been saved."""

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
            self.release()  # the interrupt is what made a pipe with no reader fail
            raise
        finally:
            for number, original, wrapper in wrapped:
                if signal.getsignal(number) is wrapper:  # or else the program has replaced it
                    signal.signal(number, original)

    def _handle(self, handler: Callable[..., Any], *arguments: Any) -> None:
        try:
            handler(*arguments)
        except BaseException as raised:
            self.exception = self.exception or raised
