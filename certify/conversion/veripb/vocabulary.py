"""Expresses our literals in VeriPB's Boolean variables, as in the order encoding.

A *threshold* is the variable for `x>=k`. A *rung* is a clause by which a higher threshold of x
implies a lower one, and a *ladder* is a sequence of rungs, given as hints to unit propagation.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from certify.conversion.veripb.counter import Counter
from certify.conversion.veripb.integer import Integer
from certify.conversion.veripb.linear import Linear, Term
from certify.conversion.veripb.lines import Conjunction, Lines, implication
from certify.conversion.veripb.unary import Unary
from checker.kernel.boxes import Box, Domains
from formats.values.literal import Literal
from formats.values.row import Row, variable_of
from formats.values.row import Term as RowTerm

# The pair (x, k) for the threshold `x>=k`, where x has more than two values.
Mark: TypeAlias = tuple[int, int]
Encoding: TypeAlias = Integer | Unary


class Definition(NamedTuple):
    """How VeriPB represents a defined variable, which counts the false clauses in a list."""

    counter: Counter
    members: list[Conjunction]  # each says that its clause is false
    marks: dict[int, list[int]]  # by variable: the members' thresholds
    compounds: dict[int, list[str]]  # by variable: the definitions of members that are no literal


class Vocabulary:
    """The thresholds, rungs and definitions of a proof. Each is derived when first needed."""

    def __init__(self, lines: Lines, domains: Domains, encode: Callable[[int], Encoding]) -> None:
        """`encode` says how the file that the proof is about holds one of our variables."""
        self.definitions: dict[int, Definition] = {}
        self._lines = lines
        self._domains = domains
        self._encode = encode
        self._encodings: dict[int, Encoding] = {}
        self._intervals: dict[tuple[int, tuple[int, int]], tuple[list[str], list[Mark]]] = {}
        self._rungs: dict[tuple[int, int, int], str] = {}
        self._members: dict[tuple[str, ...], Conjunction] = {}
        self._spreads: dict[tuple[int, int, int, bool], str] = {}

    def encoding(self, variable: int) -> Encoding:
        if variable not in self._encodings:
            self._encodings[variable] = self._encode(variable)
        return self._encodings[variable]

    def identify(self, variable: int, integer: Integer) -> None:
        """Lets an integer stand for a variable that the certificate has just defined."""
        self._encodings[variable] = integer

    def surplus(self, row: Row) -> Linear:
        """The row's sum less its bound."""
        terms: list[Term] = []
        constant = -row.bound
        for coefficient, subject in row.terms:
            if isinstance(subject, Literal):
                falsifying = self.inside(self._domains.box([subject]))[0]
                if falsifying:
                    constant += coefficient
                if falsifying and falsifying != [self._lines.false]:
                    terms.append((-coefficient, falsifying[0]))
            else:
                value = self.encoding(subject).value
                constant += coefficient * value.constant
                terms += [(coefficient * worth, literal) for worth, literal in value.terms]
        return Linear.of(terms, constant)

    def indirect_terms(self, row: Row) -> tuple[RowTerm, ...]:
        """The terms on which VeriPB does not propagate as we do.

        They are all but those on a variable that is a single Boolean variable of VeriPB's.
        """
        return tuple([term for term in row.terms if self._is_indirect(term[1])])

    def inside(self, box: Box) -> tuple[list[str], list[Mark]]:
        """Returns the literals that are all true exactly in the box, and their marks."""
        literals: list[str] = []
        marks: list[Mark] = []
        for item in box.items():
            found = self._intervals.get(item) or self._interval(*item)
            literals += found[0]
            marks += found[1]
        false = self._lines.false
        return ([false], []) if false in literals else (literals, marks)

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
            self._rungs[key] = self.encoding(variable).rung(lower, higher)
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
        name = f"{self._lines.prefix}n{variable}"
        counter = Counter(self._lines, name, [member.variable for member in members])
        self.identify(variable, counter)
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
            return Conjunction(literals[0] if literals else self._lines.true, "", "")
        key = tuple(literals)
        if key not in self._members:
            name = f"{self._lines.prefix}m{len(self._members)}"
            self._members[key] = self._lines.define(name, literals, True)
        return self._members[key]

    def _interval(self, variable: int, interval: tuple[int, int]) -> tuple[list[str], list[Mark]]:
        (low, high), (first, last) = interval, self._domains.declared(variable)
        if low > high:
            return [self._lines.false], []
        ends = [("", low)] * (low > first) + [("~", high + 1)] * (high < last)
        literals = [sign + self._threshold(variable, bound) for sign, bound in ends]
        marks = [(variable, bound) for _, bound in ends if last - first > 1]
        self._intervals[variable, interval] = literals, marks
        return literals, marks

    def _threshold(self, variable: int, bound: int) -> str:
        return self.encoding(variable).threshold(bound)

    def _is_indirect(self, subject: int | Literal) -> bool:
        if not isinstance(subject, Literal) and subject in self.definitions:
            return True
        low, high = self._domains.declared(variable_of(subject))
        return high - low > 1
