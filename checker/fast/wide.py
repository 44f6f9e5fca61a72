"""The limits of `wide`, the integer type in which rows and multipliers are added up.

It has 128 bits, or 64 if the C compiler has no such type. Whatever does not fit goes to `exact`.
"""


def as_wide(value: int) -> int:
    """When compiled, this raises OverflowError if the value does not fit."""
    return value


try:
    as_wide(2**127 - 1)
    BITS = 128
except OverflowError:
    BITS = 64

# Sums and products stay below this in magnitude, so three can be added and the result then checked.
LARGEST_SUM = 1 << (BITS - 3)
SAFE_FACTOR = LARGEST_SUM >> 63  # A value below this may be multiplied by any word.
MOST_WIDE_DIGITS = len(str(LARGEST_SUM)) - 1
# A row is held in words if its norm is below this. Its sum then fits, whatever the values are.
LARGEST_NORM = min(1 << 62, LARGEST_SUM >> 31)
