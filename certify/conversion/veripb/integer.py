"""An integer whose value is a linear expression over VeriPB's Boolean variables.

A *threshold* is a Boolean variable that says that the integer is at least k, as in the order
encoding. It is defined by reification when it is first needed, so a large range costs nothing.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from certify.conversion.veripb.linear import Linear
from certify.conversion.veripb.lines import Lines

# Adds one direction of a variable's definition, and returns its number. It takes the constraint,
# the variable, and the value of the variable that satisfies the constraint.
Definer: TypeAlias = Callable[[str, str, int], str]


class Side(NamedTuple):
    """One direction of a reification."""

    expression: str  # Derives the constraint, in the reverse Polish notation of `pol`.
    coefficient: int  # of the reifying variable


class Staircase(NamedTuple):
    """A bound on an integer by a step function of its thresholds."""

    constraint: str
    rises: list[int]  # By how much the function rises at each threshold.


def reify(add: Definer, variable: str, value: Linear, bound: int) -> tuple[Side, Side]:
    """Defines a variable as `value >= bound`. Returns the sides for its being true and false."""
    reached, when_false = value.at_least_unless(bound, f"~{variable}")
    missed, when_true = value.opposite.at_least_unless(1 - bound, variable)
    return Side(add(reached, variable, 0), when_false), Side(add(missed, variable, 1), when_true)


def binary(name: str, low: int, high: int) -> Linear:
    """New digits whose sums are exactly the values from `low` to `high`.

    The highest digit is worth only what the others leave of the range. Some values then have two
    spellings, but no constraint is needed to keep the integer in its range.
    """
    powers = [1 << place for place in range((high - low).bit_length() - 1)]
    worths = [*powers, high - low - sum(powers)] if low < high else []
    return Linear(tuple([(worth, f"{name}_bit{i}") for i, worth in enumerate(worths)]), low)


def define_digits(lines: Lines, name: str, value: Linear, most: int) -> tuple[Linear, str, str]:
    """Defines the binary digits of a value that is known to lie in 0..`most`, with `most` above 0.

    Returns their sum, and the constraints that the value is at least and at most that sum. After
    each digit, from the highest down, the value less the digits so far is at least 0 and below
    that digit's worth.
    """
    digits = Linear()
    for place in reversed(range(most.bit_length())):
        digit, power = f"{name}_bit{place}", 1 << place
        digits += Linear(((power, digit),))
        above = lines.red((value + digits.opposite).at_least(0), digit, 0)
        below = lines.red((value.opposite + digits).at_least(1 - power), digit, 1)
    return digits, above, below


class Integer:
    """One integer, with the constraints derived about it so far. They last to the proof's end."""

    def __init__(self, lines: Lines, name: str, value: Linear) -> None:
        self.value = value
        self._lines = lines
        self._name = name
        # Thresholds are defined on `_spelled`. If that is not the value itself, `_ties` adds the
        # constraints that equate the two.
        self._spelled = value
        self._ties = "", ""
        self._sides: dict[int, tuple[Side, Side]] = {}
        self._numbers: dict[str, str] = {}
        self._staircases: dict[tuple[bool, tuple[int, ...]], Staircase] = {}

    def threshold(self, bound: int, add: Definer | None = None) -> str:
        """The variable that says that the value is at least `bound`, which may be out of range."""
        variable = f"{self._name}_{bound}" if bound >= 0 else f"{self._name}_minus{-bound}"
        if bound not in self._sides:
            reached, missed = reify(add or self._lines.red, variable, self._spelled, bound)
            self._sides[bound] = (
                Side(reached.expression + self._ties[0], reached.coefficient),
                Side(missed.expression + self._ties[1], missed.coefficient),
            )
        return variable

    def side(self, bound: int, reached: bool) -> Side:
        self.threshold(bound)
        return self._sides[bound][not reached]

    def reached(self, bound: int) -> str:
        """The constraint that the value is at least `bound` if its threshold is true."""
        return self.number(self.side(bound, True).expression)

    def missed(self, bound: int) -> str:
        """The constraint that the value is below `bound` if its threshold is false."""
        return self.number(self.side(bound, False).expression)

    def rung(self, lower: int, higher: int) -> str:
        """The clause by which the higher threshold implies the lower."""
        reached, missed = self.side(higher, True), self.side(lower, False)
        divisor = max(reached.coefficient, missed.coefficient)
        return self.number(f"{reached.expression} {missed.expression} + {divisor} d")

    def staircase(self, bounds: Sequence[int], at_least: bool) -> Staircase:
        """Bounds the value by the least, or the greatest, that some thresholds allow.

        `bounds` must be increasing and not empty.
        """
        key = at_least, tuple(bounds)
        if key not in self._staircases:
            self._staircases[key] = self._derive_staircase(bounds, at_least)
        return self._staircases[key]

    def number(self, expression: str) -> str:
        """Derives a constraint by `pol`, once."""
        if " " not in expression:
            return expression
        if expression not in self._numbers:
            self._numbers[expression] = self._lines.pol(expression, lasting=True)
        return self._numbers[expression]

    def literals_at(self, value: int) -> Iterator[str]:
        """The digits that `binary` made and the thresholds so far, as they are at this value."""
        rest, below = value - self.value.constant, self.value.largest - self.value.constant
        for worth, digit in reversed(self.value.terms):
            below -= worth
            yield digit if rest > below else f"~{digit}"
            rest -= worth if rest > below else 0
        for bound in self._sides:
            yield self.threshold(bound) if value >= bound else f"~{self.threshold(bound)}"

    def _derive_staircase(self, bounds: Sequence[int], at_least: bool) -> Staircase:
        """Proves the bound by contradiction.

        Adding a threshold's definition to the negated bound cancels the value, and what is left
        propagates that threshold, given the ones before it.
        """
        lines, value = self._lines, self.value
        if at_least:
            levels = [min(value.constant, bounds[0] - 1), *bounds]
        else:
            levels = [*[bound - 1 for bound in bounds], max(value.largest, bounds[-1])]
        rises = [higher - lower for lower, higher in pairwise(levels)]
        sides = [self.side(bound, at_least).expression for bound in bounds]
        if len(bounds) == 1:
            return Staircase(self.number(sides[0]), rises)
        stairs = Linear(tuple(zip(rises, map(self.threshold, bounds), strict=True)), levels[0])
        excess = value + stairs.opposite if at_least else stairs + value.opposite
        negation = lines.derive(f"pbc {excess.at_least(0)} : subproof", lasting=True)
        in_order = reversed(sides) if at_least else sides
        cases = [lines.pol(f"{negation} {side} +", lasting=True) for side in in_order]
        conflict = lines.rup(">= 1", " ".join([*cases, negation]), lasting=True)
        return Staircase(lines.derive(f"qed : {conflict};", lasting=True), rises)
