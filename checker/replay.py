"""The reference checker: feeds parsed steps to the kernel and turns the end into a verdict."""

from collections.abc import Iterable, Iterator, Sequence
from copy import deepcopy
from itertools import chain, islice
from typing import Any, Protocol, get_args

import attrs

from checker.foreign.recognition import Format, recognise
from checker.kernel.apply import apply
from checker.kernel.boxes import Refused, falsifies
from checker.kernel.state import State
from checker.meaning import is_clausal, read_as_hard
from checker.verdict import NO_CONCLUSION, NO_FOREIGN_ROWS, Outcome, Refusal, Verdict
from formats.errors import FormatError
from formats.io.files import Source
from formats.proofs import steps
from formats.proofs.certificate import read_steps
from formats.values.literal import Literal
from formats.values.row import Row
from formats.values.weight import Hard

# A refusal shows at most this many of the cited clauses, and this many characters of each.
CLAUSES_SHOWN = 12
CLAUSE_CHARACTERS = 400
AFTER_CONCLUSION = "a step follows the conclusion"
# The types that a step may consist of. All are exact and immutable, so an untrusted parser or
# translator can neither slip in a float nor change a step after the kernel has judged it.
ATOMS = {int, bool, Hard, bytes, range, str}
RECORDS = {
    kind: [field.name for field in attrs.fields(kind)]
    for kind in (*get_args(steps.Step), steps.Written, steps.Lemma)
}


class Observer(Protocol):
    """Watches a replay, and may raise Refused.

    It sees a *twin*: a second state to which the same steps are applied. So it cannot change the
    state from which the verdict comes.
    """

    def start(self, state: State) -> None:
        """Before the first step."""

    def observe(self, line: int, step: steps.Step, state: State) -> None:
        """After each accepted step. `state.cited` and `state.changed` say what it touched."""


def replay_source(state: State, source: Source, observers: Sequence[Observer] = ()) -> Verdict:
    """Replays a certificate in any format that is known. Its content tells which."""
    name, lrat, found = source.name, is_clausal(state.formula, source), recognise(source)
    if found is Format.NATIVE and not lrat:
        return replay(state, name, read_steps(name, source.lines()), observers)
    if state.formula.rows:
        # Those formats number their own clauses on from the input's, where the rows' numbers are.
        raise FormatError(name, 1, NO_FOREIGN_ROWS)
    twin = _twin(state)
    verdict = replay(state, name, translated(twin, source, found), observers, twin)
    return read_as_hard(verdict) if lrat and state.formula.format == "CNF" else verdict


def added(state: State) -> list[int]:
    """For observers: the numbers under which the latest step stored new clauses, in order."""
    clauses = state.clauses
    return sorted(
        number
        for number, old in state.changed.items()
        if number in clauses and (old is None or old.box is not clauses[number].box)
    )


def translated(state: State, source: Source, found: Format) -> Iterator[tuple[int, steps.Step]]:
    """The steps of a third-party proof. Apply each to `state` before asking for the next."""
    from checker.foreign.lrat import LratTranslator, read_lrat
    from checker.foreign.msres import MsresTranslator
    from formats.proofs import msres

    name = source.name
    if found is Format.MSRES:
        return MsresTranslator(state).steps_of(name, msres.read_msres(name, source.lines()))
    return LratTranslator(state).steps_of(name, read_lrat(state.formula, source))


def replay(
    state: State,
    name: str,
    numbered_steps: Iterable[tuple[int, steps.Step]],
    observers: Sequence[Observer] = (),
    twin: State | None = None,
) -> Verdict:
    """Applies the steps to the fresh `state`, and returns the verdict.

    Observers and translators see only `twin`, a separate state that gets the same steps.
    """
    remaining, line, count = iter(numbered_steps), 1, 0
    if observers:
        twin = twin or _twin(state)
        for observer in observers:
            observer.start(twin)
    step: steps.Step | None = None
    try:
        for step_line, step in remaining:
            if not isinstance(step, steps.Comment):
                line, count = step_line, count + 1
            if not is_plain(step):
                raise Refused("the step holds a value that no certificate can write")
            apply(state, step)
            if twin:
                apply(twin, step)
                for observer in observers:
                    observer.observe(step_line, step, twin)
            if isinstance(step, steps.Conclusion):
                _require_end(name, remaining)
                return _verdict(state, step, count)
        refusal = Refusal(name, line, None, NO_CONCLUSION)
    except Refused as error:
        refusal = refusal_of(name, line, step, error, state)
    except FormatError as error:
        refusal = Refusal(name, error.line, None, error.cause)
    return Verdict(outcome=Outcome.REFUSED, refusal=refusal, steps=count)


def refusal_of(
    name: str, line: int, step: steps.Step | None, error: Refused, state: State
) -> Refusal:
    keyword = steps.keyword(step) if step else None
    return Refusal(name, line, keyword, str(error), _cited_clauses(state))


def _twin(fresh: State) -> State:
    return State(deepcopy(fresh.formula))


def is_plain(value: Any) -> bool:
    kind = type(value)
    if kind in (tuple, Literal, Row):
        return ATOMS.issuperset(map(type, value)) or all(map(is_plain, value))
    if kind in RECORDS:
        return is_plain(tuple([getattr(value, name) for name in RECORDS[kind]]))
    return kind in ATOMS


def _require_end(name: str, remaining: Iterator[tuple[int, steps.Step]]) -> None:
    for line, step in remaining:
        if not isinstance(step, steps.Comment):
            raise FormatError(name, line, AFTER_CONCLUSION)


def _verdict(state: State, conclusion: steps.Conclusion, count: int) -> Verdict:
    if isinstance(conclusion, steps.Unsatisfiable):
        return Verdict(outcome=Outcome.UNSATISFIABLE, steps=count)
    model, falsified = None, []
    if state.best_model is not None:
        model = tuple(state.best_model)
        values = dict(enumerate(model, 1))
        falsified = [n for n, entry in enumerate(state.inputs, 1) if falsifies(values, entry.box)]
        rows = enumerate(state.formula.rows, len(state.formula) + 1)
        falsified += [number for number, each in rows if each.row.shortfall(values)]
    return Verdict(
        outcome=Outcome.OPTIMUM if isinstance(conclusion, steps.Optimum) else Outcome.BOUNDS,
        lower=state.formula.cost(min(state.lower, state.top)),
        upper=state.formula.cost(state.best_cost),
        model=model,
        falsified=tuple(falsified),
        steps=count,
    )


def _cited_clauses(state: State) -> tuple[str, ...]:
    clauses = (("clause", n, state.domains.text(e.box), e.weight) for n, e in state.cited.items())
    rows = (("row", n, str(e.row), e.weight) for n, e in state.cited_rows.items())
    shown = []
    for kind, number, text, weight in islice(chain(clauses, rows), CLAUSES_SHOWN):
        if len(text) > CLAUSE_CHARACTERS:
            text = f"{text[:CLAUSE_CHARACTERS]}..."
        shown.append(f"{kind} {number} is {text}, weight {weight}")
    if hidden := len(state.cited) + len(state.cited_rows) - len(shown):
        shown.append(f"and {hidden} more")
    return tuple(shown)
