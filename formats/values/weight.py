"""Exact weights: integers of any size, and HARD, which is greater than all of them."""

from enum import Enum

from formats.quick_typing import EXACT_HINTS, TYPE_CHECKING, Final, TypeAlias

if TYPE_CHECKING or EXACT_HINTS:
    from decimal import Decimal
else:  # `decimal` is slow to load, and most formulas have only whole weights.
    Decimal = object


class Hard(Enum):
    """The type of HARD, the weight of a hard clause. It adds and compares like infinity."""

    HARD = "h"
    __hash__ = object.__hash__  # That of Enum runs in Python, which is slow for a million weights.

    def __add__(self, other: "Weight") -> "Hard":
        return self

    __radd__ = __add__

    def __lt__(self, other: "Weight") -> bool:
        return False

    def __le__(self, other: "Weight") -> bool:
        return other is self

    def __gt__(self, other: "Weight") -> bool:
        return other is not self

    def __ge__(self, other: "Weight") -> bool:
        return True

    def __str__(self) -> str:
        return "hard"


HARD: Final = Hard.HARD
Weight: TypeAlias = int | Hard
Cost: TypeAlias = int | Decimal


def in_file_units(weight: int, decimals: int) -> Cost:
    """Undoes the scaling by 10**decimals that made a file's weights integers."""
    while decimals and weight % 10 == 0:
        weight, decimals = weight // 10, decimals - 1
    if not decimals:
        return weight
    import decimal

    return decimal.Decimal(f"{weight}e-{decimals}")


def cost_text(cost: Cost | None) -> str:
    """Plain digits, never an exponent. No cost at all is `inf`."""
    if cost is None:
        return "inf"
    return str(cost) if isinstance(cost, int) else format(cost, "f")
