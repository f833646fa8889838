"""What each MVD instruction does in the interpreter.

A handler is a function that executes one instruction. It is given the machine and the instruction's
operand, or None if there is none. An error must leave the state as it was, so a handler checks
first and changes the state last. `HANDLERS`, at the end, gives the handler for each instruction.
There, a suffix such as `/1` marks the form that has that many operands.

The memory, M, is one list: `machine.stack`. It holds both the variables and the stack.

Every variable has a fixed address, even a procedure's local. Recursion still works, because a
procedure saves the old values of its variables on the stack, and restores them before it returns:

    ALLOC 3 2      push M[3] and M[4]
    ...            use M[3] and M[4] as locals
    DALLOC 3 2     pop into M[4] and M[3]
    RETURN
"""

from __future__ import annotations

import operator

from tvm.base.arithmetic import wrap32
from tvm.base.errors import Fault
from tvm.base.startup import TYPE_CHECKING
from tvm.machines import int32
from tvm.machines.mvd.state import MvdMachine
from tvm.machines.number_input import read_integer
from tvm.runtime.machine import halt, jump, nothing

if TYPE_CHECKING:
    from collections.abc import Callable

    from tvm.runtime.machine import Handler


def unary(compute: Callable[[int], int]) -> Handler:
    """Make a handler that replaces the top value by `compute(top)`."""

    def handler(machine: MvdMachine, _: None) -> None:
        machine.stack[machine.sp - 1] = compute(machine.top())

    return handler


def binary(compute: Callable[[int, int], int]) -> Handler:
    """Make a handler that replaces the top two values by `compute(lower, top)`.

    The result wraps to 32 bits. True and False become 1 and 0.
    """

    def handler(machine: MvdMachine, _: None) -> None:
        machine.need(2)
        stack, sp = machine.stack, machine.sp
        stack[sp - 2] = wrap32(int(compute(stack[sp - 2], stack[sp - 1])))
        machine.sp = sp - 1

    return handler


def start(machine: MvdMachine, _: None) -> None:
    """Empty the stack."""
    machine.sp = 0


def load_constant(machine: MvdMachine, value: int) -> None:
    machine.push(value)


def load_variable(machine: MvdMachine, address: int) -> None:
    machine.push(machine.read(address))


def store(machine: MvdMachine, address: int) -> None:
    """Pop a value into a cell of the memory."""
    value = machine.top()
    machine.check_address(address)
    machine.extend_memory(address + 1)
    machine.stack[address] = value
    machine.sp -= 1


def jump_if_false(machine: MvdMachine, target: int) -> None:
    if machine.top() == 0:
        machine.pc = target
    machine.sp -= 1


def read_input(machine: MvdMachine, _: None) -> None:
    machine.need_room(1)  # first, so that a full stack uses up no input
    machine.push(read_integer(machine.console))


def print_top(machine: MvdMachine, _: None) -> None:
    machine.console.write(f"{machine.top()}\n")
    machine.sp -= 1


# Saving and restoring variables. `cells` is the first address and the count. ALLOC and DALLOC copy
# one cell at a time, because the variables often overlap the stack cells that they are copied to.


def alloc(machine: MvdMachine, cells: tuple[int, int]) -> None:
    """Save some variables, by pushing their values."""
    first, count = cells
    machine.need_room(count)
    for address in range(first, first + count):
        machine.push(machine.read(address))


def dalloc(machine: MvdMachine, cells: tuple[int, int]) -> None:
    """Restore the variables that ALLOC saved, by popping their values."""
    first, count = cells
    prepare_dalloc(machine, first, count, count)
    for address in reversed(range(first, first + count)):
        machine.sp -= 1
        machine.stack[address] = machine.stack[machine.sp]


def prepare_dalloc(machine: MvdMachine, first: int, count: int, popped: int) -> None:
    """Do all that can fail in a DALLOC: check for `popped` values, and make the variables exist."""
    machine.need(popped)
    if count:
        machine.check_address(first)
        machine.extend_memory(first + count)


def grow(machine: MvdMachine, count: int) -> None:
    """Add cells to the stack. They keep the values that they have in the memory."""
    machine.need_room(count)
    machine.extend_memory(machine.sp + count)
    machine.sp += count


def shrink(machine: MvdMachine, count: int) -> None:
    """Drop cells from the stack."""
    machine.need(count)
    machine.sp -= count


# Calls


def call(machine: MvdMachine, target: int) -> None:
    """Push the return address, which is a plain integer, and jump."""
    machine.need_room(1)
    machine.push_call()
    machine.push(machine.pc)
    machine.pc = target


def return_(machine: MvdMachine, _: None) -> None:
    """Pop a return address, and jump to it."""
    address = machine.top()
    if not 0 <= address < len(machine.program.code):
        from tvm.machines.mvd.error_help import bad_return_help

        help = bad_return_help(machine.error_site())
        raise Fault(f"the return address {address} is outside the code", help)
    machine.sp -= 1
    machine.pc = address
    # This record of calls is kept only to show them. A program may return without having called.
    if machine.return_addresses:
        machine.return_addresses.pop()
        machine.saved_fps.pop()


def return_result(machine: MvdMachine, cells: tuple[int, int] | None) -> None:
    """Return from a function: pop the result, DALLOC, RETURN, and push the result again."""
    first, count = cells or (0, 0)
    prepare_dalloc(machine, first, count, count + 2)  # 2 for the result and the return address

    # The DALLOC may be what puts the return address back, so that cannot be checked first.
    # Instead, keep what is needed to undo the DALLOC.
    old_sp = machine.sp
    old_values = machine.stack[first : first + count] if count else []

    result = machine.top()
    machine.sp -= 1
    dalloc(machine, (first, count))
    try:
        return_(machine, None)
    except Fault:
        machine.sp = old_sp
        machine.stack[first : first + len(old_values)] = old_values
        raise
    machine.push(result)


HANDLERS: dict[str, Handler] = {
    "START": start,
    "HLT": halt,
    "NULL": nothing,
    "LDC": load_constant,
    "LDV": load_variable,
    "STR": store,
    "ADD": binary(operator.add),
    "SUB": binary(operator.sub),
    "MULT": binary(operator.mul),
    "DIVI": binary(int32.divide),
    "INV": unary(int32.negate),
    "AND": binary(lambda left, right: left == 1 and right == 1),
    "OR": binary(lambda left, right: left == 1 or right == 1),
    "NEG": unary(lambda value: wrap32(1 - value)),
    "CME": binary(operator.lt),
    "CMA": binary(operator.gt),
    "CEQ": binary(operator.eq),
    "CDIF": binary(operator.ne),
    "CMEQ": binary(operator.le),
    "CMAQ": binary(operator.ge),
    "JMP": jump,
    "JMPF": jump_if_false,
    "RD": read_input,
    "PRN": print_top,
    "ALLOC": alloc,
    "DALLOC": dalloc,
    "ALLOC/1": grow,
    "DALLOC/1": shrink,
    "CALL": call,
    "RETURN": return_,
    "RETURNF": return_result,
    "RETURNF/0": return_result,
}
