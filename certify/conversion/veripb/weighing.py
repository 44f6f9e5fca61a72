"""Translates a `weigh` step, our linear bound, into one cutting-planes sum of constraints.

Propagation on that sum gives each Boolean variable its most favourable value independently, which
is what `weigh` does. The thresholds of a many-valued variable are not independent, though. Their
terms form a step function of the variable, and adding multiples of the rungs between them flattens
that function to its least value.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from certify.conversion.veripb.constraint_map import ConstraintMap
from certify.conversion.veripb.lines import Lines, times, total
from certify.conversion.veripb.vocabulary import Mark, Vocabulary
from checker.kernel.boxes import Box
from checker.kernel.state import State
from formats.proofs import steps
from formats.values.weight import HARD


class Weighing:
    """The sum for one `weigh` step. The domains must be as they were before that step."""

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

    def hints(self, step: steps.Weigh, cut: Box) -> str:
        """Returns hints that lead to a conflict, or else to the narrowed domains in `cut`."""
        constraints, only_hard = self._constraints, self._add_clauses(step)
        for variable, bound in self._vocabulary.inside(cut)[1]:
            self._marks.append((variable, bound))
            self._jumps[variable][bound] += 0
        self._add_counts(step, cut)
        for variable in self._jumps:
            self._summands += self._levelling(variable, cut)
        whole = total(self._summands) if self._summands else ""
        if not only_hard:
            budget = times(constraints.budget(), step.denominator)
            whole = f"{budget} {whole} +" if whole else budget
        ladder = self._vocabulary.ladder(self._marks)
        if not whole:  # the terms contradict the domains by themselves
            return ladder
        constraints.frame.spent.append(number := self._lines.pol(whole))
        return f"{ladder} {number}"

    def _add_clauses(self, step: steps.Weigh) -> bool:
        """Adds the step's clauses to the sum, and returns whether all of them are hard."""
        state, multipliers = self._state, Counter[int]()
        for number in chain.from_iterable(step.spans):
            if (weight := state.clauses[number].weight) is not HARD:
                multipliers[number] += step.denominator * weight
        for number, multiplier in step.clauses:
            multipliers[number] += multiplier
        for number, multiplier in multipliers.items():
            fact, box = self._constraints.facts[number], state.clauses[number].box
            if multiplier and (fact.clause or fact.marks) and state.domains.read(box) is not None:
                self._summands += [times(fact.clause, multiplier)] if fact.clause else []
                self._add_box(multiplier, box, fact.marks)
        return not any(self._constraints.facts[number].flag for number in multipliers)

    def _add_box(self, multiplier: int, box: Box, marks: Sequence[Mark]) -> None:
        self._marks += marks
        for variable, bound in marks:
            self._jumps[variable][bound] += multiplier if bound == box[variable][0] else -multiplier

    def _add_counts(self, step: steps.Weigh, cut: Box) -> None:
        multipliers = Counter[int]()
        for variable, multiplier in step.counts:
            multipliers[variable] += multiplier
        used = [(variable, z) for variable, z in multipliers.items() if z]
        for variable, multiplier in used:
            self._add_members(variable, multiplier)
        for variable, multiplier in used:
            self._add_value(variable, multiplier, variable in cut)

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

    def _add_value(self, variable: int, multiplier: int, is_cut: bool) -> None:
        """Replaces the number of false members by an end of its domain, or by its thresholds."""
        counter = self._vocabulary.definitions[variable].counter
        low, high = self._state.domains.of(variable)
        jumps_inside = any(low < bound <= high for bound in self._jumps.get(variable, ()))
        summand = ""
        if is_cut or jumps_inside or counter.size == 1:
            summand = counter.unary(at_least=multiplier < 0)
            for bound in range(1, counter.size + 1) if counter.size > 1 else ():
                self._marks.append((variable, bound))
                self._jumps[variable][bound] -= multiplier
        elif multiplier > 0 and high < counter.size:
            summand = counter.missed(high + 1)
        elif multiplier < 0 and low > 0:
            summand = counter.reached(low)
        self._summands += [times(summand, abs(multiplier))] if summand else []

    def _levelling(self, variable: int, cut: Box) -> Iterator[str]:
        """Yields the multiples of rungs that flatten the variable's step function.

        Inside the cut it is lowered to its least value overall. On each side that is cut off, it is
        lowered to its least value on that side.
        """
        jumps, (low, high) = self._jumps[variable], self._state.domains.of(variable)
        first, last = cut.get(variable, (low, high))
        starts = [low, *sorted(bound for bound in jumps if low < bound <= high)]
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
