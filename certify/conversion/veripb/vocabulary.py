"""Expresses our literals in VeriPB's Boolean variables, by the order encoding.

A *threshold* is the variable for `x>=k`. A *rung* is a clause by which a higher threshold of x
implies a lower one, and a *ladder* is a sequence of rungs, given as hints to unit propagation.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from certify.conversion.veripb.counter import Counter
from certify.conversion.veripb.lines import FALSE, TRUE, Conjunction, Lines, implication
from certify.refutation.encoding import OrderEncoding
from checker.kernel.boxes import Box, Domains

# The pair (x, k) for the threshold `x>=k`, where x has more than two values.
Mark: TypeAlias = tuple[int, int]


class Definition(NamedTuple):
    """How VeriPB represents a defined variable, which counts the false clauses in a list."""

    counter: Counter
    members: list[Conjunction]  # each says that its clause is false
    marks: dict[int, list[int]]  # by variable: the members' thresholds
    compounds: dict[int, list[str]]  # by variable: the definitions of members that are no literal


class Vocabulary:
    """The thresholds, rungs and definitions of a proof. Each is derived when first needed."""

    def __init__(
        self, lines: Lines, domains: Domains, encoding: OrderEncoding, first_rung: int
    ) -> None:
        self.definitions: dict[int, Definition] = {}
        self._lines = lines
        self._domains = domains
        self._encoding = encoding
        self._rung_offset = first_rung - len(encoding.formula) - 1
        self._intervals: dict[tuple[int, tuple[int, int]], tuple[list[str], list[Mark]]] = {}
        self._rungs: dict[tuple[int, int, int], str] = {}
        self._members: dict[tuple[str, ...], Conjunction] = {}
        self._spreads: dict[tuple[int, int, int, bool], str] = {}

    def inside(self, box: Box) -> tuple[list[str], list[Mark]]:
        """Returns the literals that are all true exactly in the box, and their marks."""
        literals: list[str] = []
        marks: list[Mark] = []
        for item in box.items():
            found = self._intervals.get(item) or self._interval(*item)
            literals += found[0]
            marks += found[1]
        return ([FALSE], []) if FALSE in literals else (literals, marks)

    def ladder(self, marks: Iterable[Mark]) -> str:
        """Returns the rungs that propagate among these thresholds and the domains' ends.

        They are listed upwards and then downwards, so that propagation works in both directions.
        """
        bounds = defaultdict(set)
        for variable, bound in marks:
            bounds[variable].add(bound)
        rungs = []
        for variable, used in bounds.items():
            used.update(
                bound for _, bound in self.inside({variable: self._domains.of(variable)})[1]
            )
            rungs += [self.rung(variable, *pair) for pair in pairwise(sorted(used))]
        return " ".join(rungs + rungs[-2::-1])

    def rung(self, variable: int, lower: int, higher: int) -> str:
        """The clause by which `variable >= higher` implies `variable >= lower`."""
        key = variable, lower, higher
        if key not in self._rungs:
            self._rungs[key] = self._derive_rung(*key)
        return self._rungs[key]

    def define(self, variable: int, boxes: Sequence[Box]) -> Definition:
        members, bounds, compounds = [], defaultdict(set), defaultdict(list)
        for box in boxes:
            literals, marks = self.inside(box)
            members.append(member := self._member(literals))
            for x, bound in marks:
                bounds[x].add(bound)
            for x in box if member.implies else ():
                compounds[x].append(f"{member.implies} {member.implied}")
        counter = Counter(self._lines, f"n{variable}", [member.variable for member in members])
        ordered = {x: sorted(used) for x, used in bounds.items()}
        self.definitions[variable] = Definition(counter, members, ordered, compounds)
        return self.definitions[variable]

    def link(self, variable: int, box: Box) -> str:
        """Returns hints that propagate the members' values in the box, and then bound the count."""
        definition, hints = self.definitions[variable], []
        for x, (low, high) in box.items():
            if x in definition.marks:
                hints += [self._spread(variable, x, low, True)]
                hints += [self._spread(variable, x, high + 1, False)]
            hints += definition.compounds.get(x, ())
        low, high = box.get(variable, (0, definition.counter.size))
        hints += [definition.counter.reached(low)] if low > 0 else []
        hints += [definition.counter.missed(high + 1)] if high < definition.counter.size else []
        return " ".join(hints)

    def _spread(self, counted: int, variable: int, bound: int, holds: bool) -> str:
        """Derives one constraint that propagates a threshold's value to the members' thresholds."""
        key = counted, variable, bound, holds
        if key not in self._spreads:
            first, last = self._domains.declared(variable)
            marks = self.definitions[counted].marks[variable]
            others = [k for k in marks if (k < bound if holds else k > bound)]
            self._spreads[key] = ""
            if others and first < bound <= last:
                sign, path = "" if holds else "~", sorted([bound, *others])
                rungs = [self.rung(variable, *pair) for pair in pairwise(path)]
                given, *implied = (sign + self._threshold(variable, k) for k in (bound, *others))
                hints = " ".join(reversed(rungs) if holds else rungs)
                self._spreads[key] = self._lines.rup(implication(given, implied), hints, True)
        return self._spreads[key]

    def _member(self, literals: list[str]) -> Conjunction:
        if len(literals) < 2:
            return Conjunction(literals[0] if literals else TRUE, "", "")
        key = tuple(literals)
        if key not in self._members:
            self._members[key] = self._lines.define(f"m{len(self._members)}", literals, True)
        return self._members[key]

    def _interval(self, variable: int, interval: tuple[int, int]) -> tuple[list[str], list[Mark]]:
        (low, high), (first, last) = interval, self._domains.declared(variable)
        if low > high:
            return [FALSE], []
        ends = [("", low)] * (low > first) + [("~", high + 1)] * (high < last)
        literals = [sign + self._threshold(variable, bound) for sign, bound in ends]
        marks = [(variable, bound) for _, bound in ends if last - first > 1]
        self._intervals[variable, interval] = literals, marks
        return literals, marks

    def _threshold(self, variable: int, bound: int) -> str:
        if variable in self.definitions:
            return self.definitions[variable].counter.threshold(bound)
        return f"x{self._encoding.at_least(variable, bound)}"

    def _derive_rung(self, variable: int, lower: int, higher: int) -> str:
        if variable in self.definitions:
            return self.definitions[variable].counter.rung(lower, higher)
        first = self._rung_offset + self._encoding.rung(variable, lower)
        if higher == lower + 1:
            return str(first)
        clause = implication(self._threshold(variable, higher), [self._threshold(variable, lower)])
        return self._lines.rup(
            clause, " ".join(map(str, range(first, first + higher - lower))), True
        )
