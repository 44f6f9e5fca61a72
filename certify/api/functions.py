"""`certify.solve` and `certify.judge`."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import attrs

from certify.api.calls import Call
from certify.conversion.unread import unread_result
from certify.engines import EngineName
from certify.solving.given import whole_numbers
from certify.solving.options import Options
from certify.solving.result import Progress, Result, Status
from certify.solving.solver import Rescue, Solving
from certify.solving.suffixes import is_veripb
from checker.workers import Scheduler
from formats.formulas.naming import named_values
from formats.formulas.sources import FormulaLike, give_back
from formats.io.files import PathLike
from formats.io.output import refuse_input_as_output
from formats.values.formula import Formula

if TYPE_CHECKING:
    from certify.judging.judgement import Judgement


def solve(
    formula: FormulaLike,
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
    the best model so far and certifies the bounds reached. `on_progress` gets each better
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
    call = Call(options, should_stop, on_progress)

    def run(read: Formula) -> Result:
        result = find(read)
        give_back(formula, result.model, result.status in (Status.OPTIMUM, Status.UNSATISFIABLE))
        return attrs.evolve(result, values=named_values(read, result.model))

    def find(read: Formula) -> Result:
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
    formula: FormulaLike,
    output: PathLike,
    certificate: PathLike | None = None,
    *,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    should_stop: Callable[[], bool] = lambda: False,
    on_progress: Callable[[Progress], object] | None = None,
    strict: bool = False,
    wcnf: PathLike | None = None,
    optimal: bool = False,
) -> "Judgement":
    """Certifies or refutes each claim in the file `output`, which holds a solver's answer.

    It solves until all are settled, and checks the certificate, which is kept if `certificate` is
    given. The other arguments are as for `solve`. An output with no claim raises MaxcertError.
    `optimal` adds the claim that the output's model is optimal, for a file that has no status.
    """
    from certify.judging.trial import Trial, unread_judgement
    from checker import check

    options = Options(time_limit=time_limit, memory_limit=memory_limit)
    call = Call(options, should_stop, on_progress)
    if certificate is not None:
        refuse_input_as_output(certificate, [output])

    def run(read: Formula) -> "Judgement":
        trial = Trial(read, output, call.stopper, call.tell, optimal)
        return trial.judge(certificate, wcnf, options, check)

    return call.run(
        formula, strict, run, lambda path: unread_judgement(path, certificate, call.stopper)
    )
