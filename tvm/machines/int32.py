"""32-bit integer instructions as Java and C compilers run them: they wrap, and truncate."""

from tvm.base.arithmetic import quotient, remainder, wrap32
from tvm.base.errors import Fault

# Most results are small, and the range tests below spare them a call to wrap32.


def negate(value: int) -> int:
    return wrap32(-value)


def add(left: int, right: int) -> int:
    result = left + right
    return result if -0x3FFFFFFF < result < 0x3FFFFFFF else wrap32(result)


def subtract(left: int, right: int) -> int:
    result = left - right
    return result if -0x3FFFFFFF < result < 0x3FFFFFFF else wrap32(result)


def multiply(left: int, right: int) -> int:
    result = left * right
    return result if -0x3FFFFFFF < result < 0x3FFFFFFF else wrap32(result)


def divide(left: int, right: int) -> int:
    check_divisor(right)
    return wrap32(quotient(left, right))


def modulo(left: int, right: int) -> int:
    check_divisor(right)
    return remainder(left, right)


def check_divisor(divisor: float) -> None:
    if divisor == 0:
        raise Fault("division by 0")
