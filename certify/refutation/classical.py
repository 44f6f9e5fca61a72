"""Classical resolution, and the unit propagation that finds resolution chains.

As in the kernel, a clause is held as its *box*: for each variable, the interval of values on which
the clause's literals are false.
"""

from collections.abc import Iterable, Sequence

from checker.kernel.boxes import Box, Interval
from formats.values.formula import Formula

ALL_MEMBERS_HOLD = (0, 0)  # the value of every defined variable where no input clause is false


class Derived:
    """A clause that follows from the input clauses, all read as hard. It has no defined variable.

    `hints` are its antecedents, in the order in which they propagate once it is assumed false.
    An input clause has none, and has its `number`.
    """

    __slots__ = ("box", "hints", "number")

    def __init__(self, box: Box, hints: tuple["Derived", ...] = (), number: int = 0) -> None:
        self.box = box
        self.hints = hints
        self.number = number


def join(box: Box, other: Box, pivot: int) -> None:
    """Turns `box` into its resolvent with `other`."""
    for variable, interval in other.items():
        held = box.setdefault(variable, interval)
        if variable == pivot:
            box[variable] = min(held[0], interval[0]), max(held[1], interval[1])
        elif held != interval:
            box[variable] = max(held[0], interval[0]), min(held[1], interval[1])


class Ranges(dict[int, Interval]):
    """Each variable's interval, which starts as its declared range, or as 0 for a defined one."""

    def __init__(self, formula: Formula) -> None:
        self._formula = formula

    def __missing__(self, variable: int) -> Interval:
        defined = variable > self._formula.variables
        self[variable] = ALL_MEMBERS_HOLD if defined else self._formula.range_of(variable)
        return self[variable]


class Trail:
    """The values still open to each variable, and the clause that removed each of the others."""

    def __init__(self, formula: Formula) -> None:
        self._declared = Ranges(formula)
        self._open = Ranges(formula)
        self._entries: list[tuple[int, Interval, Derived | None]] = []

    def mark(self) -> int:
        return len(self._entries)

    def restrict(self, box: Box) -> Box | None:
        """The part of the box that is still open, if there is any."""
        part: Box = {}
        for variable, (low, high) in box.items():
            first, last = self._open[variable]
            low, high = (low if low > first else first), (high if high < last else last)
            if low > high:
                return None
            part[variable] = low, high
        return part

    def is_false_on(self, clause: Derived, part: Box) -> bool:
        """Whether the clause is false on all of `part`.

        `part` comes from `restrict`. The empty box {} stands for all the assignments still open.
        """
        for variable, (low, high) in clause.box.items():
            first, last = part.get(variable) or self._open[variable]
            if first < low or high < last:
                return False
        return True

    def assume(self, part: Box) -> None:
        for variable, interval in part.items():
            self._narrow(variable, interval, None)

    def propagate(self, clauses: Iterable[Derived | None]) -> Derived | None:
        """Propagates the clauses once, in order, and returns the first that is false, if any."""
        domains = self._open
        for clause in clauses:
            if clause is None:
                continue
            unit, left = 0, ALL_MEMBERS_HOLD
            for variable, (low, high) in clause.box.items():
                first, last = domains[variable]
                if low <= first and last <= high:
                    continue
                if unit or not (low <= first <= high or low <= last <= high):
                    break  # satisfied, or more than one literal is open
                unit, left = variable, (high + 1, last) if low <= first else (first, low - 1)
            else:
                if not unit:
                    return clause
                self._narrow(unit, left, clause)
        return None

    def saturate(self, clauses: Sequence[Derived]) -> Derived | None:
        """Propagates the clauses in any order, until one is false or none is unit."""
        while True:
            mark = self.mark()
            if (conflict := self.propagate(clauses)) or self.mark() == mark:
                return conflict
            clauses = clauses[::-1]  # so that a path takes two passes, whichever way it runs

    def undo(self, mark: int) -> None:
        while len(self._entries) > mark:
            variable, before, _ = self._entries.pop()
            self._open[variable] = before

    def analyse(self, conflict: Derived, mark: int) -> Derived:
        """Conflict analysis: resolves away all that was propagated since `mark`, and backtracks."""
        box, used = dict(conflict.box), [conflict]
        for variable, (first, last), reason in reversed(self._entries[mark:]):
            held = box.get(variable)
            if reason and held and (first < held[0] or held[1] < last):
                self._cut(box, reason, variable)
                used.append(reason)
        self.undo(mark)
        return Derived(box, tuple(reversed(used))) if len(used) > 1 else conflict

    def resolve(self, first: Derived, second: Derived, pivot: int) -> Derived:
        box = dict(first.box)
        self._cut(box, second, pivot)
        return Derived(box, (first, second))

    def _cut(self, box: Box, other: Derived, pivot: int) -> None:
        join(box, other.box, pivot)
        if box[pivot] == self._declared[pivot]:
            del box[pivot]

    def _narrow(self, variable: int, interval: Interval, reason: Derived | None) -> None:
        self._entries.append((variable, self._open[variable], reason))
        self._open[variable] = interval
