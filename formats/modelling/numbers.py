"""The constants of a model, as exact rational numbers."""

import operator
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import lcm
from typing import Any, SupportsIndex, TypeAlias

from formats.values.numerals import Fixed, parse_weight
from formats.values.weight import in_file_units

Number: TypeAlias = SupportsIndex | Decimal | Fraction | str | float  # what a user may write
Rational: TypeAlias = int | Fraction
LARGEST_EXACT_FLOAT = 2**53  # Above this, floats leave out some of the integers.


def is_truth_value(value: object) -> bool:
    """Whether this is Python's or NumPy's True or False."""
    return isinstance(value, bool) or (_numpy_kind(value) == "b")


def is_float(value: object) -> bool:
    return isinstance(value, float) or _numpy_kind(value) == "f"


def is_number(value: object) -> bool:
    return (
        isinstance(value, int | Decimal | Fraction | str | float)
        or _numpy_kind(value) in ("b", "f")
        or (hasattr(value, "__index__") and not getattr(value, "ndim", 0))
    )


def _numpy_kind(value: Any) -> str | None:
    """The letter by which NumPy names the type of one of its scalars."""
    return value.dtype.kind if getattr(value, "ndim", None) == 0 else None


def rational(value: Any) -> Rational:
    """A float is taken only if it is whole, since 0.1 as a float is not a tenth."""
    if type(value) is int:
        return value
    if not is_number(value):
        raise TypeError(f"expected a number or an expression, not {type(value).__name__}")
    if isinstance(value, Fraction):
        return simplest(value)
    if isinstance(value, Decimal | str):
        return from_text(str(value))
    if is_float(value):
        if not (float(value).is_integer() and abs(value) <= LARGEST_EXACT_FLOAT):
            raise TypeError(f"a float is not exact: give {value} as a str, a Decimal or a Fraction")
        return int(value)
    return int(value) if is_truth_value(value) else operator.index(value)


def from_text(text: str) -> Rational:
    written = text.strip().encode(errors="replace")
    is_negative = written[:1] == b"-" and written[1:2] not in (b"+", b"-")
    number = from_fixed(parse_weight(written[is_negative:], "number"))
    return -number if is_negative else number


def from_fixed(number: Fixed) -> Rational:
    digits, places = number
    return simplest(Fraction(digits, 10**places)) if places else digits


def simplest(number: Rational) -> Rational:
    return number.numerator if number.denominator == 1 else number


def whole_making(numbers: Iterable[Rational]) -> tuple[int, int]:
    """The least `factor` and `places` such that factor * 10**places makes every number whole.

    The factor is 1 if all the numbers are decimals.
    """
    factor, places = lcm(*{number.denominator for number in numbers}), 0
    while factor % 2 == 0 or factor % 5 == 0:
        factor //= (2 if factor % 2 == 0 else 1) * (5 if factor % 5 == 0 else 1)
        places += 1
    return factor, places


def fixed(number: Rational, what: str) -> Fixed:
    """For a cost or a term of the objective, which a formula holds as a decimal."""
    if isinstance(number, int):
        return number, 0
    factor, places = whole_making([number])
    if factor != 1:
        raise ValueError(
            f"{what} must be a decimal, and {number} is not: multiply it, and all that is weighed"
            f" against it, by {factor}"
        )
    return int(number * 10**places), places


def plain(number: Rational) -> int | Decimal | Fraction:
    """As the user gets a number back: an int if it is whole, or else a Decimal if it can be one."""
    factor, places = whole_making([number])
    return in_file_units(int(number * 10**places), places) if factor == 1 else number
