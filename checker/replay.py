"""The reference checker: feeds parsed steps to the kernel and turns the end into a verdict."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Protocol

from checker.foreign.recognition import Format, recognise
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
READ_AS_HARD = (
    "every clause was read as hard, as LRAT does; read as soft clauses, they cost at least 1"
)


class Observer(Protocol):
    """Watches a replay. It reads the state and never changes it; it may raise Refused."""

    def start(self, state: State) -> None:
        """Before the first step."""

    def observe(self, line: int, step: steps.Step, state: State) -> None:
        """After each accepted step. `state.cited` and `state.changed` say what it touched."""


def replay_source(state: State, source: Source, observers: Sequence[Observer] = ()) -> Verdict:
    """Replays a certificate in any format that is known. Its content tells which."""
    name, found = source.name, recognise(source)
    if found is Format.NATIVE:
        return replay(state, name, read_steps(name, source.lines()), observers)
    verdict = replay(state, name, _translated(state, source, found), observers)
    if found is Format.MSRES or verdict.outcome is not Outcome.BOUNDS or not verdict.lower:
        return verdict
    # The kernel has proved a lower bound above 0, so no assignment satisfies every clause.
    return Verdict(outcome=Outcome.UNSATISFIABLE, steps=verdict.steps, notes=(READ_AS_HARD,))


def added(state: State) -> list[int]:
    """For observers: the numbers under which the latest step stored new clauses, in order."""
    clauses = state.clauses
    return sorted(
        number
        for number, old in state.changed.items()
        if number in clauses and (old is None or old.box is not clauses[number].box)
    )


def _translated(state: State, source: Source, found: Format) -> Iterator[tuple[int, steps.Step]]:
    from checker.foreign.lrat import LratTranslator
    from checker.foreign.msres import MsresTranslator
    from formats import lrat, msres

    name = source.name
    if found is Format.MSRES:
        return MsresTranslator(state).steps_of(name, msres.read_msres(name, source.lines()))
    if found is Format.LRAT:
        return LratTranslator(state).steps_of(name, lrat.read_text(name, source.lines()))
    return LratTranslator(state).steps_of(name, lrat.read_binary(name, source.raw_blocks()))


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
