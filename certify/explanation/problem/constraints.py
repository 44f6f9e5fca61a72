"""Recovers a constraint as the user wrote it from the formula's clauses and rows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import attrs

from formats.limits import UNBOUNDED
from formats.values.formula import Formula
from formats.values.literal import Literal
from formats.values.row import Row, Term
from formats.values.weight import HARD, Weight


class Standing(NamedTuple):
    """How a constraint fares in a solution, in units of 10**-decimals of that constraint."""

    value: int
    # How far the value is from the nearest limit. It is negative for a constraint that is missed,
    # and None for one whose conditions do not hold.
    slack: int | None


@attrs.frozen(kw_only=True)
class Constraint:
    """If all `conditions` hold, the sum of `terms` is at least `low` and at most `high`.

    All three count in units of 10**-decimals. A clause is the sum of its literals, with a `low` of
    1. A soft constraint costs `weight` for each of those units by which it is missed.
    """

    numbers: tuple[int, ...]  # One entry, or the two rows of a range: for `low`, then for `high`.
    weight: Weight
    terms: tuple[Term, ...]
    low: int | None = None
    high: int | None = None
    conditions: tuple[Literal, ...] = ()
    decimals: int = 0
    is_clause: bool = False

    def standing(self, model: Sequence[int]) -> Standing:
        value = sum([factor * value_of(subject, model) for factor, subject in self.terms])
        if not all(value_of(condition, model) for condition in self.conditions):
            return Standing(value, None)
        above = [] if self.low is None else [value - self.low]
        below = [] if self.high is None else [self.high - value]
        return Standing(value, min(above + below))


def value_of(subject: int | Literal, model: Sequence[int]) -> int:
    if isinstance(subject, Literal):
        return int(subject.holds(model[subject.variable - 1]))
    return model[subject - 1]


def constraint_of(formula: Formula, numbers: tuple[int, ...]) -> Constraint:
    """`numbers` is one of the groups that `paired` gives."""
    first, weight = numbers[0], formula.weight(numbers[0])
    if first <= len(formula):
        terms = tuple([(1, literal) for literal in formula.literals(first)])
        return Constraint(numbers=numbers, weight=weight, terms=terms, low=1, is_clause=True)
    scale = formula.rows[first - len(formula) - 1].scale
    conditions, row = _conditional(formula, first)
    factors = [factor for factor, _ in row.terms]
    flips = scale < 0 or (bool(factors) and max(factors) < 0)
    sign = -1 if flips else 1
    limits = [sign * row.bound, None]
    if len(numbers) == 2:
        limits[1] = -sign * _conditional(formula, numbers[1])[1].bound
    return Constraint(
        numbers=numbers[::sign],
        weight=weight,
        terms=tuple([(sign * factor, subject) for factor, subject in row.terms]),
        low=limits[flips],
        high=limits[not flips],
        conditions=conditions,
        decimals=decimals_of(formula, first),
    )


def decimals_of(formula: Formula, number: int) -> int:
    """A row is shown divided by 10 to this power, which undoes its scale."""
    return len(str(abs(formula.rows[number - len(formula) - 1].scale))) - 1


def paired(formula: Formula, numbers: Iterable[int]) -> Iterator[tuple[int, ...]]:
    """Puts the two rows of each equation or range together, and every other entry by itself."""
    waiting = 0
    for number in numbers:
        if waiting and waiting + 1 == number and _are_opposite(formula, waiting, number):
            yield waiting, number
            waiting = 0
            continue
        if waiting:
            yield (waiting,)
        waiting = number if number > len(formula) and formula.weight(number) is HARD else 0
        if not waiting:
            yield (number,)
    if waiting:
        yield (waiting,)


def stated_ranges(formula: Formula) -> Mapping[int, tuple[int, int]]:
    """The ranges as the user stated them, of the variables whose rules imply narrower ones."""
    return formula.origin.narrowed if formula.origin else {}


def extreme(formula: Formula, terms: Iterable[Term], greatest: bool) -> int | None:
    """The sum of each term's greatest value, or of its least. None if one of them has none."""
    total = 0
    for factor, subject in terms:
        ends = (0, 1) if isinstance(subject, Literal) else formula.range_of(subject)
        end = ends[(factor > 0) == greatest]
        if factor and abs(end) == UNBOUNDED:
            return None
        total += factor * end
    return total


def _are_opposite(formula: Formula, first: int, second: int) -> bool:
    if formula.weight(second) is not HARD:
        return False
    (conditions, one), (others, other) = _conditional(formula, first), _conditional(formula, second)
    return (
        conditions == others
        and len(one.terms) == len(other.terms) > 0
        and all(a == -b and x == y for (a, x), (b, y) in zip(one.terms, other.terms, strict=True))
    )


def _conditional(formula: Formula, number: int) -> tuple[tuple[Literal, ...], Row]:
    """Splits a row into conditions, and the row that must hold under them.

    "If these literals hold, then this row" is stored with a big-M term on each negated literal, at
    the end of the row. M is so large that such a term meets the row by itself, whatever the other
    terms are. Wherever that is so, the two forms have the same shortfall.
    """
    row = formula.rows[number - len(formula) - 1].row
    terms, start = row.terms, len(row.terms)
    while start > 1 and isinstance(terms[start - 1][1], Literal):
        if terms[start - 1][0] != terms[-1][0]:
            break
        start -= 1
    # An OPB file has no conditions, and its terms on negated literals are its author's own.
    if start == len(terms) or (big := terms[-1][0]) <= 0 or formula.format == "OPB":
        return (), row
    least = extreme(formula, terms[:start], greatest=False)
    if least is None or not least < row.bound <= least + big:
        return (), row
    if start == 1 and isinstance(terms[0][1], Literal) and terms[0][0] == big:
        return (), row  # It is a sum of like terms, as in "at least one of these".
    escapes = [subject for _, subject in terms[start:] if isinstance(subject, Literal)]
    return tuple([each.negated() for each in escapes]), Row(terms[:start], row.bound)
