"""Translates a `weigh` step, our linear bound, into one cutting-planes sum of constraints.

Propagation on that sum gives each Boolean variable its most favourable value independently, which
is what `weigh` does. The thresholds of a many-valued variable are not independent, though. Their
terms form a step function of the variable, and adding multiples of the rungs between them flattens
that function to its least value.

A row may also have a term on the variable itself, which gives its function a slope. The sum then
holds the variable's digits or members, on which propagation is weak. So we first replace the value
by the least or the greatest that its thresholds allow, which leaves a step function again.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import cast

from certify.conversion.veripb.constraint_map import ConstraintMap, Fact
from certify.conversion.veripb.counter import Counter as Count
from certify.conversion.veripb.integer import Integer
from certify.conversion.veripb.lines import Lines, times, total
from certify.conversion.veripb.vocabulary import Mark, Vocabulary
from checker.kernel.boxes import Box
from checker.kernel.state import State
from formats.proofs import steps
from formats.values.literal import Literal


class Weighing:
    """The sum for one `weigh` step or one hinted row. The domains must be as they were before."""

    def __init__(
        self, lines: Lines, vocabulary: Vocabulary, constraints: ConstraintMap, state: State
    ) -> None:
        self._lines = lines
        self._vocabulary = vocabulary
        self._constraints = constraints
        self._state = state
        self._summands: list[str] = []
        self._marks: list[Mark] = []
        # For each variable, how much its step function changes at each threshold.
        self._jumps: defaultdict[int, Counter[int]] = defaultdict(Counter)
        self._slopes = Counter[int]()  # By variable, with the signs of the kernel's total.

    def hints(self, step: steps.Weigh, cut: Box) -> str:
        """Returns hints that lead to a conflict, or else to the narrowed domains in `cut`."""
        only_hard = self._add_entries(step)
        self._add_cut(cut)
        self._add_counts(step)
        whole = self._levelled(cut)
        if not only_hard:
            budget = times(self._constraints.budget(), step.denominator)
            whole = f"{budget} {whole} +" if whole else budget
        ladder = self._vocabulary.ladder(self._marks)
        # With no sum, the terms contradict the domains by themselves.
        return f"{ladder} {self._derive(whole)}" if whole else ladder

    def explain(self, row: Fact, cut: Box) -> Fact:
        """A constraint that propagates as the row did: to the domains in `cut`, or a conflict."""
        self._add_row(1, row)
        self._add_cut(cut)
        whole = self._levelled(cut)
        return Fact(whole and self._derive(whole), self._marks)

    def _derive(self, expression: str) -> str:
        self._constraints.frame.spent.append(number := self._lines.pol(expression))
        return number

    def _levelled(self, cut: Box) -> str:
        """The sum as an expression for `pol`, with each variable's function made flat."""
        for variable, slope in self._slopes.items():
            if slope:
                self._replace_value(variable, slope, variable in cut)
        for variable in self._jumps:
            self._summands += self._levelling(variable, cut)
        return total(self._summands) if self._summands else ""

    def _add_cut(self, cut: Box) -> None:
        for variable, bound in self._vocabulary.inside(cut)[1]:
            self._add_jump(variable, bound, 0)

    def _add_jump(self, variable: int, bound: int, rise: int) -> None:
        self._marks.append((variable, bound))
        self._jumps[variable][bound] += rise

    def _add_entries(self, step: steps.Weigh) -> bool:
        """Adds the step's clauses and rows to the sum, and returns whether all of them are hard."""
        state, facts, multipliers = self._state, self._constraints.facts, Counter[int]()
        only_hard = not any(facts[number].is_soft for number, _ in step.clauses)
        for number in chain.from_iterable(step.spans):
            # Most are Boolean units, which the budget holds in full already.
            if (fact := facts[number]).flag or fact.shortfall:
                only_hard = False
                if fact.clause or fact.marks or fact.indirect:
                    weight = (state.clauses.get(number) or state.rows[number]).weight
                    multipliers[number] += step.denominator * cast(int, weight)
        for number, multiplier in step.clauses:
            multipliers[number] += multiplier
        for number, multiplier in multipliers.items():
            fact = facts[number]
            if not multiplier or not (fact.clause or fact.marks or fact.indirect):
                continue
            if number in state.rows:
                self._add_row(multiplier, fact)
            elif state.domains.read(box := state.clauses[number].box) is not None:
                self._summands += [times(fact.clause, multiplier)] if fact.clause else []
                self._add_box(multiplier, box, fact.marks)
        return only_hard

    def _add_row(self, multiplier: int, row: Fact) -> None:
        self._summands += [times(row.clause, multiplier)] if row.clause else []
        for coefficient, subject in row.indirect:
            if isinstance(subject, Literal):
                box = self._state.domains.box([subject])
                self._add_box(multiplier * coefficient, box, self._vocabulary.inside(box)[1])
            else:
                self._slopes[subject] -= multiplier * coefficient

    def _add_box(self, multiplier: int, box: Box, marks: Sequence[Mark]) -> None:
        for variable, bound in marks:
            rise = multiplier if bound == box[variable][0] else -multiplier
            self._add_jump(variable, bound, rise)

    def _add_counts(self, step: steps.Weigh) -> None:
        multipliers = Counter[int]()
        for variable, multiplier in step.counts:
            multipliers[variable] += multiplier
        for variable, multiplier in multipliers.items():
            if multiplier:
                self._add_members(variable, multiplier)
                self._slopes[variable] -= multiplier

    def _add_members(self, counted: int, multiplier: int) -> None:
        """Adds the members of a count.

        A member that is bounded on both sides has a variable of its own, which is replaced here by
        its two thresholds.
        """
        definition = self._vocabulary.definitions[counted]
        if not definition.marks:
            return
        for box, member in zip(self._state.definitions[counted], definition.members, strict=True):
            marks = self._vocabulary.inside(box)[1]
            self._add_box(multiplier, box, marks)
            if member.implies:
                (variable, low), (_, beyond) = marks
                rung = self._vocabulary.rung(variable, low, beyond)
                tie = member.implied if multiplier > 0 else f"{member.implies} {rung} + 2 d"
                self._summands.append(times(tie, abs(multiplier)))

    def _replace_value(self, variable: int, slope: int, is_cut: bool) -> None:
        encoding = self._vocabulary.encoding(variable)
        if isinstance(encoding, Count):
            self._replace_count(variable, encoding, slope, is_cut)
        elif isinstance(encoding, Integer):
            self._replace_digits(variable, encoding, slope)
        else:  # In the order encoding, the value is a sum of thresholds already.
            low, high = self._state.domains.declared(variable)
            for bound in range(low + 1, high + 1):
                self._add_jump(variable, bound, slope)

    def _replace_count(self, variable: int, counter: Count, slope: int, is_cut: bool) -> None:
        """Replaces the number of false members by an end of its domain, or by its thresholds."""
        low, high = self._state.domains.of(variable)
        summand = ""
        if is_cut or self._inner_bounds(variable) or counter.size == 1:
            summand = counter.unary(at_least=slope > 0)
            for bound in range(1, counter.size + 1) if counter.size > 1 else ():
                self._add_jump(variable, bound, slope)
        elif slope < 0 and high < counter.size:
            summand = counter.missed(high + 1)
        elif slope > 0 and low > 0:
            summand = counter.reached(low)
        self._summands += [times(summand, abs(slope))] if summand else []

    def _replace_digits(self, variable: int, integer: Integer, slope: int) -> None:
        """Replaces the value by the favourable end of each piece of its domain."""
        domains, bounds = self._state.domains, self._inner_bounds(variable)
        (low, high), (first, last) = domains.of(variable), domains.declared(variable)
        if slope > 0 and low > first:
            bounds.insert(0, low)
        if slope < 0 and high < last:
            bounds.append(high + 1)
        if bounds:
            constraint, rises = integer.staircase(bounds, at_least=slope > 0)
            self._summands.append(times(constraint, abs(slope)))
            for bound, rise in zip(bounds, rises, strict=True):
                self._add_jump(variable, bound, slope * rise)

    def _inner_bounds(self, variable: int) -> list[int]:
        """The thresholds in the sum that divide the variable's domain, in order."""
        low, high = self._state.domains.of(variable)
        return sorted(bound for bound in self._jumps.get(variable, ()) if low < bound <= high)

    def _levelling(self, variable: int, cut: Box) -> Iterator[str]:
        """Yields the multiples of rungs that flatten the variable's step function.

        Inside the cut it is lowered to its least value overall. On each side that is cut off, it is
        lowered to its least value on that side.
        """
        jumps, (low, high) = self._jumps[variable], self._state.domains.of(variable)
        first, last = cut.get(variable, (low, high))
        starts = [low, *self._inner_bounds(variable)]
        levels = {low: 0}
        for before, start in pairwise(starts):
            levels[start] = levels[before] + jumps[start]
        least = min(levels.values())
        below = min((level for start, level in levels.items() if start < first), default=0)
        above = min((level for start, level in levels.items() if start > last), default=0)
        for start, stop in pairwise(starts[1:]):
            floor = below if start < first else above if start > last else least
            if levels[start] > floor:
                yield times(self._vocabulary.rung(variable, start, stop), levels[start] - floor)
