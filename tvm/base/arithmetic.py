"""A machine's arithmetic, where it differs from Python's.

Python's integers have no size limit, but a machine's wrap around: wrap32(2147483647 + 1) is
-2147483648. Python's integer division rounds down, but a machine's rounds toward zero. And Python
raises an exception where real hardware gives an infinity or NaN ("not a number").
"""

from math import sqrt
from struct import pack, unpack

INFINITY = float("inf")
NAN = float("nan")


def wrap32(value: int) -> int:
    """Wrap an integer around to fit in 32 bits with a sign (two's complement)."""
    if -0x80000000 <= value <= 0x7FFFFFFF:
        return value
    return ((value + 0x80000000) & 0xFFFFFFFF) - 0x80000000


def wrap63(value: int) -> int:
    """Wrap an integer around to fit in 63 bits with a sign, the size of a Paris integer."""
    if -(1 << 62) <= value < 1 << 62:
        return value
    return ((value + (1 << 62)) & ((1 << 63) - 1)) - (1 << 62)


def quotient(dividend: int, divisor: int) -> int:
    """Divide integers, rounding toward zero. Python's `//` rounds down."""
    if (dividend < 0) == (divisor < 0):
        return dividend // divisor
    return -(-dividend // divisor)


def remainder(dividend: int, divisor: int) -> int:
    """Return the remainder with the dividend's sign. Python's `%` gives it the divisor's."""
    return dividend - quotient(dividend, divisor) * divisor


def real_quotient(dividend: float, divisor: float) -> float:
    """Divide reals as IEEE 754 does: dividing by zero gives an infinity or NaN, not an error."""
    if divisor:
        return dividend / divisor
    is_negative_zero = str(divisor).startswith("-")  # a comparison cannot tell -0.0 from 0.0
    return dividend * (-INFINITY if is_negative_zero else INFINITY)


def round_to_single(value: float) -> float:
    """Round to the nearest 32-bit real. A value that is too large becomes an infinity."""
    try:
        return float(unpack("f", pack("f", value))[0])
    except OverflowError:
        return value * INFINITY


def shortest_digits(value: float) -> tuple[str, int]:
    """Return the fewest digits that identify a positive, finite real, and its power of ten.

    For example, 1250.0 is 1.25 times 10 to the 3, so it gives ("125", 3).
    """
    mantissa, _, exponent = repr(value).partition("e")
    whole, _, fraction = mantissa.partition(".")
    digits = (whole + fraction).lstrip("0")
    return digits.rstrip("0"), int(exponent or 0) + len(digits) - len(fraction) - 1


def square_root(value: float) -> float:
    """Return the square root, or NaN for a negative value."""
    return sqrt(value) if value >= 0 else NAN
