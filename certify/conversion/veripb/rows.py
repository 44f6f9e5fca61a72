"""Translates the steps that add a row or move a soft row's weight.

The budget charges a soft row's weight for each unit of an integer, which is at least the row's
shortfall. No step needs it to be the exact shortfall, so it can also stand for the variable that
`unfold` defines.
"""

from collections.abc import Iterator
from typing import cast

from certify.conversion.veripb.constraint_map import ConstraintMap, Fact
from certify.conversion.veripb.integer import Integer, Side, define_digits
from certify.conversion.veripb.linear import Linear
from certify.conversion.veripb.lines import Lines, negated, times, total
from certify.conversion.veripb.vocabulary import Vocabulary
from checker.kernel.state import State
from formats.proofs import steps


def flagged(row: Fact) -> Fact:
    """A soft row in the form of a soft clause: it holds or its flag is true.

    The flag is the threshold that says that the shortfall is at least 1.
    """
    shortfall = cast(Integer, row.shortfall)
    met = shortfall.missed(1)
    constraint = shortfall.number(f"{row.clause} {met} +") if row.clause else met
    return Fact(constraint, (), shortfall.threshold(1), indirect=row.indirect)


class Rows:
    """Each method is called just after the kernel has applied its step."""

    def __init__(
        self, lines: Lines, vocabulary: Vocabulary, constraints: ConstraintMap, state: State
    ) -> None:
        self._lines = lines
        self._vocabulary = vocabulary
        self._constraints = constraints
        self._state = state

    def assume(self, step: steps.AssumeRow) -> dict[int, Fact]:
        constraint = self._constraints.open_row(self._vocabulary.surplus(step.row))
        return {step.number: self._fact(step.number, constraint)}

    def close(self, number: int) -> Fact:
        row = self._state.rows[number].row
        return self._constraints.close_row(self._vocabulary.indirect_terms(row))

    def harden(self, number: int) -> Fact:
        """The budget refutes the flag. It keeps the row's weight, which can do no harm."""
        constraints, weight = self._constraints, cast(int, self._state.cited_rows[number].weight)
        row = constraints.facts[number]
        shortfall, soft = cast(Integer, row.shortfall), flagged(row)
        charged = times(shortfall.reached(1), weight)
        constraints.frame.spent.append(
            hint := self._lines.pol(f"{constraints.budget()} {charged} +")
        )
        unless = Side(soft.clause, shortfall.side(1, reached=False).coefficient)
        return constraints.hard_row(unless, soft.flag, hint, row.indirect)

    def move_to_flags(self, weight: int) -> Iterator[str]:
        """Moves weight from each cited soft row's shortfall to its flag, and yields the flags."""
        for number in self._state.cited_rows:
            if shortfall := self._constraints.facts[number].shortfall:
                self._constraints.charge(weight, shortfall.reached(1), lasting=True)
                yield shortfall.threshold(1)

    def unfold(self, step: steps.Unfold) -> dict[int, Fact]:
        constraints, first = self._constraints, step.number
        row = constraints.facts[step.premise]
        shortfall = cast(Integer, row.shortfall)
        self._vocabulary.identify(step.variable, shortfall)
        rest, constraint = self._beyond_units(step, shortfall) if step.count else (shortfall, "")
        added = {
            first: self._fact(first, row.clause),
            first + 1: self._fact(first + 1, constraint, rest),
        }
        for unit in range(first + 2, first + 2 + step.count):
            added[unit] = constraints.soft(self._state.clauses[unit].box)
        return added

    def _beyond_units(self, step: steps.Unfold, shortfall: Integer) -> tuple[Integer, str]:
        """Moves the weight to the units and to a new integer, the shortfall less the false units.

        Returns that integer, and the constraint that it is at least the shortfall less the count.
        """
        lines, name = self._lines, f"{self._lines.prefix}e{step.variable}"
        bounds = range(1, step.count + 1)
        flags = list(map(shortfall.threshold, bounds))
        covered = shortfall.staircase(bounds, at_least=True).constraint
        digits, constraint = Linear(), ""
        if shortfall.value.largest > step.count:
            rest = shortfall.value + Linear.of([(-1, flag) for flag in flags])
            digits, covered, below = define_digits(lines, name, rest, shortfall.value.largest)
            constraint = lines.pol(total([below, *map(negated, flags)]), lasting=True)
        weight = cast(int, self._state.cited_rows[step.premise].weight)
        self._constraints.charge(weight, covered, lasting=True)
        return Integer(lines, name, digits), constraint

    def _fact(self, number: int, constraint: str, shortfall: Integer | None = None) -> Fact:
        indirect = self._vocabulary.indirect_terms(self._state.rows[number].row)
        return Fact(constraint, (), indirect=indirect, shortfall=shortfall)
