"""What each T instruction does.

A handler is a function `handler(machine, operand)` that executes one instruction. If there is no
operand it gets None, and calls it `_`. When it runs, `machine.pc` already points at the next
instruction.

Start at HANDLERS, at the end of this file. It gives the handler of every instruction in table.py.
Instructions that follow a common pattern get theirs from machines/typed.py:

    "dadd": binary(float, operator.add)    pop two reals, and push their sum
    "itod": unary(int, float)              pop an integer, and push float(value)
    "iprint": printer(int, str)            pop an integer, and print str(value)

The other instructions each have a function here, with the instruction's name.

Every handler checks first and changes the machine last. So when it raises a `Fault` (a run-time
error), the machine is still as the instruction found it.
"""

from __future__ import annotations

import operator

from tvm.base.errors import Fault
from tvm.base.limits import CELL_BYTES
from tvm.base.reals import java_real
from tvm.base.startup import TYPE_CHECKING
from tvm.machines import int32
from tvm.machines.t.state import NilAccess, TMachine
from tvm.machines.typed import binary, jump_if, printer, push, unary, wrapping
from tvm.runtime.machine import halt, jump, lengthen
from tvm.runtime.strings import Text, concatenate, same_text

if TYPE_CHECKING:
    from tvm.runtime.machine import Handler


# Reals


def divide_reals(left: float, right: float) -> float:
    """Divide for `ddiv`. On this machine, dividing by zero is an error even for reals."""
    int32.check_divisor(right)  # it only tests for zero, so it serves for reals too
    return left / right


# Strings. A string is a `str`, or a `Rope`: a long string kept in pieces, so that joining is fast.
# `Text` means either. The handlers of typed.py check for one Python type, so they do not fit.


def sprint(machine: TMachine, _: None) -> None:
    """Pop a string and print it."""
    (text,) = _top_strings(machine, 1)
    machine.console.write(f"{text}\n")
    machine.stack.pop()


def sadd(machine: TMachine, _: None) -> None:
    """Replace two strings by their concatenation."""
    left, right = _top_strings(machine, 2)
    machine.stack[-2] = concatenate(machine.memory, left, right)
    machine.stack.pop()


def seq(machine: TMachine, _: None) -> None:
    """Replace two strings by true if they are equal, and by false if not."""
    left, right = _top_strings(machine, 2)
    machine.stack[-2] = same_text(left, right)
    machine.stack.pop()


def sneq(machine: TMachine, _: None) -> None:
    """Replace two strings by true if they differ, and by false if not."""
    left, right = _top_strings(machine, 2)
    machine.stack[-2] = not same_text(left, right)
    machine.stack.pop()


def _top_strings(machine: TMachine, count: int) -> list[Text]:
    """Return the top one or two values without popping, after checking that they are strings."""
    strings = machine.stack[-count:]
    if len(strings) < count:
        raise machine.operand_fault()
    if not (isinstance(strings[0], Text) and isinstance(strings[-1], Text)):
        raise machine.operand_fault()
    return strings


# Booleans


def tconst(machine: TMachine, _: None) -> None:
    """Push true."""
    push(machine, True)


def fconst(machine: TMachine, _: None) -> None:
    """Push false."""
    push(machine, False)


def bprint(machine: TMachine, _: None) -> None:
    """Pop a boolean and print it."""
    value = machine.top(bool)
    word = machine.printed_bools[value]  # as an index, False is 0 and True is 1
    machine.console.write(word + "\n")
    machine.stack.pop()


def bool_to_string(value: bool) -> str:
    """Convert for `btos`. It always uses English, while `bprint` may print Portuguese."""
    return "true" if value else "false"


# Globals


def galloc(machine: TMachine, count: int) -> None:
    """Add `count` globals, each NIL."""
    machine.memory.charge(count * CELL_BYTES)  # counts these bytes against the memory limit
    lengthen(machine.globals, count, None)


def gload(machine: TMachine, address: int) -> None:
    """Push the value of a global."""
    try:
        value = machine.globals[address]  # the loader has checked that it is not negative
    except IndexError:
        raise _no_such_global(machine, address) from None
    if value is None:
        from tvm.machines.t.error_help import unset_global_help

        help = unset_global_help(machine.error_site(), address)
        raise NilAccess(f"gload {address} reads NIL", help)
    # This is `push`, written out to save a call in a very common instruction.
    if len(machine.stack) >= machine.stack_size:
        machine.need_room(1)
    machine.stack.append(value)


def gstore(machine: TMachine, address: int) -> None:
    """Pop a value into a global."""
    try:
        machine.globals[address] = machine.stack[-1]
    except IndexError:
        if not machine.stack:
            raise machine.underflow(1) from None
        raise _no_such_global(machine, address) from None
    machine.stack.pop()


def _no_such_global(machine: TMachine, address: int) -> Fault:
    from tvm.machines.t.error_help import missing_global_help

    return Fault(
        f"{machine.current_op.mnemonic} {address} is outside the globals "
        f"({len(machine.globals)} allocated)",
        missing_global_help(len(machine.globals)),
    )


# Locals and calls
#
# A cell is a place for one value. Each call has a frame, which is a group of cells on the stack.
# The frame pointer (FP) is the index of one cell in the current frame.
# This is the frame of a function with two arguments and one local:
#
#     FP+3   the values that the function is working on, up to the top of the stack
#     FP+2   the local              pushed by `lalloc 1`
#     FP+1   the return address     pushed by `call`
#     FP     the caller's FP        pushed by `call`
#     FP-1   the second argument    pushed by the caller
#     FP-2   the first argument     pushed by the caller
#
# `ret 2` removes all of these. `retval 2` does too, and then pushes the function's result.


def lalloc(machine: TMachine, count: int) -> None:
    """Push `count` locals, each NIL."""
    machine.need_room(count)
    machine.stack.extend([None] * count)


def lload(machine: TMachine, offset: int) -> None:
    """Push the value of the local or the argument at FP + offset."""
    address = _local_address(machine, offset, len(machine.stack))
    value = machine.stack[address]
    if value is None:
        from tvm.machines.t.error_help import unset_local_help

        raise NilAccess(f"lload {offset} reads NIL", unset_local_help(machine.error_site(), offset))
    push(machine, value)


def lstore(machine: TMachine, offset: int) -> None:
    """Pop a value into the local or the argument at FP + offset."""
    machine.need(1)
    height_after_pop = len(machine.stack) - 1
    address = _local_address(machine, offset, height_after_pop)
    machine.stack[address] = machine.stack.pop()


def _local_address(machine: TMachine, offset: int, height: int) -> int:
    """Return FP + offset, after checking that it is inside a stack of `height` cells."""
    address = machine.fp + offset
    if not 0 <= address < height:
        from tvm.machines.t.error_help import outside_the_stack_help

        raise Fault(
            f"{machine.current_op.mnemonic} {offset} is outside the stack "
            f"(FP is {machine.fp} and the stack has {height} cells)",
            outside_the_stack_help(machine.error_site(), offset, machine.fp),
        )
    return address


def pop(machine: TMachine, count: int) -> None:
    """Drop the top `count` values."""
    machine.need(count)
    del machine.stack[len(machine.stack) - count :]


def call(machine: TMachine, target: int) -> None:
    """Start a new frame, and jump to the function at `target`."""
    machine.need_room(2)
    machine.push_call()  # copies the two values below to a list that programs cannot change
    machine.stack.extend((machine.fp, machine.pc))  # the caller's FP and the return address
    machine.fp = len(machine.stack) - 2
    machine.pc = target


def ret(machine: TMachine, argument_count: int) -> None:
    """Return from a function that has no result."""
    _leave_frame(machine, argument_count, len(machine.stack))


def retval(machine: TMachine, argument_count: int) -> None:
    """Return from a function, and leave its result (the top value) for the caller."""
    machine.need(1)
    result = machine.stack[-1]
    _leave_frame(machine, argument_count, len(machine.stack) - 1)
    machine.stack.append(result)


def _leave_frame(machine: TMachine, argument_count: int, height: int) -> None:
    """Remove the current frame with its arguments, and go back to the caller.

    `height` is the number of cells on the stack, not counting the function's result.
    """
    stack, fp = machine.stack, machine.fp
    if not machine.return_addresses:
        raise Fault(f"{machine.current_op.mnemonic} has no call to return from")
    if height < fp + 2:
        from tvm.machines.t.error_help import frame_gone_help

        raise Fault(
            f"{machine.current_op.mnemonic} finds the frame gone: the return address was popped",
            frame_gone_help(machine.error_site(), fp + 2 - height),
        )
    # The program can write to these two cells, so they are compared with the machine's own copy.
    saved_fp, return_address = stack[fp], stack[fp + 1]
    is_frame_intact = (
        type(saved_fp) is int
        and type(return_address) is int
        and saved_fp == machine.saved_fps[-1]
        and return_address == machine.return_addresses[-1]
    )
    if not is_frame_intact:
        from tvm.machines.t.error_help import frame_overwritten_help

        raise Fault(
            f"{machine.current_op.mnemonic} finds the frame overwritten",
            frame_overwritten_help(machine.error_site()),
        )
    if argument_count > fp:
        raise Fault(
            f"{machine.current_op.mnemonic} {argument_count} drops more arguments "
            f"than the {fp} on the stack"
        )

    del stack[fp - argument_count :]
    machine.fp = machine.saved_fps.pop()
    machine.pc = machine.return_addresses.pop()


# The handler of each instruction, by its name in table.py. `decode` (interpreter.py) reads this.
HANDLERS: dict[str, Handler] = {
    # Constants. The operand of dconst and sconst has already been fetched from the constant pool.
    "iconst": push,
    "dconst": push,
    "sconst": push,
    "tconst": tconst,
    "fconst": fconst,
    # Integers. `wrapping` is `binary` with a result that wraps around to 32 bits.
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
    # Reals. `java_real` turns a real into text as Java does: 1e10 becomes 1.0E10.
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
    # Strings
    "sprint": sprint,
    "sadd": sadd,
    "seq": seq,
    "sneq": sneq,
    # Booleans
    "bprint": bprint,
    "beq": binary(bool, operator.eq),
    "bneq": binary(bool, operator.ne),
    "and": binary(bool, operator.and_),
    "or": binary(bool, operator.or_),
    "not": unary(bool, operator.not_),
    "btos": unary(bool, bool_to_string),
    # Control. `halt` raises `Halted`, and a jump sets pc to its operand.
    "halt": halt,
    "jump": jump,
    "jumpt": jump_if(bool, wanted=True),
    "jumpf": jump_if(bool, wanted=False),
    # Globals
    "galloc": galloc,
    "gload": gload,
    "gstore": gstore,
    # Locals and calls
    "lalloc": lalloc,
    "lload": lload,
    "lstore": lstore,
    "pop": pop,
    "call": call,
    "retval": retval,
    "ret": ret,
}
