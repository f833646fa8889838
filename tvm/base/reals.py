"""Reals as text. Java's way of printing them is the T machine's, and that of every listing."""

from tvm.base.arithmetic import INFINITY, shortest_digits

DECIMAL_REAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
LONGEST_REAL = 50  # characters, in any machine's notation


def java_real(value: float) -> str:
    """Java 21's `Double.toString`."""
    size = abs(value)
    if 1e-3 <= size < 1e7 or size == 0:
        return repr(value)
    if value != value:
        return "NaN"
    sign = "-" if value < 0 else ""
    if size == INFINITY:
        return f"{sign}Infinity"
    digits, exponent = shortest_digits(size)
    if len(digits) == 1:
        # Java prints two digits at least, and picks the closest pair: 4.9E-324, not 5.0E-324.
        mantissa, _, power = f"{size:.1e}".partition("e")
        return f"{sign}{mantissa}E{int(power)}"
    return f"{sign}{digits[0]}.{digits[1:]}E{exponent}"
