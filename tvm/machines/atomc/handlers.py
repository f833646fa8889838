"""What each AtomC instruction does."""

from __future__ import annotations

import operator
from math import isfinite

from tvm.base.arithmetic import real_quotient, wrap32
from tvm.base.errors import Fault
from tvm.machines import int32
from tvm.machines.atomc.state import AtomcMachine
from tvm.machines.atomc.values import GlobalAddress, ReturnAddress, SavedFp, StackAddress, real_text
from tvm.machines.number_input import read_integer, read_real
from tvm.machines.typed import binary, jump_if, printer, push, unary, wrapping
from tvm.runtime.machine import halt, jump, nothing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tvm.runtime.machine import Handler

COMPARISONS = {
    "LESS": operator.lt,
    "LESSEQ": operator.le,
    "GT": operator.gt,
    "GREATEREQ": operator.ge,
    "EQUAL": operator.eq,
    "NOTEQ": operator.ne,
}


def test(kind: type, predicate: Callable[[Any, Any], object]) -> Handler:
    return binary(kind, lambda left, right: 1 if predicate(left, right) else 0)


def truncate(value: float) -> int:
    if not isfinite(value):
        raise Fault(f"CONV.f.i cannot make an int of {value}")
    return wrap32(int(value))


def reader(read: Callable[..., object]) -> Handler:
    def handler(machine: AtomcMachine, _: None) -> None:
        machine.need_room(1)
        push(machine, read(machine.console))

    return handler


# Variables. `kind` is the type that the instruction's suffix asks for, or None without a suffix.


def top_value(machine: AtomcMachine, kind: type | None) -> Any:
    if kind is None and machine.stack and machine.stack[-1] is not None:
        return machine.stack[-1]
    return machine.top(kind or int)


def read_global(machine: AtomcMachine, kind: type, address: int) -> Any:
    value = machine.globals[address]
    if value is None:
        return kind(0)
    if type(value) is not kind:
        where = f"in {machine.program.pool[address]}"
        raise machine.type_fault(value, machine.type_names[kind], where)
    return value


def stack_index(machine: AtomcMachine, index: int, height: int) -> int:
    if not 0 <= index < height:
        raise Fault(
            f"{machine.current_op.mnemonic} reaches FP[{index - machine.fp}], outside the stack",
            "ENTER n makes the locals FP[1] to FP[n]; the last argument is FP[-2]",
        )
    return index


def read_stack(machine: AtomcMachine, kind: type | None, index: int, height: int) -> Any:
    value = machine.stack[stack_index(machine, index, height)]
    if value is None or (kind and type(value) is not kind):
        where = f"at FP[{index - machine.fp}]"
        raise machine.type_fault(value, machine.type_names[kind or int], where)
    return value


def address_at(machine: AtomcMachine, depth: int) -> int:
    if len(machine.stack) <= depth or machine.type_name(machine.stack[-1 - depth]) != "address":
        raise machine.operand_fault()
    address: int = machine.stack[-1 - depth]
    return address


def variable_handlers(suffix: str, kind: type | None) -> dict[str, Handler]:
    def drop(machine: AtomcMachine, _: None) -> None:
        if kind:
            machine.top(kind)
        machine.need(1)
        machine.stack.pop()

    def peek(machine: AtomcMachine, address: int) -> None:
        machine.globals[address] = top_value(machine, kind)

    def pop(machine: AtomcMachine, address: int) -> None:
        peek(machine, address)
        machine.stack.pop()

    def fpload(machine: AtomcMachine, offset: int) -> None:
        push(machine, read_stack(machine, kind, machine.fp + offset, len(machine.stack)))

    def fpstore(machine: AtomcMachine, offset: int) -> None:
        top_value(machine, kind)
        index = stack_index(machine, machine.fp + offset, len(machine.stack) - 1)
        machine.stack[index] = machine.stack.pop()

    return {
        f"DUP{suffix}": lambda machine, _: push(machine, top_value(machine, kind)),
        f"DROP{suffix}": drop,
        f"PEEK{suffix}": peek,
        f"POP{suffix}": pop,
        f"STORE{suffix}": pop,
        f"ADDR{suffix}": lambda machine, address: push(machine, GlobalAddress(address)),
        f"FPADDR{suffix}": lambda machine, offset: push(machine, StackAddress(machine.fp + offset)),
        f"FPLOAD{suffix}": fpload,
        f"FPSTORE{suffix}": fpstore,
        f"AND{suffix}": test(kind or int, lambda left, right: left and right),
        f"OR{suffix}": test(kind or int, lambda left, right: left or right),
        f"NOT{suffix}": unary(kind or int, lambda value: 0 if value else 1),
        f"BITAND{suffix}": binary(int, operator.and_),
        f"BITOR{suffix}": binary(int, operator.or_),
    }


def typed_handlers(suffix: str, kind: type) -> dict[str, Handler]:
    def load_at(machine: AtomcMachine, _: None) -> None:
        address = address_at(machine, 0)
        if type(address) is GlobalAddress:
            machine.stack[-1] = read_global(machine, kind, address)
        else:
            machine.stack[-1] = read_stack(machine, kind, address, len(machine.stack) - 1)

    def store_at(machine: AtomcMachine, _: None) -> None:
        address, value = address_at(machine, 1), machine.top(kind)
        if type(address) is GlobalAddress:
            machine.globals[address] = value
        else:
            machine.stack[stack_index(machine, address, len(machine.stack) - 2)] = value
        machine.stack[-2] = value
        machine.stack.pop()

    return {
        **variable_handlers(suffix, kind),
        **{name + suffix: test(kind, compare) for name, compare in COMPARISONS.items()},
        f"PUSH{suffix}": push,
        f"LOAD{suffix}": lambda machine, address: push(
            machine, read_global(machine, kind, address)
        ),
        f"LOAD{suffix}/0": load_at,
        f"STORE{suffix}/0": store_at,
    }


# Calls. A frame is: arguments, the return address, the caller's FP (FP points here), locals.


def call(machine: AtomcMachine, target: int) -> None:
    machine.need_room(1)
    machine.push_call()
    machine.stack.append(ReturnAddress(machine.pc))
    machine.pc = target


def enter(machine: AtomcMachine, local_count: int) -> None:
    machine.need_room(1 + local_count)
    machine.stack.append(SavedFp(machine.fp))
    machine.fp = len(machine.stack) - 1
    machine.stack.extend([None] * local_count)


def ret(machine: AtomcMachine, argument_count: int) -> None:
    if machine.return_addresses and len(machine.stack) == machine.fp + 1:
        raise Fault("RET has no result to return", "a function with no result ends in RET_VOID")
    result = top_value(machine, None)
    ret_void(machine, argument_count)
    machine.stack.append(result)


def ret_void(machine: AtomcMachine, argument_count: int) -> None:
    mnemonic, fp = machine.current_op.mnemonic, machine.fp
    if not machine.return_addresses:
        raise Fault(
            f"{mnemonic} has no call to return from", "does a HALT come before the function?"
        )
    links = machine.stack[fp - 1 : fp + 1] if fp else []
    expected = [machine.return_addresses[-1], machine.saved_fps[-1]]
    if links != expected or [*map(type, links)] != [ReturnAddress, SavedFp]:
        raise Fault(
            f"{mnemonic} finds no frame at FP: it is missing or overwritten",
            "a function starts with ENTER, and must leave FP[0] and FP[-1] alone",
        )
    if argument_count >= fp:
        raise Fault(
            f"{mnemonic} {argument_count} drops more arguments than the {fp - 1} on the stack"
        )
    del machine.stack[fp - 1 - argument_count :]
    machine.fp = machine.saved_fps.pop()
    machine.pc = machine.return_addresses.pop()


HANDLERS: dict[str, Handler] = {
    **variable_handlers("", None),
    **typed_handlers(".i", int),
    **typed_handlers(".f", float),
    "ADD.i": wrapping(operator.add),
    "SUB.i": wrapping(operator.sub),
    "MUL.i": wrapping(operator.mul),
    "DIV.i": binary(int, int32.divide),
    "NEG.i": unary(int, int32.negate),
    "ADD.f": binary(float, operator.add),
    "SUB.f": binary(float, operator.sub),
    "MUL.f": binary(float, operator.mul),
    "DIV.f": binary(float, real_quotient),
    "NEG.f": unary(float, operator.neg),
    "CONV.i.f": unary(int, float),
    "CONV.f.i": unary(float, truncate),
    "SHOW.i": printer(int, str),
    "SHOW.f": printer(float, real_text),
    "JMP": jump,
    "JT": jump_if(int, True),
    "JF": jump_if(int, False),
    "CALL": call,
    "ENTER": enter,
    "RET": ret,
    "RET_VOID": ret_void,
    "NOP": nothing,
    "HALT": halt,
    "CALL_EXT show_i": printer(int, str),
    "CALL_EXT show_f": printer(float, real_text),
    "CALL_EXT put_i": printer(int, "=> {}".format),
    "CALL_EXT put_d": printer(float, lambda value: f"=> {real_text(value)}"),
    "CALL_EXT get_i": reader(read_integer),
    "CALL_EXT get_d": reader(read_real),
}
