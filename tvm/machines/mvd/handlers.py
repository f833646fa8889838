"""What each MVD instruction does."""

from __future__ import annotations

import operator

from tvm.base.arithmetic import wrap32
from tvm.base.errors import Fault
from tvm.machines import int32
from tvm.machines.mvd.state import MvdMachine
from tvm.machines.number_input import read_integer
from tvm.runtime.machine import halt, jump, nothing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tvm.runtime.machine import Handler


def unary(compute: Callable[[int], int]) -> Handler:
    def handler(machine: MvdMachine, _: None) -> None:
        machine.stack[machine.sp - 1] = compute(machine.top())

    return handler


def binary(compute: Callable[[int, int], int]) -> Handler:
    def handler(machine: MvdMachine, _: None) -> None:
        machine.need(2)
        stack, sp = machine.stack, machine.sp
        stack[sp - 2] = wrap32(int(compute(stack[sp - 2], stack[sp - 1])))
        machine.sp = sp - 1

    return handler


def start(machine: MvdMachine, _: None) -> None:
    machine.sp = 0


def store(machine: MvdMachine, address: int) -> None:
    value = machine.top()
    machine.check_address(address)
    machine.reach(address + 1)
    machine.stack[address] = value
    machine.sp -= 1


def jmpf(machine: MvdMachine, target: int) -> None:
    if machine.top() == 0:
        machine.pc = target
    machine.sp -= 1


def rd(machine: MvdMachine, _: None) -> None:
    machine.need_room(1)
    machine.push(read_integer(machine.console))


def prn(machine: MvdMachine, _: None) -> None:
    machine.console.write(f"{machine.top()}\n")
    machine.sp -= 1


# ALLOC and DALLOC go a cell at a time, because the two ranges often overlap.


def alloc(machine: MvdMachine, cells: tuple[int, int]) -> None:
    first, count = cells
    machine.need_room(count)
    for address in range(first, first + count):
        machine.push(machine.read(address))


def dalloc(machine: MvdMachine, cells: tuple[int, int]) -> None:
    first, count = cells
    prepare_dalloc(machine, first, count, count)
    for address in reversed(range(first, first + count)):
        machine.sp -= 1
        machine.stack[address] = machine.stack[machine.sp]


def prepare_dalloc(machine: MvdMachine, first: int, count: int, popped: int) -> None:
    machine.need(popped)
    if count:
        machine.check_address(first)
        machine.reach(first + count)


def grow(machine: MvdMachine, count: int) -> None:
    machine.need_room(count)
    machine.reach(machine.sp + count)
    machine.sp += count


def shrink(machine: MvdMachine, count: int) -> None:
    machine.need(count)
    machine.sp -= count


def call(machine: MvdMachine, target: int) -> None:
    machine.need_room(1)
    machine.push_call()
    machine.push(machine.pc)
    machine.pc = target


def return_(machine: MvdMachine, _: None) -> None:
    address = machine.top()
    if not 0 <= address < len(machine.program.code):
        raise Fault(
            f"the return address {address} is outside the code",
            "each ALLOC in a procedure needs its DALLOC before the return",
        )
    machine.sp -= 1
    machine.pc = address
    if machine.return_addresses:  # kept only to show the calls in an error
        machine.return_addresses.pop()
        machine.saved_fps.pop()


def returnf(machine: MvdMachine, cells: tuple[int, int] | None) -> None:
    first, count = cells or (0, 0)
    prepare_dalloc(machine, first, count, count + 2)
    # The DALLOC may be what puts the return address back, so it cannot be checked first.
    sp, overwritten = machine.sp, machine.stack[first : first + count] if count else []
    result = machine.top()
    machine.sp -= 1
    dalloc(machine, (first, count))
    try:
        return_(machine, None)
    except Fault:
        machine.sp, machine.stack[first : first + len(overwritten)] = sp, overwritten
        raise
    machine.push(result)


HANDLERS: dict[str, Handler] = {
    "START": start,
    "HLT": halt,
    "NULL": nothing,
    "LDC": lambda machine, value: machine.push(value),
    "LDV": lambda machine, address: machine.push(machine.read(address)),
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
    "JMPF": jmpf,
    "RD": rd,
    "PRN": prn,
    "ALLOC": alloc,
    "DALLOC": dalloc,
    "ALLOC/1": grow,
    "DALLOC/1": shrink,
    "CALL": call,
    "RETURN": return_,
    "RETURNF": returnf,
    "RETURNF/0": returnf,
}
