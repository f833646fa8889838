"""Machine arithmetic, where it differs from Python's."""

from math import sqrt
from struct import pack, unpack

INFINITY = float("inf")
NAN = float("nan")


def wrap32(value: int) -> int:
    if -0x80000000 <= value <= 0x7FFFFFFF:
        return value
    return (value + 0x80000000 & 0xFFFFFFFF) - 0x80000000


def wrap63(value: int) -> int:
    if -(1 << 62) <= value < 1 << 62:
        return value
    return (value + (1 << 62) & (1 << 63) - 1) - (1 << 62)


def quotient(dividend: int, divisor: int) -> int:
    """Division that rounds toward zero; Python's rounds down."""
    if (dividend < 0) == (divisor < 0):
        return dividend // divisor
    return -(-dividend // divisor)


def remainder(dividend: int, divisor: int) -> int:
    """The remainder with the dividend's sign; Python's has the divisor's."""
    return dividend - quotient(dividend, divisor) * divisor


def real_quotient(dividend: float, divisor: float) -> float:
    """IEEE division: by zero it gives an infinity or NaN, where Python raises."""
    if divisor:
        return dividend / divisor
    return dividend * (-INFINITY if str(divisor).startswith("-") else INFINITY)


def round_to_single(value: float) -> float:
    """The nearest 32-bit real."""
    try:
        return float(unpack("f", pack("f", value))[0])
    except OverflowError:
        return value * INFINITY


def shortest_digits(value: float) -> tuple[str, int]:
    """The fewest digits d.ddd and the exponent that read back as the positive, finite `value`."""
    mantissa, _, exponent = repr(value).partition("e")
    whole, _, fraction = mantissa.partition(".")
    digits = (whole + fraction).lstrip("0")
    return digits.rstrip("0"), int(exponent or 0) + len(digits) - len(fraction) - 1


def square_root(value: float) -> float:
    return sqrt(value) if value >= 0 else NAN
