"""Handlers that move values: they push, load, store, copy and drop them, and make heap blocks.

A program reaches a cell in one of three ways:

    PUSHG 2     a global, which is cell 2 of the stack
    PUSHL -1    a local or an argument, counted from fp
    LOAD 3      through an address on the stack, which points into the stack or into a heap block

Programs often use a stack cell at or above sp, which they have not reserved. Each profile has its
own rules for that. `read_stack` and `write_stack` apply them.

In four cases EWVM stops with an error, and our ewvm profile goes on. The handlers of STOREN, PADD,
DUP and FREE warn about these, after they have done their work.
"""

from __future__ import annotations

from tvm.base.arithmetic import wrap63
from tvm.base.errors import counted, join_help
from tvm.base.startup import TYPE_CHECKING
from tvm.machines.paris import heap
from tvm.machines.paris.state import ParisMachine
from tvm.machines.paris.values import (
    ADDRESS_TYPES,
    FARTHEST_OFFSET,
    HeapAddress,
    IllegalOperand,
    SegmentationFault,
    StackAddress,
)
from tvm.runtime.blocks import BLOCK_BITS

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tvm.runtime.machine import Handler

NEVER_WRITTEN = 666  # what the classic machine finds in a stack cell that was never written


# Constants


def pushi(machine: ParisMachine, value: int) -> None:
    machine.push(machine.integer_result(value))


def pushf(machine: ParisMachine, value: float) -> None:
    machine.push(machine.fit_real(value))


# Cells of the stack. `sp` is where the stack will end once the instruction has popped its operands.


def read_stack(machine: ParisMachine, index: int, sp: int) -> Any:
    """Read a cell of the stack. At or above `sp`, the profile decides what happens."""
    if 0 <= index < sp:
        return machine.stack[index]

    rule = machine.profile.load_above_sp
    if rule == "undefined" and index == sp:
        return None

    if rule == "warn" and 0 <= index < machine.stack_size:
        if "load" not in machine.warned:
            hint = machine.hint(lambda other: other.load_above_sp == "undefined" and index == sp)
            help = join_help(_missing_cell_help(machine, index, sp), hint)
            machine.warn_once("load", _missing_cell(machine, "reads", index, sp), help)
        if index < len(machine.stack):
            return machine.stack[index]
        return NEVER_WRITTEN

    hint = machine.hint(
        lambda other: other.load_above_sp == "warn" and 0 <= index < other.stack_size
    )
    help = join_help(_missing_cell_help(machine, index, sp), hint)
    raise SegmentationFault(_missing_cell(machine, "reads", index, sp), help)


def write_stack(machine: ParisMachine, index: int, value: Any, sp: int) -> None:
    """Write a cell of the stack, and pop down to `sp`.

    At or above `sp`, the profile decides what happens. It may make the stack grow.
    """
    if not 0 <= index < sp:
        rule = machine.profile.store_above_sp
        if rule == "fault" or not 0 <= index < machine.stack_size:
            problem = _missing_cell(machine, "writes", index, sp)
            raise SegmentationFault(problem, _store_help(machine, index, sp))
        if rule == "grow":
            machine.stack[sp : index + 1] = [None] * (index + 1 - sp)
            sp = index + 1
        else:
            if "store" not in machine.warned:
                problem = _missing_cell(machine, "writes", index, sp)
                help = _store_help(machine, index, sp)
                machine.warn_once("store", f"{problem}: a later push may overwrite it", help)
            machine.stack.extend([NEVER_WRITTEN] * (index + 1 - len(machine.stack)))
    machine.stack[index] = value
    machine.sp = sp


def _missing_cell(machine: ParisMachine, verb: str, index: int, sp: int) -> str:
    """Say that the instruction "reads" or "writes" a stack cell that is not in use."""
    return f"{machine.current_op.mnemonic} {verb} stack cell {index}, and sp is {sp}"


def _missing_cell_help(machine: ParisMachine, index: int, sp: int) -> str:
    """Give the likely reason why a stack cell is not in use, and say if EWVM would go on."""
    from tvm.machines.paris.error_help import missing_cell_help

    main_fp = machine.saved_fps[0] if machine.saved_fps else machine.fp
    help = missing_cell_help(machine.error_site(), index, sp, machine.fp, global_count=main_fp)
    name = machine.current_op.name
    is_local_below_the_stack = name in ("PUSHL", "STOREL") and index < 0
    is_load_above_sp = name == "LOAD" and index > sp
    if is_local_below_the_stack or is_load_above_sp:
        return join_help(help, machine.ewvm_goes_on())
    return help


def _store_help(machine: ParisMachine, index: int, sp: int) -> str:
    hint = machine.hint(
        lambda other: other.store_above_sp == "grow" and 0 <= index < other.stack_size
    )
    return join_help(_missing_cell_help(machine, index, sp), hint)


def push_global(machine: ParisMachine, index: int) -> None:
    machine.push(read_stack(machine, index, machine.sp))


def push_local(machine: ParisMachine, offset: int) -> None:
    machine.push(read_stack(machine, machine.fp + offset, machine.sp))


def store_global(machine: ParisMachine, index: int) -> None:
    write_stack(machine, index, machine.peek(), machine.sp - 1)


def store_local(machine: ParisMachine, offset: int) -> None:
    write_stack(machine, machine.fp + offset, machine.peek(), machine.sp - 1)


def swap(machine: ParisMachine, _: None) -> None:
    lower, top = machine.peek(1), machine.peek()
    machine.stack[machine.sp - 2 : machine.sp] = [top, lower]


# Addresses


def push_sp(machine: ParisMachine, _: None) -> None:
    machine.note_difference("PUSHSP gives the first free cell", "the top cell")
    machine.push(StackAddress(machine.sp + machine.profile.pushsp_offset))


def push_fp(machine: ParisMachine, _: None) -> None:
    machine.push(StackAddress(machine.fp))


def push_gp(machine: ParisMachine, _: None) -> None:
    machine.push(StackAddress(0))


def load(machine: ParisMachine, distance: int, popped: int = 1) -> None:
    """Push the cell `distance` past an address, which is the lowest of `popped` operands."""
    address = machine.address(popped - 1)
    if type(address) is HeapAddress:
        value = machine.heap[heap.cell_index(machine, address, distance)]
    else:
        value = read_stack(machine, address + distance, machine.sp - popped)
    machine.replace(popped, value)


def loadn(machine: ParisMachine, _: None) -> None:
    """LOAD, with the distance on top of the address."""
    load(machine, machine.integer(), 2)


def store(machine: ParisMachine, distance: int, popped: int = 2) -> None:
    """Pop into the cell `distance` past an address, which is the lowest of `popped` operands."""
    address, value = machine.address(popped - 1), machine.peek()
    if type(address) is HeapAddress:
        machine.heap[heap.cell_index(machine, address, distance)] = value
        machine.sp -= popped
    else:
        write_stack(machine, address + distance, value, machine.sp - popped)


def storen(machine: ParisMachine, _: None) -> None:
    """STORE, with the distance between the address and the value."""
    distance, value = machine.integer(1), machine.peek()
    store(machine, distance, 3)
    if type(value) in ADDRESS_TYPES:
        help = "use PADD and then STORE 0, which can store an address"
        machine.warn_that_ewvm_fails("STOREN", "STOREN stores an address", help)


def padd(machine: ParisMachine, _: None) -> None:
    """Add an int to an address. The result may point outside its block, until it is used."""
    address, distance = machine.address(1), machine.integer()
    if type(address) is StackAddress:
        machine.replace(2, StackAddress(wrap63(address + distance)))
        return
    new_offset = (address >> BLOCK_BITS) + distance
    if abs(new_offset) >= FARTHEST_OFFSET:
        raise SegmentationFault(f"PADD moves an address {distance} cells, beyond any heap block")
    machine.replace(2, HeapAddress(address + (distance << BLOCK_BITS)))
    if "PADD" not in machine.warned and new_offset >= heap.block_size(machine, address):
        action = f"PADD makes the address of cell {new_offset}, past the last cell of its block"
        machine.warn_that_ewvm_fails("PADD", action, "the cells of a block are numbered from 0")


def is_address(machine: ParisMachine, _: None) -> None:
    machine.replace(1, int(type(machine.peek()) in (StackAddress, HeapAddress)))


# Several cells at once


def check_count(machine: ParisMachine, count: int) -> None:
    """Fail if a number of cells is negative."""
    if count < 0:
        raise IllegalOperand(
            f"{machine.current_op.mnemonic} needs a count of 0 or more, not {count}"
        )


def count_from_stack(handler: Callable[[ParisMachine, int], None]) -> Handler:
    """Make the form of an instruction that pops its count: POPN from POP, for example."""

    def popping_handler(machine: ParisMachine, _: None) -> None:
        count = machine.integer()
        original = machine.peek()  # on EWVM, this may be a float
        machine.sp -= 1
        try:
            handler(machine, count)
        except BaseException:
            machine.push(original)  # an error must leave the stack as it was
            raise

    return popping_handler


def push_all(machine: ParisMachine, values: list[Any]) -> None:
    """Push several values. The caller has checked that there is room."""
    machine.stack[machine.sp : machine.sp + len(values)] = values
    machine.sp += len(values)


def pushn(machine: ParisMachine, count: int) -> None:
    """Push `count` zeros."""
    check_count(machine, count)
    machine.need_room(count)
    push_all(machine, [0] * count)


def pop(machine: ParisMachine, count: int) -> None:
    check_count(machine, count)
    machine.need(count)
    machine.sp -= count


def top_cells(machine: ParisMachine, count: int, help: str = "") -> list[Any]:
    """The top `count` values, to be copied. If there are too few, fail with this help."""
    if count > machine.sp:
        problem = f"{machine.current_op.mnemonic} copies {count} values; the stack has {machine.sp}"
        raise SegmentationFault(problem, help)
    return machine.stack[machine.sp - count : machine.sp]


def copy(machine: ParisMachine, count: int) -> None:
    """Push a copy of the top `count` cells."""
    check_count(machine, count)
    values = top_cells(machine, count)
    machine.need_room(count)
    push_all(machine, values)


def dup(machine: ParisMachine, count: int) -> None:
    """Push a copy of the top `count` cells, or on EWVM `count` copies of the top cell."""
    above_fp = machine.sp - machine.fp
    if count < 2:  # the two meanings agree, and `copy` refuses a negative count
        copy(machine, count)
    elif machine.profile.dup_copies_block:
        # `copy` checks for too few cells as well, but its error would lack the hint.
        hint = machine.hint(lambda other: machine.sp > 0 and not other.dup_copies_block)
        top_cells(machine, count, hint)
        copy(machine, count)
        machine.note_difference(f"DUP copies the top {count} cells", f"the top cell {count} times")
    else:
        top = top_cells(machine, 1)
        machine.need_room(count)
        push_all(machine, top * count)
    if count > above_fp and "DUP" not in machine.warned:
        copies = f"{machine.current_op.mnemonic} has a count of {count}"
        action = f"{copies}, with only {counted(above_fp, 'cell')} above fp"
        if above_fp:
            help = "repeat DUP 1, which needs only one cell"
        else:
            help = "PUSHL or PUSHG copies a cell that is below fp"
        machine.warn_that_ewvm_fails("DUP", action, help)


# Heap blocks


def alloc(machine: ParisMachine, size: int) -> None:
    """Make a block of `size` cells, and push its address."""
    machine.need_room(1)
    check_count(machine, size)
    address = heap.allocate(machine, size)
    if machine.numbers_blocks:
        machine.numbered_blocks.append(address)
    machine.push(address)


def free(machine: ParisMachine, _: None) -> None:
    """Pop a heap address, and free its block."""
    address = machine.peek()
    if type(address) is not HeapAddress:
        raise machine.wrong_type(address, "a heap address")
    if heap.is_freed(machine, address):
        raise SegmentationFault(f"heap block {heap.block_number(machine, address)} is freed twice")
    heap.free(machine, address)
    machine.sp -= 1
    help = "FREE always fails on EWVM; drop the address with POP 1"
    machine.warn_that_ewvm_fails("FREE", "FREE frees a block", help)


def pushst(machine: ParisMachine, number: int) -> None:
    """Push the address of a block, chosen by its position among the blocks, from 0."""
    if not 0 <= number < len(machine.numbered_blocks):
        blocks = len(machine.numbered_blocks)
        raise SegmentationFault(f"PUSHST {number} names no block: the heap has {blocks}, from 0")
    machine.push(machine.numbered_blocks[number])


def popst(machine: ParisMachine, _: None) -> None:
    """Free the newest block."""
    if not machine.numbered_blocks:
        raise SegmentationFault("POPST has no heap block to drop")
    heap.free(machine, machine.numbered_blocks.pop())


HANDLERS: dict[str, Handler] = {
    "PUSHI": pushi,
    "PUSHF": pushf,
    "PUSHN": pushn,
    "PUSHG": push_global,
    "PUSHL": push_local,
    "STOREG": store_global,
    "STOREL": store_local,
    "PUSHSP": push_sp,
    "PUSHFP": push_fp,
    "PUSHGP": push_gp,
    "LOAD": load,
    "LOADN": loadn,
    "STORE": store,
    "STOREN": storen,
    "PADD": padd,
    "ISADDR": is_address,
    "SWAP": swap,
    "POP": pop,
    "POPN": count_from_stack(pop),
    "DUP": dup,
    "DUPN": count_from_stack(dup),
    "COPY": copy,
    "COPYN": count_from_stack(copy),
    "ALLOC": alloc,
    "ALLOCN": count_from_stack(alloc),
    "FREE": free,
    "PUSHST": pushst,
    "POPST": popst,
}
