"""Runs the kernel's own rule on the compiled replay's state, where numbers do not fit in words.

So a huge coefficient or multiplier slows down only the lines that use it. The kernel sees just
the entries and domains that the rule asks for.
"""

from checker.fast.layout import INFINITE
from checker.kernel import linear
from checker.kernel.boxes import Box, Domains, Interval, Refused
from checker.kernel.propagation import propagate_row
from checker.kernel.state import Entry, RowEntry, State
from checker.replay import is_plain
from formats.errors import FormatError
from formats.proofs import steps
from formats.proofs.certificate import read_steps
from formats.quick_typing import TYPE_CHECKING
from formats.values.row import Row
from formats.values.weight import HARD, Weight

if TYPE_CHECKING:
    from checker.fast.definitions import Definitions
    from checker.fast.domains import Domains as CompiledDomains
    from checker.fast.rows import Rows


def assumed_row(line: bytes) -> steps.AssumeRow | None:
    step = _parsed(line)
    return step if isinstance(step, steps.AssumeRow) else None


def propagate(row: Row, domains: "CompiledDomains") -> bool:
    """Narrows the domains by a hinted row, and returns whether it is a conflict."""
    return propagate_row(_DomainsView(domains), row)


def weigh(line: bytes, rows: "Rows", definitions: "Definitions") -> bool:
    """Applies a `weigh` line in an open scope, and returns whether the kernel accepts it."""
    step = _parsed(line)
    if not isinstance(step, steps.Weigh):
        return False
    counts = {x for x, _ in step.counts if x < INFINITE and definitions.is_count(x)}
    state = _StateView(rows, {x: definitions.boxes_of(x) for x in counts})
    try:
        linear.weigh(state, step)
    except Refused:
        return False
    if state.lower is HARD:
        rows.multiset.lower = INFINITE
    return True


def as_weight(word: int) -> Weight:
    return HARD if word >= INFINITE else word


def _parsed(line: bytes) -> steps.Step | None:
    try:
        ((_, step),) = read_steps("", [(1, line)], after_header=True)
    except FormatError:
        return None
    return step if is_plain(step) else None


class _DomainsView(Domains):
    def __init__(self, compiled: "CompiledDomains") -> None:
        self._compiled = compiled

    def declared(self, variable: int) -> Interval:
        if not (variable < INFINITE and self._compiled.is_variable(variable)):
            raise Refused(f"variable {variable} is unknown")
        return self._compiled.range_of(variable)

    def of(self, variable: int) -> Interval:
        return self._compiled.low(variable), self._compiled.high(variable)

    def narrow(self, box: Box) -> None:
        for variable, (low, high) in box.items():
            self._compiled.restrict(variable, low, high)


class _StateView(State):
    """The parts of a state that `weigh` uses."""

    def __init__(self, rows: "Rows", counts: dict[int, list[Box]]) -> None:
        self._compiled = rows
        self._entries: dict[int, Entry | RowEntry] = {}
        self.domains = _DomainsView(rows.domains)
        self.lower, self.top = as_weight(rows.multiset.lower), as_weight(rows.multiset.top)
        self.definitions, self.counts = counts, set(counts)

    def require_scope(self) -> None:
        """The compiled replay has seen to it."""

    def name(self, number: int) -> str:
        return f"entry {number}"

    def cite_any(self, number: int) -> Entry | RowEntry:
        if number >= INFINITE:
            raise Refused(f"entry {number} is unknown")
        if number not in self._entries:
            held, word = self._compiled.entry(number)
            weight = as_weight(word)
            entry = RowEntry(held, weight) if isinstance(held, Row) else Entry(held, weight)
            self._entries[number] = entry
        return self._entries[number]
