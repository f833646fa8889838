"""32-bit integer instructions as Java and C compilers run them: they wrap, and truncate."""

from tvm.base.arithmetic import quotient, remainder, wrap32
from tvm.base.errors import Fault


def negate(value: int) -> int:
    return wrap32(-value)


def divide(left: int, right: int) -> int:
    check_divisor(right)
    return wrap32(quotient(left, right))


def modulo(left: int, right: int) -> int:
    check_divisor(right)
    return remainder(left, right)


def check_divisor(divisor: float) -> None:
    if divisor == 0:
        raise Fault("division by 0")
