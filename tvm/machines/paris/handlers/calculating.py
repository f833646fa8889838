"""Handlers for arithmetic and comparison."""

from __future__ import annotations

import math
import operator

from tvm.base.arithmetic import NAN, quotient, real_quotient, remainder, square_root, wrap32
from tvm.machines.paris.profiles import DOUBLE, Profile
from tvm.machines.paris.state import ParisMachine
from tvm.machines.paris.values import DivisionByZero, IllegalOperand, String
from tvm.runtime.strings import same_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tvm.runtime.machine import Handler

NUMBERS = (int, float)
ORDERINGS = {"INF": operator.lt, "INFEQ": operator.le, "SUP": operator.gt, "SUPEQ": operator.ge}


def integers(compute: Callable[[int, int], int]) -> Handler:
    def handler(machine: ParisMachine, _: None) -> None:
        machine.replace(2, machine.whole(compute(machine.integer(1), machine.integer())))

    return handler


def reals(compute: Callable[[float, float], float]) -> Handler:
    def handler(machine: ParisMachine, _: None) -> None:
        machine.replace(2, machine.fit_real(compute(machine.real(1), machine.real())))

    return handler


def real_function(compute: Callable[[float], float]) -> Handler:
    return lambda machine, _: machine.replace(1, machine.fit_real(compute(machine.real())))


def periodic(function: Callable[[float], float]) -> Callable[[float], float]:
    return lambda angle: function(angle) if math.isfinite(angle) else NAN


PERIODIC = {"FCOS": periodic(math.cos), "FSIN": periodic(math.sin), "FTAN": periodic(math.tan)}


def dividing(machine: ParisMachine) -> tuple[int, int]:
    dividend, divisor = machine.integer(1), machine.integer()
    if divisor == 0:
        raise DivisionByZero(f"{machine.current_op.mnemonic} divides by 0")
    return dividend, divisor


def div(machine: ParisMachine, _: None) -> None:
    fit = wrap32 if machine.profile.integer_bits == DOUBLE else machine.fit_integer
    result = quotient(*dividing(machine))
    if result != wrap32(result):
        machine.note_difference(f"DIV gives {result}", str(wrap32(result)))
    machine.replace(2, fit(result))


def ftoi(machine: ParisMachine, _: None) -> None:
    value = machine.real()
    if not math.isfinite(value):
        raise IllegalOperand(f"FTOI cannot make an int of {machine.show(value)}")
    machine.replace(1, machine.whole(int(value)))


def check(machine: ParisMachine, bounds: tuple[int, int]) -> None:
    value, (low, high) = machine.integer(), bounds
    if not low <= value <= high:
        raise IllegalOperand(f"CHECK finds {value}, which is not from {low} to {high}")


def logical(combine: Callable[[bool, bool], bool]) -> Handler:
    def handler(machine: ParisMachine, _: None) -> None:
        values = machine.peek(1), machine.peek()
        for value in values:
            if type(value) not in NUMBERS:
                raise machine.wrong_type(value, "a number")
        machine.replace(2, int(combine(values[0] != 0, values[1] != 0)))

    return handler


def equal(machine: ParisMachine, _: None) -> None:
    left, right = machine.peek(1), machine.peek()
    rule = machine.profile.equal_on_two_types
    if type(left) is String and type(right) is String:
        same = left.number == right.number
        if (
            not same
            and machine.profile.strings_equal_by_content
            and same_text(left.text, right.text)
        ):
            machine.note_difference("EQUAL compares strings by content", "by address")
            same = True
    elif type(left) is type(right):
        same = left == right
    elif rule == "fault":
        types = f"{machine.type_name(left)} and {machine.type_name(right)}"
        help = machine.hint(lambda other: other.equal_on_two_types != "fault")
        raise IllegalOperand(f"EQUAL needs two values of one type, not {types}", help)
    else:
        same = type(left) in NUMBERS and type(right) in NUMBERS and left == right
        if same and rule != "value":
            machine.note_difference("an int never equals a real", "they are compared by value")
            same = False
    machine.replace(2, int(same))


def can_order(profile: Profile, left: Any, right: Any) -> bool:
    if profile.integer_bits == DOUBLE:
        return all(type(v) is int or (type(v) is float and v.is_integer()) for v in (left, right))
    name = {int: "int", float: "real", String: "string"}.get(type(left))
    return type(left) is type(right) and name in profile.ordered_types


def ordering(compare: Callable[[Any, Any], bool]) -> Handler:
    def handler(machine: ParisMachine, _: None) -> None:
        left, right = machine.peek(1), machine.peek()
        if not (type(left) is type(right) is int or can_order(machine.profile, left, right)):
            mnemonic = machine.current_op.mnemonic
            help = machine.hint(lambda other: can_order(other, left, right))
            types = " with ".join(map(machine.type_name, (left, right)))
            if not help and float in (type(left), type(right)):
                help = f"F{mnemonic} compares reals"
            raise IllegalOperand(f"{mnemonic} cannot compare {types}", help)
        if type(left) is String:
            left, right = str(left), str(right)
        machine.replace(2, int(compare(left, right)))

    return handler


def real_ordering(compare: Callable[[float, float], bool]) -> Handler:
    return lambda machine, _: machine.replace(2, int(compare(machine.real(1), machine.real())))


HANDLERS: dict[str, Handler] = {
    "ADD": integers(operator.add),
    "SUB": integers(operator.sub),
    "MUL": integers(operator.mul),
    "DIV": div,
    "MOD": lambda m, _: m.replace(2, m.fit_integer(remainder(*dividing(m)))),
    "NOT": lambda m, _: m.replace(1, int(m.integer() == 0)),
    "AND": logical(operator.and_),
    "OR": logical(operator.or_),
    "CHECK": check,
    "EQUAL": equal,
    **{name: ordering(compare) for name, compare in ORDERINGS.items()},
    **{"F" + name: real_ordering(compare) for name, compare in ORDERINGS.items()},
    "FADD": reals(operator.add),
    "FSUB": reals(operator.sub),
    "FMUL": reals(operator.mul),
    "FDIV": reals(real_quotient),
    **{name: real_function(function) for name, function in PERIODIC.items()},
    "FSQRT": real_function(square_root),
    "ITOF": lambda m, _: m.replace(1, m.fit_real(m.integer())),
    "FTOI": ftoi,
}
