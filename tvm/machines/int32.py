"""32-bit integer instructions as Java and C compilers run them: they wrap, and truncate."""

from tvm.arithmetic import quotient, remainder, wrap32
from tvm.errors import Fault


def negate(value: int) -> int:
    return wrap32(-value)


def add(left: int, right: int) -> int:
    return wrap32(left + right)


def subtract(left: int, right: int) -> int:
    return wrap32(left - right)


def multiply(left: int, right: int) -> int:
    return wrap32(left * right)


def divide(left: int, right: int) -> int:
    check_divisor(right)
    return wrap32(quotient(left, right))


def modulo(left: int, right: int) -> int:
    check_divisor(right)
    return remainder(left, right)


def check_divisor(divisor: float) -> None:
    if divisor == 0:
        raise Fault("division by 0")
