"""The reference checker: feeds parsed steps to the kernel and turns the end into a verdict."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Protocol

from checker.kernel.apply import apply
from checker.kernel.boxes import Refused, falsifies
from checker.kernel.state import State
from checker.verdict import Outcome, Refusal, Verdict
from formats import steps
from formats.certificate import read_steps
from formats.errors import FormatError
from formats.files import Source

CLAUSES_SHOWN = 12
CLAUSE_CHARACTERS = 400


class Observer(Protocol):
    """Watches a replay. It reads the state and never changes it; it may raise Refused."""

    def start(self, state: State) -> None:
        """Before the first step."""

    def observe(self, line: int, step: steps.Step, state: State) -> None:
        """After each accepted step. `state.cited` and `state.changed` say what it touched."""


def replay_source(state: State, source: Source, observers: Sequence[Observer] = ()) -> Verdict:
    return replay(state, source.name, read_steps(source.name, source.lines()), observers)


def replay(
    state: State,
    name: str,
    numbered_steps: Iterable[tuple[int, steps.Step]],
    observers: Sequence[Observer] = (),
    *,
    line: int = 1,
    count: int = 0,
) -> Verdict:
    """`line` and `count` are the last step's line and the steps so far, when taking over."""
    remaining = iter(numbered_steps)
    for observer in observers:
        observer.start(state)
    step: steps.Step | None = None
    try:
        for step_line, step in remaining:
            if not isinstance(step, steps.Comment):
                line, count = step_line, count + 1
            apply(state, step)
            for observer in observers:
                observer.observe(step_line, step, state)
            if isinstance(step, steps.Conclusion):
                _require_end(name, remaining)
                return _verdict(state, step, count)
        refusal = Refusal(name, line, None, "the certificate ends here with no conclusion")
    except Refused as error:
        keyword = steps.keyword(step) if step else None
        refusal = Refusal(name, line, keyword, str(error), _cited_clauses(state))
    except FormatError as error:
        refusal = Refusal(name, error.line, None, error.cause)
    return Verdict(outcome=Outcome.REFUSED, refusal=refusal, steps=count)


def _require_end(name: str, remaining: Iterator[tuple[int, steps.Step]]) -> None:
    for line, step in remaining:
        if not isinstance(step, steps.Comment):
            raise FormatError(name, line, "a step follows the conclusion")


def _verdict(state: State, conclusion: steps.Conclusion, count: int) -> Verdict:
    if isinstance(conclusion, steps.Unsatisfiable):
        return Verdict(outcome=Outcome.UNSATISFIABLE, steps=count)
    model, falsified = None, []
    if state.best_model is not None:
        model = tuple(state.best_model)
        values = dict(enumerate(model, 1))
        falsified = [n for n, entry in enumerate(state.inputs, 1) if falsifies(values, entry.box)]
    return Verdict(
        outcome=Outcome.OPTIMUM if isinstance(conclusion, steps.Optimum) else Outcome.BOUNDS,
        lower=state.formula.cost(min(state.lower, state.top)),
        upper=state.formula.cost(state.best_cost),
        model=model,
        falsified=tuple(falsified),
        steps=count,
    )


def _cited_clauses(state: State) -> tuple[str, ...]:
    shown = []
    for number, entry in islice(state.cited.items(), CLAUSES_SHOWN):
        text = state.domains.text(entry.box)
        if len(text) > CLAUSE_CHARACTERS:
            text = f"{text[:CLAUSE_CHARACTERS]}..."
        shown.append(f"clause {number} is {text}, weight {entry.weight}")
    if len(state.cited) > CLAUSES_SHOWN:
        shown.append(f"and {len(state.cited) - CLAUSES_SHOWN} more")
    return tuple(shown)
