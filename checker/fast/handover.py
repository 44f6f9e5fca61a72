"""Asks the kernel why a line was declined, on a copy of the compiled replay's state.

Nothing here is trusted: all that comes out is a Refusal or None, and never a Verdict.
"""

from collections.abc import Iterable, Iterator, Mapping, MutableMapping
from functools import cache
from typing import Any, cast

from checker.fast import layout
from checker.fast.exact import as_weight
from checker.fast.machine import Machine
from checker.fast.multiset import Multiset
from checker.kernel.apply import apply
from checker.kernel.boxes import Refused
from checker.kernel.state import Entry, RowEntry, Scope, State
from checker.replay import AFTER_CONCLUSION, refusal_of
from checker.verdict import Refusal
from formats.errors import FormatError
from formats.proofs.certificate import read_steps
from formats.proofs.steps import Comment, Model, Optimum, Step
from formats.values.formula import Formula
from formats.values.records import evolve
from formats.values.weight import HARD

SATISFIED = Entry({1: (1, 0)}, 0)  # No assignment lies in its box.


def explain(machine: Machine, formula: Formula, name: str, text: bytes) -> Refusal | None:
    """The kernel's refusal of the declined line `text`, or None if it would accept that line."""
    lines, version = [(machine.line, text)], machine.version
    try:
        parsed = list(read_steps(name, lines, after_header=version > 0, version=version))
    except FormatError as error:
        return Refusal(name, error.line, None, error.cause)
    if not parsed or isinstance(step := parsed[0][1], Comment):
        return None
    if machine.outcome is not None:
        return Refusal(name, machine.line, None, AFTER_CONCLUSION)
    state = export(machine, formula)
    _narrow(state, step, machine.models.falsified.as_list())
    try:
        apply(state, step)
    except Refused as error:
        return refusal_of(name, machine.line, step, error, state)
    return None


def _narrow(state: State, step: Step, falsified: list[int]) -> None:
    """Spares the kernel from building the input clauses that the latest model satisfies."""
    formula = state.formula
    numbers = [number for number in falsified if number <= len(formula)]
    if isinstance(step, Optimum) and isinstance(state.clauses, _Clauses):
        state.clauses.listed = numbers
    elif isinstance(step, Model) and (hard := [n for n in numbers if formula.weight(n) is HARD]):
        state.inputs = [*[SATISFIED] * (hard[0] - 1), state.inputs[hard[0] - 1]]


def export(machine: Machine, formula: Formula) -> State:
    """Converts the machine's state to the kernel's. The machine cannot be used afterwards."""
    multiset = machine.multiset
    # The kernel is started on no clauses, and is then given each input clause when it asks for it.
    state = State(evolve(formula, starts=formula.starts[:1], weights=[], rows=()))
    state.formula = state.domains.formula = formula
    inputs = _Inputs(state)
    records = _Records(machine, inputs)
    present = dict(records.present())
    added = {number: each for number, each in present.items() if isinstance(each, Entry)}
    state.inputs = cast("list[Entry]", inputs)
    state.clauses = cast("dict[int, Entry]", _Clauses(inputs, multiset, added))
    state.rows = {number: each for number, each in present.items() if isinstance(each, RowEntry)}
    state.lower, state.top = as_weight(multiset.lower), as_weight(multiset.top)
    state.relied_on_top, state.room = multiset.relied_on_top, multiset.room
    state.best_cost = as_weight(machine.models.best_cost)
    state.best_model = None if state.best_cost is HARD else machine.models.best.as_list()
    for variable in machine.definitions.defined.as_list():
        if (row := machine.definitions.row_of(variable)) is not None:
            state.shortfalls[variable] = row
        else:
            state.definitions[variable] = machine.definitions.boxes_of(variable)
        state.domains.defined[variable] = multiset.domains.range_of(variable)
    state.counts = set(filter(machine.definitions.is_count, state.definitions))
    state.scopes = list(_scopes(machine, records))[::-1]
    _export_trail(multiset, state)
    return state


class _Inputs:
    """The kernel's list of input clauses, each of which is made when it is asked for."""

    def __init__(self, state: State) -> None:
        self._formula, self._domains = state.formula, state.domains

    def __len__(self) -> int:
        return len(self._formula)

    def __getitem__(self, index: int) -> Entry:
        weight = self._formula.weights[index]
        return Entry(self._domains.box(self._formula.literals(index + 1)), weight)


class _Clauses(MutableMapping[int, Entry]):
    """The kernel's multiset. An input clause that the kernel has not changed is the machine's."""

    def __init__(
        self, inputs: _Inputs, multiset: Multiset, added: Mapping[int, Entry | None]
    ) -> None:
        self._inputs, self._multiset = inputs, multiset
        self._input_numbers = range(1, len(inputs) + 1)
        self.listed: Iterable[int] = self._input_numbers  # The inputs that iteration considers.
        self._changed = dict(added)
        # Observers tell a clause that only lost weight by its box being the very same object.
        self._box = cache(lambda number: inputs[number - 1].box)

    def _weight(self, number: int) -> int:
        is_input = number in self._input_numbers and number not in self._changed
        return self._multiset.input_weight(number) if is_input else 0

    def __getitem__(self, number: int) -> Entry:
        if weight := self._weight(number):
            return Entry(self._box(number), as_weight(weight), weight == layout.LEARNED)
        if (entry := self._changed[number]) is None:
            raise KeyError(number)
        return entry

    def __contains__(self, number: Any) -> bool:
        return bool(self._weight(number) or self._changed.get(number))

    def __setitem__(self, number: int, entry: Entry) -> None:
        self._changed[number] = entry

    def __delitem__(self, number: int) -> None:
        self._changed[number] = None

    def __iter__(self) -> Iterator[int]:
        yield from filter(self._weight, self.listed)
        yield from [number for number, entry in self._changed.items() if entry is not None]

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __copy__(self) -> "_Clauses":
        return _Clauses(self._inputs, self._multiset, self._changed)


class _Records:
    def __init__(self, machine: Machine, inputs: _Inputs) -> None:
        self._multiset = machine.multiset
        self._rows = machine.rows
        self._inputs = inputs
        self._words = self._multiset.arena.as_view()

    def entry(self, record: int, weight: int) -> tuple[int, Entry | RowEntry | None]:
        """The record's number, and what it holds at that weight."""
        number, end = self._words[record + layout.NUMBER], self._words[record + layout.END]
        if weight <= 0:
            return number, None
        learned = weight == layout.LEARNED
        if self._words[record + layout.FACETS] == layout.ROW:
            return number, RowEntry(self._rows.row_at(record), as_weight(weight), learned)
        if record < self._multiset.clauses_end:
            box = self._inputs[number - 1].box
        else:
            box = self._multiset.domains.box_of(self._multiset.arena, record + layout.FACETS, end)
        return number, Entry(box, as_weight(weight), learned)

    def present(self) -> Iterator[tuple[int, Entry | RowEntry]]:
        """All that has weight, apart from the input clauses."""
        record = self._multiset.clauses_end
        while record < len(self._words):
            number, entry = self.entry(record, self._words[record + layout.WEIGHT])
            if entry is not None:
                yield number, entry
            record = self._words[record + layout.END]


def _scopes(machine: Machine, records: _Records) -> Iterator[Scope]:
    """Yields the open scopes in the kernel's form, from the innermost outwards."""
    frames, journal = machine.scopes.frames.as_list(), machine.multiset.journal.as_list()
    assumed_end = machine.scopes.assumed.size
    while frames:
        frame = frames[-layout.FRAME :]
        del frames[-layout.FRAME :]
        saved: dict[int, Entry | RowEntry | None] = {}
        while len(journal) > frame[layout.JOURNAL_AT]:  # backwards, so the oldest entry stays
            old_weight = journal.pop()
            number, entry = records.entry(journal.pop(), old_weight)
            saved[number] = entry
        assumed = dict(machine.scopes.assumed.as_list(frame[layout.ASSUMED_AT], assumed_end))
        assumed_end = frame[layout.ASSUMED_AT]
        lower = as_weight(frame[layout.LOWER_AT])
        row = machine.rows.row_at(frame[layout.ROW_AT]) if frame[layout.ROW_AT] else None
        yield Scope(assumed, lower, frame[layout.TRAIL_AT], saved, frame[layout.ROOM_AT], row)


def _export_trail(multiset: Multiset, state: State) -> None:
    """Unwinds the machine's trail, to see each domain as it was."""
    domains = multiset.domains
    variables = [(facet & layout.SIDE) // 2 for facet in domains.trail.as_list()]
    state.domains.narrowed = {x: (domains.low(x), domains.high(x)) for x in variables}
    for place, variable in reversed(list(enumerate(variables))):
        domains.undo(place)
        state.domains.trail.append((variable, (domains.low(variable), domains.high(variable))))
    state.domains.trail.reverse()
