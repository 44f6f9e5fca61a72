"""Makes a constraint's numbers whole, and its sides rows. It is compiled, for speed."""

from collections.abc import Sequence
from math import lcm

from formats import limits
from formats.values.linear import Constraint, Exact, ExactTerm, ModelError
from formats.values.open_ends import TOO_LARGE
from formats.values.row import Row

TOO_SMALL = -TOO_LARGE


def sides_of(constraint: Constraint) -> list[tuple[Row, int]]:
    """The rows for the lower and the upper side, where it has them, each with its scale."""
    terms, low, high = constraint.terms, constraint.low, constraint.high
    numbers = [term[0] for term in terms]
    numbers.append(low or 0)
    numbers.append(high or 0)
    scale, whole = made_whole(numbers, constraint.line)
    sides = []
    high_bound, low_bound = whole.pop(), whole.pop()
    if low is not None:
        sides.append((row_of(terms, whole, low_bound, False), scale))
    if high is not None:
        sides.append((row_of(terms, whole, -high_bound, True), -scale))
    return sides


def row_of(terms: Sequence[ExactTerm], coefficients: list[int], bound: int, negate: bool) -> Row:
    """The terms with these coefficients in the place of theirs, and without those that get 0."""
    kept = []
    for index, term in enumerate(terms):
        if coefficient := coefficients[index]:
            kept.append((-coefficient if negate else coefficient, term[1]))
    return tuple.__new__(Row, (tuple(kept), bound))  # Calling the class takes twice as long.


def made_whole(numbers: list[Exact], line: int) -> tuple[int, list[int]]:
    """The least power of ten that makes all the numbers whole, and their products with it."""
    whole = [number for number in numbers if type(number) is int]
    power = 1
    if len(whole) < len(numbers):
        ratios = [number.as_integer_ratio() for number in numbers]
        multiple = lcm(*{ratio[1] for ratio in ratios})
        while power % multiple:
            power *= 10
            if power >= TOO_LARGE:
                raise ModelError(f"a number has {limits.WEIGHT_DIGITS} decimals or more", line)
        whole = [ratio[0] * power // ratio[1] for ratio in ratios]
    for number in whole:
        check_digits(number, line)
    return power, whole


def check_digits(number: int, line: int) -> int:
    if not TOO_SMALL < number < TOO_LARGE:
        cause = "once made whole, a number has more digits than the limit of"
        raise ModelError(f"{cause} {limits.WEIGHT_DIGITS}", line)
    return 0
