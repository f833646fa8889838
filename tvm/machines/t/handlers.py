"""What each T instruction does. Every handler checks first and changes the machine last."""

from __future__ import annotations

import operator

from tvm.base.errors import Fault
from tvm.base.limits import CELL_BYTES
from tvm.base.reals import java_real
from tvm.machines import int32
from tvm.machines.t.state import NilAccess, TMachine
from tvm.machines.typed import binary, jump_if, printer, push, unary, wrapping
from tvm.runtime.machine import halt, jump, lengthen
from tvm.runtime.strings import Text, concatenate, same_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tvm.runtime.machine import Handler


# Reals, booleans and strings


def divide_reals(left: float, right: float) -> float:
    int32.check_divisor(right)
    return left / right


def bprint(machine: TMachine, _: None) -> None:
    machine.console.write(machine.printed_bools[machine.top(bool)] + "\n")
    machine.stack.pop()


def top_strings(machine: TMachine, count: int) -> list[Text]:
    strings = machine.stack[-count:]
    if len(strings) < count or not (isinstance(strings[0], Text) and isinstance(strings[-1], Text)):
        raise machine.operand_fault()
    return strings


def sprint(machine: TMachine, _: None) -> None:
    (text,) = top_strings(machine, 1)
    machine.console.write(f"{text}\n")
    machine.stack.pop()


def sadd(machine: TMachine, _: None) -> None:
    machine.stack[-2] = concatenate(machine.memory, *top_strings(machine, 2))
    machine.stack.pop()


def seq(machine: TMachine, _: None) -> None:
    machine.stack[-2] = same_text(*top_strings(machine, 2))
    machine.stack.pop()


def sneq(machine: TMachine, _: None) -> None:
    machine.stack[-2] = not same_text(*top_strings(machine, 2))
    machine.stack.pop()


# Globals


def galloc(machine: TMachine, count: int) -> None:
    machine.memory.charge(count * CELL_BYTES)
    lengthen(machine.globals, count, None)


def gload(machine: TMachine, address: int) -> None:
    try:
        value = machine.globals[address]
    except IndexError:
        raise no_such_global(machine, address) from None
    if value is None:
        raise NilAccess(f"gload {address} reads NIL", f"set the global with gstore {address} first")
    if len(machine.stack) >= machine.stack_size:
        machine.need_room(1)
    machine.stack.append(value)


def gstore(machine: TMachine, address: int) -> None:
    try:
        machine.globals[address] = machine.stack[-1]
    except IndexError:
        raise no_such_global(machine, address) if machine.stack else machine.underflow(1) from None
    machine.stack.pop()


def no_such_global(machine: TMachine, address: int) -> Fault:
    return Fault(
        f"{machine.current_op.mnemonic} {address} is outside the globals "
        f"({len(machine.globals)} allocated)",
        "galloc n allocates n globals, numbered from 0",
    )


# Locals and calls. A frame is: the arguments, the caller's FP (FP points here), the return
# address, the locals.


def lalloc(machine: TMachine, count: int) -> None:
    machine.need_room(count)
    machine.stack.extend([None] * count)


def lload(machine: TMachine, offset: int) -> None:
    value = machine.stack[local_address(machine, offset, len(machine.stack))]
    if value is None:
        raise NilAccess(f"lload {offset} reads NIL", f"set the local with lstore {offset} first")
    push(machine, value)


def lstore(machine: TMachine, offset: int) -> None:
    machine.need(1)
    address = local_address(machine, offset, len(machine.stack) - 1)
    machine.stack[address] = machine.stack.pop()


def local_address(machine: TMachine, offset: int, height: int) -> int:
    address = machine.fp + offset
    if not 0 <= address < height:
        raise Fault(
            f"{machine.current_op.mnemonic} {offset} is outside the stack "
            f"(FP is {machine.fp} and the stack has {height} cells)",
            "arguments are below FP, and lalloc makes locals from FP+2 up",
        )
    return address


def pop(machine: TMachine, count: int) -> None:
    machine.need(count)
    del machine.stack[len(machine.stack) - count :]


def call(machine: TMachine, target: int) -> None:
    machine.need_room(2)
    machine.push_call()
    machine.stack.extend((machine.fp, machine.pc))
    machine.fp = len(machine.stack) - 2
    machine.pc = target


def ret(machine: TMachine, argument_count: int) -> None:
    leave_frame(machine, argument_count, len(machine.stack))


def retval(machine: TMachine, argument_count: int) -> None:
    machine.need(1)
    result = machine.stack[-1]
    leave_frame(machine, argument_count, len(machine.stack) - 1)
    machine.stack.append(result)


def leave_frame(machine: TMachine, argument_count: int, height: int) -> None:
    stack, fp = machine.stack, machine.fp
    if not machine.return_addresses:
        raise Fault(f"{machine.current_op.mnemonic} has no call to return from")
    if height < fp + 2:
        raise Fault(
            f"{machine.current_op.mnemonic} finds the frame gone: the return address was popped",
            "retval needs a result on the stack, and a function may pop only what it pushed",
        )
    # The program can write to these two cells, so the machine keeps its own copy to compare.
    saved_fp, return_address = stack[fp], stack[fp + 1]
    if not (
        type(saved_fp) is type(return_address) is int
        and saved_fp == machine.saved_fps[-1]
        and return_address == machine.return_addresses[-1]
    ):
        raise Fault(
            f"{machine.current_op.mnemonic} finds the frame overwritten",
            "FP+0 and FP+1 hold the saved FP and the return address; locals start at FP+2",
        )
    if argument_count > fp:
        raise Fault(
            f"{machine.current_op.mnemonic} {argument_count} drops more arguments "
            f"than the {fp} on the stack"
        )
    del stack[fp - argument_count :]
    machine.fp = machine.saved_fps.pop()
    machine.pc = machine.return_addresses.pop()


HANDLERS: dict[str, Handler] = {
    "iconst": push,
    "dconst": push,
    "sconst": push,
    "tconst": lambda machine, _: push(machine, True),
    "fconst": lambda machine, _: push(machine, False),
    "iprint": printer(int, str),
    "iuminus": unary(int, int32.negate),
    "iadd": wrapping(operator.add),
    "isub": wrapping(operator.sub),
    "imult": wrapping(operator.mul),
    "idiv": binary(int, int32.divide),
    "imod": binary(int, int32.modulo),
    "ieq": binary(int, operator.eq),
    "ineq": binary(int, operator.ne),
    "ilt": binary(int, operator.lt),
    "ileq": binary(int, operator.le),
    "itod": unary(int, float),
    "itos": unary(int, str),
    "dprint": printer(float, java_real),
    "duminus": unary(float, operator.neg),
    "dadd": binary(float, operator.add),
    "dsub": binary(float, operator.sub),
    "dmult": binary(float, operator.mul),
    "ddiv": binary(float, divide_reals),
    "deq": binary(float, operator.eq),
    "dneq": binary(float, operator.ne),
    "dlt": binary(float, operator.lt),
    "dleq": binary(float, operator.le),
    "dtos": unary(float, java_real),
    "sprint": sprint,
    "sadd": sadd,
    "seq": seq,
    "sneq": sneq,
    "bprint": bprint,
    "beq": binary(bool, operator.eq),
    "bneq": binary(bool, operator.ne),
    "and": binary(bool, operator.and_),
    "or": binary(bool, operator.or_),
    "not": unary(bool, operator.not_),
    "btos": unary(bool, lambda truth: "true" if truth else "false"),
    "halt": halt,
    "jump": jump,
    "jumpt": jump_if(bool, True),
    "jumpf": jump_if(bool, False),
    "galloc": galloc,
    "gload": gload,
    "gstore": gstore,
    "lalloc": lalloc,
    "lload": lload,
    "lstore": lstore,
    "pop": pop,
    "call": call,
    "retval": retval,
    "ret": ret,
}
