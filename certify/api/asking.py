"""`certify.whatif`."""

from collections.abc import Callable, Iterable
from os import PathLike as SystemPath
from typing import NoReturn

from certify.alternatives.decision import Decision, decision_model
from certify.alternatives.inquiry import Inquiry
from certify.alternatives.outcome import WhatIf
from certify.api.calls import Call
from certify.portfolio.memory import MemoryWatch
from certify.portfolio.stopping import Stopper
from certify.solving.options import Options
from certify.solving.solver import Solving
from checker import check
from formats.errors import MaxcertError
from formats.formulas.sources import FormulaLike
from formats.io.files import PathLike
from formats.values.formula import Formula


def whatif(
    formula: FormulaLike,
    conditions: str | Iterable[str] = (),
    certificate: PathLike | None = None,
    *,
    other: bool = False,
    model: Decision | None = None,
    asked: PathLike | None = None,
    baseline: PathLike | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    should_stop: Callable[[], bool] = lambda: False,
    strict: bool = False,
) -> WhatIf:
    """Certifies the best solution that meets the conditions, and compares it with the optimum.

    The conditions are text, as on the command line. With `other`, the solution must also differ
    from the optimal one on a named variable. `model` takes the optimal solution's place: it is a
    solution file, the values by name, or those of variables 1, 2, ....

    `certificate` keeps the proof, and the formula that it is about goes beside it, or to `asked`.
    `baseline` keeps the proof of what is compared with. The limits hold for each run, and are as
    for `solve`.
    """
    texts = [conditions] if isinstance(conditions, str) else list(conditions)
    if not all(isinstance(text, str) for text in texts):
        raise TypeError("a condition is text, such as 'a + b <= 1'")
    if not (texts or other):
        raise ValueError("give a condition, or other=True")
    options = Options(time_limit=time_limit, memory_limit=memory_limit)
    call = Call(Options(), should_stop, None)

    def new_stopper(limits: Options) -> Stopper:
        return Stopper(limits.time_limit, call.stopper, MemoryWatch(limits.memory_limit))

    def solve(read: Formula, path: PathLike, chosen: Options) -> bool:
        Solving(read, path, chosen, new_stopper(chosen)).solve()
        return call.stopper()

    def run(read: Formula) -> WhatIf:
        inquiry = Inquiry(
            formula=read,
            conditions=texts,
            other=other,
            certificate=certificate,
            asked_file=asked,
            baseline_file=baseline,
            options=options,
            solve=solve,
            check=check,
        )
        inquiry.refuse_mistakes([model] if isinstance(model, str | SystemPath) else [])
        given = None if model is None else decision_model(read, model, new_stopper(options))[0]
        return inquiry.run(given)[0]

    def give_up(path: PathLike) -> NoReturn:
        call.held.release()
        raise MaxcertError(f"{path}: the run was stopped before the formula was read whole")

    return call.run(formula, strict, run, give_up)
