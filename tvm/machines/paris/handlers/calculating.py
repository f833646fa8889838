"""Handlers for arithmetic and comparisons.

Many of these instructions differ only in one Python function, so their handlers are made from it.
For example, `integer_operation(operator.add)` returns the handler for ADD.
"""

from __future__ import annotations

import math
import operator

from tvm.base.arithmetic import NAN, quotient, real_quotient, remainder, square_root, wrap32
from tvm.base.errors import join_help
from tvm.base.startup import TYPE_CHECKING
from tvm.machines.paris.profiles import DOUBLE, Profile
from tvm.machines.paris.state import ParisMachine
from tvm.machines.paris.values import DivisionByZero, IllegalOperand, String
from tvm.runtime.strings import same_text

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tvm.runtime.machine import Handler

NUMBERS = (int, float)
ORDERINGS = {"INF": operator.lt, "INFEQ": operator.le, "SUP": operator.gt, "SUPEQ": operator.ge}


# Integers


def integer_operation(compute: Callable[[int, int], int]) -> Handler:
    """Make a handler that replaces the top two ints by `compute(lower, top)`."""

    def handler(machine: ParisMachine, _: None) -> None:
        result = compute(machine.integer(1), machine.integer())
        machine.replace(2, machine.integer_result(result))

    return handler


def division_operands(machine: ParisMachine) -> tuple[int, int]:
    """Read the dividend and the divisor, which must not be 0."""
    dividend, divisor = machine.integer(1), machine.integer()
    if divisor == 0:
        raise DivisionByZero(f"{machine.current_op.mnemonic} divides by 0")
    return dividend, divisor


def div(machine: ParisMachine, _: None) -> None:
    """Divide two ints. EWVM wraps the quotient to 32 bits, though its numbers are doubles."""
    fit = wrap32 if machine.profile.integer_bits == DOUBLE else machine.fit_integer
    result = quotient(*division_operands(machine))
    if result != wrap32(result):
        machine.note_difference(f"DIV gives {result}", str(wrap32(result)))
    machine.replace(2, fit(result))


def mod(machine: ParisMachine, _: None) -> None:
    machine.replace(2, machine.fit_integer(remainder(*division_operands(machine))))


def check(machine: ParisMachine, bounds: tuple[int, int]) -> None:
    """Fail unless the int on top is within the bounds. It stays on the stack."""
    try:
        value = machine.integer()
    except IllegalOperand as error:
        if type(machine.peek()) is float:
            error.help = join_help(error.help, machine.ewvm_goes_on())
        raise
    low, high = bounds
    if not low <= value <= high:
        raise IllegalOperand(f"CHECK finds {value}, which is not from {low} to {high}")


# Reals


def real_operation(compute: Callable[[float, float], float]) -> Handler:
    """Make a handler that replaces the top two reals by `compute(lower, top)`."""

    def handler(machine: ParisMachine, _: None) -> None:
        result = compute(machine.real(1), machine.real())
        machine.replace(2, machine.fit_real(result))

    return handler


def real_function(compute: Callable[[float], float]) -> Handler:
    """Make a handler that replaces the real on top by `compute(top)`."""

    def handler(machine: ParisMachine, _: None) -> None:
        machine.replace(1, machine.fit_real(compute(machine.real())))

    return handler


def nan_unless_finite(function: Callable[[float], float]) -> Callable[[float], float]:
    """Make a trigonometric function give NaN for an infinite angle, where Python's would raise."""
    return lambda angle: function(angle) if math.isfinite(angle) else NAN


PERIODIC = {
    "FCOS": nan_unless_finite(math.cos),
    "FSIN": nan_unless_finite(math.sin),
    "FTAN": nan_unless_finite(math.tan),
}


def itof(machine: ParisMachine, _: None) -> None:
    """Convert an int to a real."""
    machine.replace(1, machine.fit_real(machine.integer()))


def ftoi(machine: ParisMachine, _: None) -> None:
    """Convert a real to an int, by dropping its fraction."""
    value = machine.real()
    if not math.isfinite(value):
        raise IllegalOperand(f"FTOI cannot make an int of {machine.show(value)}")
    machine.replace(1, machine.integer_result(int(value)))


# Logic. 0 is false, and any other number is true.


def not_(machine: ParisMachine, _: None) -> None:
    machine.replace(1, int(machine.integer() == 0))


def logical_operation(combine: Callable[[bool, bool], bool]) -> Handler:
    """Make a handler that combines the truth of the top two numbers, and leaves 1 or 0."""

    def handler(machine: ParisMachine, _: None) -> None:
        left, right = machine.peek(1), machine.peek()
        for value in (left, right):
            if type(value) not in NUMBERS:
                raise machine.wrong_type(value, "a number")
        machine.replace(2, int(combine(left != 0, right != 0)))

    return handler


# Comparisons


def equal(machine: ParisMachine, _: None) -> None:
    """Replace the top two values by 1 if they are equal, and by 0 if not.

    The profiles differ on two strings, and on values of two different types.
    """
    left, right = machine.peek(1), machine.peek()
    profile = machine.profile
    if type(left) is String and type(right) is String:
        if left.number == right.number:  # they have the same address
            same = True
        elif profile.strings_equal_by_content and same_text(left.text, right.text):
            machine.note_difference("EQUAL compares strings by content", "by address")
            same = True
        else:
            same = False
    elif type(left) is type(right):
        same = left == right
    elif profile.equal_on_two_types == "fault":
        types = f"{machine.type_name(left)} and {machine.type_name(right)}"
        help = machine.hint(lambda other: other.equal_on_two_types != "fault")
        raise IllegalOperand(f"EQUAL needs two values of one type, not {types}", help)
    else:
        same = type(left) in NUMBERS and type(right) in NUMBERS and left == right
        if same and profile.equal_on_two_types != "value":
            machine.note_difference("an int never equals a real", "they are compared by value")
            same = False
    machine.replace(2, int(same))


def can_order(profile: Profile, left: Any, right: Any) -> bool:
    """Whether a profile lets INF, INFEQ, SUP and SUPEQ compare these values."""
    if profile.integer_bits == DOUBLE:
        return _is_whole_number(left) and _is_whole_number(right)
    type_name = ParisMachine.type_names.get(type(left))
    return type(left) is type(right) and type_name in profile.ordered_types


def _is_whole_number(value: Any) -> bool:
    return type(value) is int or (type(value) is float and value.is_integer())


def _cannot_order(machine: ParisMachine, left: Any, right: Any) -> IllegalOperand:
    """Make the error for two values that `can_order` refuses."""
    mnemonic = machine.current_op.mnemonic
    help = ""
    if type(left) in NUMBERS and type(right) in NUMBERS:
        help = f"F{mnemonic} compares reals"
        if type(left) is not type(right) and not machine.profile.reals_take_integers:
            help = f"convert the int with ITOF, then use F{mnemonic}"
    help = join_help(help, machine.hint(lambda other: can_order(other, left, right)))
    types = f"{machine.type_name(left)} with {machine.type_name(right)}"
    return IllegalOperand(f"{mnemonic} cannot compare {types}", help)


def ordering(compare: Callable[[Any, Any], bool]) -> Handler:
    """Make the handler for INF, INFEQ, SUP or SUPEQ, which leaves `compare(lower, top)`."""

    def handler(machine: ParisMachine, _: None) -> None:
        left, right = machine.peek(1), machine.peek()
        are_ints = type(left) is int and type(right) is int  # the usual case, tested without a call
        if not are_ints and not can_order(machine.profile, left, right):
            raise _cannot_order(machine, left, right)
        if type(left) is String:
            left, right = str(left), str(right)
        machine.replace(2, int(compare(left, right)))

    return handler


def real_ordering(compare: Callable[[float, float], bool]) -> Handler:
    """Make the handler for FINF, FINFEQ, FSUP or FSUPEQ, which leaves `compare(lower, top)`."""

    def handler(machine: ParisMachine, _: None) -> None:
        machine.replace(2, int(compare(machine.real(1), machine.real())))

    return handler


HANDLERS: dict[str, Handler] = {
    "ADD": integer_operation(operator.add),
    "SUB": integer_operation(operator.sub),
    "MUL": integer_operation(operator.mul),
    "DIV": div,
    "MOD": mod,
    "NOT": not_,
    "AND": logical_operation(operator.and_),
    "OR": logical_operation(operator.or_),
    "CHECK": check,
    "EQUAL": equal,
    **{name: ordering(compare) for name, compare in ORDERINGS.items()},
    **{"F" + name: real_ordering(compare) for name, compare in ORDERINGS.items()},
    "FADD": real_operation(operator.add),
    "FSUB": real_operation(operator.sub),
    "FMUL": real_operation(operator.mul),
    "FDIV": real_operation(real_quotient),
    **{name: real_function(function) for name, function in PERIODIC.items()},
    "FSQRT": real_function(square_root),
    "ITOF": itof,
    "FTOI": ftoi,
}
