"""Unit propagation on interval domains. As in LRAT, it visits only the hinted clauses, in order."""

from collections.abc import Iterable

from checker.kernel.boxes import Box, Domains, Refused
from checker.kernel.state import RowEntry, State
from checker.kernel.totals import Minimum, Total
from formats.proofs.steps import Lemma
from formats.values.row import Row


def propagate(state: State, hints: Iterable[int | Lemma]) -> bool:
    """Narrows the domains by each hint in turn, and returns True at the first conflict.

    A satisfied clause is skipped, and any other must be unit or falsified. A lemma is a failed
    literal: once its own hints have refuted its negation, it acts as a unit clause.
    """
    for hint in hints:
        if isinstance(hint, Lemma):
            box = state.domains.box([hint.literal])
            if not refutes(state, box, hint.hints):
                raise Refused(f"the hints of the lemma {hint.literal} reach no conflict")
        elif isinstance(entry := state.cite_any(hint), RowEntry):
            if propagate_row(state.domains, entry.row):
                return True
            continue
        else:
            box = entry.box
        rest = state.domains.read(box)
        if rest == {}:
            return True
        if rest is not None:
            _assign(state, hint, rest)
    return False


def refutes(state: State, box: Box, hints: Iterable[int | Lemma]) -> bool:
    """Whether propagation shows that every assignment in the box violates a hinted entry.

    This is the check by reverse unit propagation. The domains are restored afterwards.
    """
    assumed = state.domains.read(box)
    if assumed is None:
        return True
    mark = len(state.domains.trail)
    state.domains.narrow(assumed)
    conflict = propagate(state, hints)
    state.domains.undo(mark)
    return conflict


def propagate_row(domains: Domains, row: Row) -> bool:
    """Returns True if the row cannot hold within the domains.

    Otherwise each variable loses the values at the ends of its domain with which the row cannot
    hold, whatever the other variables are. All are judged on the domains before any is narrowed.
    """
    total = Total(domains)
    total.add_row(1, row)
    minimum = Minimum(total)
    if minimum.value is not None and minimum.value > 0:
        return True
    kept: Box = {}
    for variable in minimum.parts:
        if (others := minimum.without(variable)) is not None:
            kept[variable] = total.hull(variable, -others)
    domains.narrow({x: hull for x, hull in kept.items() if hull != domains.of(x)})
    return False


def _assign(state: State, hint: int | Lemma, clause: Box) -> None:
    """Makes a unit clause true by removing its interval from its variable's domain.

    The interval must touch an end of the domain, since what remains has to be an interval too.
    """
    (variable, (low, high)), *others = clause.items()
    first, last = state.domains.of(variable)
    if others or (first < low and high < last):
        raise Refused(f"clause {hint} is not unit: {state.domains.text(clause)} is left of it")
    state.domains.narrow({variable: (high + 1, last) if low == first else (first, low - 1)})
