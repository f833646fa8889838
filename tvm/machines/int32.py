"""Negation and division of 32-bit integers, as Java and C compilers do them.

Python's integers never overflow, and its division rounds down: -9 // 4 is -3. Here a result wraps
around to fit in 32 bits, and division rounds toward zero: divide(-9, 4) is -2.
"""

from tvm.base.arithmetic import quotient, remainder, wrap32
from tvm.base.errors import Fault


def negate(value: int) -> int:
    """Return -value. The smallest integer has no opposite in 32 bits, so it stays as it is."""
    return wrap32(-value)


def divide(left: int, right: int) -> int:
    """Divide, rounding toward zero."""
    check_divisor(right)
    return wrap32(quotient(left, right))


def modulo(left: int, right: int) -> int:
    """Return the remainder of `divide`, which has the sign of `left`."""
    check_divisor(right)
    return remainder(left, right)


def check_divisor(divisor: float) -> None:
    """Raise the run-time error for a division by zero, if this is one."""
    if divisor == 0:
        raise Fault("division by 0")
