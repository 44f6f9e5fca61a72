"""Parses and checks the numbers in formula files.

Each ValueError's message is meant for the user.
"""

from formats import limits
from formats.errors import excerpt
from formats.quick_typing import TypeAlias

# (digits, places) stands for digits / 10**places, with the fewest places that will do.
Fixed: TypeAlias = tuple[int, int]
# The compiled scanners return this for a token that is not an integer of up to 18 digits.
NOT_SMALL = 1 << 62
SIGNS = b"+", b"-"


def is_integer(text: bytes) -> bool:
    """Whether the text is ASCII digits, with or without a sign."""
    return text.isdigit() or (text[:1] in SIGNS and text[1:].isdigit())


def decimal_parts(text: bytes) -> tuple[bytes, bytes, bytes] | None:
    """The digits before and after the point, and the exponent, if the text is a decimal.

    `-1.50e+3` gives `1`, `50` and `+3`. Any of the three may be empty, but not both of the first.
    """
    unsigned = text[1:] if text[:1] in SIGNS else text
    mantissa, letter, exponent = unsigned.lower().partition(b"e")
    whole, _, fraction = mantissa.partition(b".")
    if (whole + fraction).isdigit() and (not letter or is_integer(exponent)):
        return whole, fraction, exponent
    return None


def parse_integer(text: bytes, what: str) -> int:
    if not is_integer(text):
        raise ValueError(f"expected {what}, found {described(text)}")
    if len(text) > limits.WEIGHT_DIGITS:
        raise _too_long(text)
    return int(text)


def parse_weight(text: bytes, what: str = "weight") -> Fixed:
    """Parses a non-negative decimal exactly. `what` names it in error messages."""
    if len(text) <= limits.WEIGHT_DIGITS and text.isdigit():
        return int(text), 0
    parts = decimal_parts(text)
    if parts is None:
        raise ValueError(f"expected a {what}, found {described(text)}")
    whole, fraction, exponent = parts
    padded = (whole + fraction).lstrip(b"0")
    digits = padded.rstrip(b"0")
    if not digits:
        return 0, 0
    if text[:1] == b"-":
        raise ValueError(f"the {what} {excerpt(text)} is negative")
    if len(exponent) > limits.WEIGHT_DIGITS:
        raise _too_long(text)
    shift = int(exponent or 0) - len(fraction) + len(padded) - len(digits)
    if max(len(digits), len(digits) + shift, -shift) > limits.WEIGHT_DIGITS:
        raise _too_long(text)
    return (int(digits) * 10**shift, 0) if shift >= 0 else (int(digits), -shift)


def reaches(weight: Fixed, top: Fixed) -> bool:
    """Whether `weight` is at least `top`."""
    return bool(weight[0] * 10 ** top[1] >= top[0] * 10 ** weight[1])


def check_variable(variable: int) -> None:
    if variable < 1:
        raise ValueError(f"variables are numbered from 1, so there is no variable {variable}")
    if variable > limits.VARIABLE_INDEX:
        raise ValueError(f"variable {variable} is above the limit of {limits.VARIABLE_INDEX}")


def check_value(value: int) -> None:
    if abs(value) > limits.VALUE_MAGNITUDE:
        raise ValueError(f"the value {value} is beyond the limit of {limits.VALUE_MAGNITUDE}")


def check_range(low: int, high: int) -> None:
    if low > high:
        raise ValueError(f"the range {low}..{high} is empty")
    if high - low >= limits.RANGE_SIZE:
        cause = f"the range {low}..{high} has more values than the limit of {limits.RANGE_SIZE}"
        raise ValueError(cause)
    check_value(low)
    check_value(high)


def described(token: bytes) -> str:
    """Quotes an unexpected token for an error message, with a hint if the fault is hard to see."""
    quoted = excerpt(token)
    if b"\0" in token:
        return f"{quoted}: this is binary data, not text"
    if not token.isascii():
        return f"{quoted}: only comments may hold characters outside ASCII"
    if b"," in token or b";" in token:
        return f"{quoted}: separate numbers by spaces, and write decimals with a point"
    return quoted


def _too_long(text: bytes) -> ValueError:
    return ValueError(f"{excerpt(text)} has more digits than the limit of {limits.WEIGHT_DIGITS}")
