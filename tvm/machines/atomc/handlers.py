"""What each AtomC instruction does in the interpreter.

A handler is a function that executes one instruction. It is given the machine and the instruction's
operand, or None if there is none. It checks everything before it changes anything, so that an error
leaves the state as it was. `HANDLERS`, at the end, gives the handler for each instruction.

Most instructions have a form for each type, such as `FPLOAD.i` and `FPLOAD.f`. So their handlers
are made once for each suffix. In this file, `kind` is the Python type that the suffix asks for: int
or float. It is None for a form with no suffix.
"""

from __future__ import annotations

import operator
from math import isfinite

from tvm.base.arithmetic import real_quotient, wrap32
from tvm.base.errors import Fault
from tvm.base.startup import TYPE_CHECKING
from tvm.machines import int32
from tvm.machines.atomc.state import AtomcMachine
from tvm.machines.atomc.values import GlobalAddress, ReturnAddress, SavedFp, StackAddress, real_text
from tvm.machines.number_input import read_integer, read_real
from tvm.machines.typed import binary, jump_if, printer, push, unary, wrapping
from tvm.runtime.machine import halt, jump, nothing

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


def condition(kind: type, predicate: Callable[[Any, Any], object]) -> Handler:
    """Make a handler that replaces the top two values by 1 if `predicate` holds, and else by 0."""
    return binary(kind, lambda left, right: 1 if predicate(left, right) else 0)


def truncate(value: float) -> int:
    """Convert a real to an int, by dropping its fraction and wrapping to 32 bits."""
    if not isfinite(value):
        raise Fault(f"CONV.f.i cannot make an int of {value}")
    return wrap32(int(value))


def reader(read: Callable[..., object]) -> Handler:
    """Make a handler that reads a number from the input with `read`, and pushes it."""

    def handler(machine: AtomcMachine, _: None) -> None:
        machine.need_room(1)  # first, so that a full stack uses up no input
        push(machine, read(machine.console))

    return handler


# Reading cells. `height` is the stack's height once the instruction has popped its operands.


def top_value(machine: AtomcMachine, kind: type | None) -> Any:
    """Read the top of the stack, without popping it. With no `kind`, it only has to be set."""
    if kind is not None:
        return machine.top(kind)
    if not machine.stack or machine.stack[-1] is None:
        raise machine.operand_fault()
    return machine.stack[-1]


def read_global(machine: AtomcMachine, kind: type, address: int) -> Any:
    """Read a global, which must be of this kind. One that was never set is zero of either kind."""
    value = machine.globals[address]
    if value is None:
        return kind(0)
    if type(value) is not kind:
        where = f"in {machine.program.pool[address]}"
        raise machine.variable_fault(value, machine.type_names[kind], where, None)
    return value


def checked_index(machine: AtomcMachine, index: int, height: int) -> int:
    """Return the index of a stack cell. Fail if it is outside the stack."""
    if not 0 <= index < height:
        from tvm.machines.atomc.error_help import outside_the_stack_help

        raise Fault(
            f"{machine.current_op.mnemonic} reaches FP[{index - machine.fp}], outside the stack",
            outside_the_stack_help(machine.error_site(), index, machine.fp),
        )
    return index


def read_stack(machine: AtomcMachine, kind: type | None, index: int, height: int) -> Any:
    """Read a stack cell. It must be set, and be of this kind if one is given."""
    value = machine.stack[checked_index(machine, index, height)]
    has_wrong_type = kind is not None and type(value) is not kind
    if value is None or has_wrong_type:
        offset, wanted = index - machine.fp, machine.type_names[kind or int]
        raise machine.variable_fault(value, wanted, f"at FP[{offset}]", offset)
    return value


def address_at(machine: AtomcMachine, depth: int) -> int:
    """Read an operand that must be an address. `depth` is 0 for the top of the stack."""
    if len(machine.stack) <= depth or machine.type_name(machine.stack[-1 - depth]) != "address":
        raise machine.operand_fault()
    address: int = machine.stack[-1 - depth]
    return address


# Instructions with a suffix


def push_global_address(machine: AtomcMachine, address: int) -> None:
    push(machine, GlobalAddress(address))


def push_local_address(machine: AtomcMachine, offset: int) -> None:
    push(machine, StackAddress(machine.fp + offset))


def optional_suffix_handlers(suffix: str, kind: type | None) -> dict[str, Handler]:
    """Make the handlers, for one suffix, of the instructions that may also be written with none.

    The result has a few names that the table lacks, such as BITAND.f. Those are never looked up.
    """

    def dup(machine: AtomcMachine, _: None) -> None:
        push(machine, top_value(machine, kind))

    def drop(machine: AtomcMachine, _: None) -> None:
        if kind is not None:
            machine.top(kind)  # only to check its type
        machine.need(1)
        machine.stack.pop()

    def copy_to_global(machine: AtomcMachine, address: int) -> None:
        machine.globals[address] = top_value(machine, kind)

    def store_global(machine: AtomcMachine, address: int) -> None:
        copy_to_global(machine, address)
        machine.stack.pop()

    def load_local(machine: AtomcMachine, offset: int) -> None:
        push(machine, read_stack(machine, kind, machine.fp + offset, len(machine.stack)))

    def store_local(machine: AtomcMachine, offset: int) -> None:
        top_value(machine, kind)  # only to check it
        index = checked_index(machine, machine.fp + offset, len(machine.stack) - 1)
        machine.stack[index] = machine.stack.pop()

    logic_kind = int if kind is None else kind
    return {
        f"DUP{suffix}": dup,
        f"DROP{suffix}": drop,
        f"PEEK{suffix}": copy_to_global,
        f"POP{suffix}": store_global,
        f"STORE{suffix}": store_global,
        f"ADDR{suffix}": push_global_address,
        f"FPADDR{suffix}": push_local_address,
        f"FPLOAD{suffix}": load_local,
        f"FPSTORE{suffix}": store_local,
        f"AND{suffix}": condition(logic_kind, lambda left, right: left and right),
        f"OR{suffix}": condition(logic_kind, lambda left, right: left or right),
        f"NOT{suffix}": unary(logic_kind, lambda value: 0 if value else 1),
        f"BITAND{suffix}": binary(int, operator.and_),
        f"BITOR{suffix}": binary(int, operator.or_),
    }


def required_suffix_handlers(suffix: str, kind: type) -> dict[str, Handler]:
    """Make the handlers, for one suffix, of the comparisons, loads and stores that need one."""

    def load_global(machine: AtomcMachine, address: int) -> None:
        push(machine, read_global(machine, kind, address))

    def load_indirect(machine: AtomcMachine, _: None) -> None:
        """Replace an address by the value that it points at."""
        address = address_at(machine, 0)
        if type(address) is GlobalAddress:
            machine.stack[-1] = read_global(machine, kind, address)
        else:
            machine.stack[-1] = read_stack(machine, kind, address, len(machine.stack) - 1)

    def store_indirect(machine: AtomcMachine, _: None) -> None:
        """Store the top value at the address under it. Only the value stays on the stack."""
        address, value = address_at(machine, 1), machine.top(kind)
        if type(address) is GlobalAddress:
            machine.globals[address] = value
        else:
            machine.stack[checked_index(machine, address, len(machine.stack) - 2)] = value
        machine.stack[-2] = value
        machine.stack.pop()

    return {
        **{name + suffix: condition(kind, compare) for name, compare in COMPARISONS.items()},
        f"PUSH{suffix}": push,
        f"LOAD{suffix}": load_global,
        f"LOAD{suffix}/0": load_indirect,
        f"STORE{suffix}/0": store_indirect,
    }


# Calls. A frame is: arguments, the return address, the caller's FP (FP points here), locals.


def call(machine: AtomcMachine, target: int) -> None:
    """Push the return address, and jump."""
    machine.need_room(1)
    machine.push_call()
    machine.stack.append(ReturnAddress(machine.pc))
    machine.pc = target


def enter(machine: AtomcMachine, local_count: int) -> None:
    """Complete a new frame: push the caller's FP, and reserve the locals, which start unset."""
    machine.need_room(1 + local_count)
    machine.stack.append(SavedFp(machine.fp))
    machine.fp = len(machine.stack) - 1
    machine.stack.extend([None] * local_count)


def ret(machine: AtomcMachine, argument_count: int) -> None:
    """Return from a function, and leave the top value in place of its frame and arguments."""
    if machine.return_addresses and len(machine.stack) == machine.fp + 1:
        from tvm.machines.atomc.error_help import no_result_help

        raise Fault("RET has no result to return", no_result_help(machine.error_site()))
    result = top_value(machine, None)
    ret_void(machine, argument_count)
    machine.stack.append(result)


def ret_void(machine: AtomcMachine, argument_count: int) -> None:
    """Return from a function, and drop its frame and arguments."""
    mnemonic, fp = machine.current_op.mnemonic, machine.fp
    if not machine.return_addresses:
        from tvm.runtime.error_help import no_call_help

        help = no_call_help(machine.error_site(), "HALT")
        raise Fault(f"{mnemonic} has no call to return from", help)

    # FP[-1] and FP[0] must still match the machine's own record of the call.
    links = machine.stack[fp - 1 : fp + 1] if fp else []
    has_right_values = links == [machine.return_addresses[-1], machine.saved_fps[-1]]
    has_right_types = [*map(type, links)] == [ReturnAddress, SavedFp]
    if not (has_right_values and has_right_types):
        from tvm.machines.atomc.error_help import no_frame_help

        help = no_frame_help(machine.error_site())
        raise Fault(f"{mnemonic} finds no frame at FP: it is missing or overwritten", help)
    if argument_count >= fp:
        raise Fault(
            f"{mnemonic} {argument_count} drops more arguments than the {fp - 1} on the stack"
        )

    del machine.stack[fp - 1 - argument_count :]
    machine.fp = machine.saved_fps.pop()
    machine.pc = machine.return_addresses.pop()


HANDLERS: dict[str, Handler] = {
    **optional_suffix_handlers("", None),
    **optional_suffix_handlers(".i", int),
    **optional_suffix_handlers(".f", float),
    **required_suffix_handlers(".i", int),
    **required_suffix_handlers(".f", float),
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
