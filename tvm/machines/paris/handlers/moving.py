"""Handlers that move values: between the stack's cells and the heap's."""

from __future__ import annotations

from tvm.base.arithmetic import wrap63
from tvm.machines.paris import heap
from tvm.machines.paris.state import ParisMachine
from tvm.machines.paris.values import (
    FARTHEST_OFFSET,
    HeapAddress,
    IllegalOperand,
    SegmentationFault,
    StackAddress,
)
from tvm.runtime.blocks import BLOCK_BITS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tvm.runtime.machine import Handler

NEVER_WRITTEN = 666
_RESERVE_FIRST = "reserve the cell first, with PUSHN or PUSHI"


# Cells by address. `sp` is where the stack will end once the instruction has popped its operands.


def read_stack(machine: ParisMachine, index: int, sp: int) -> Any:
    if 0 <= index < sp:
        return machine.stack[index]
    rule = machine.profile.load_above_sp
    problem = f"{machine.current_op.mnemonic} reads stack cell {index}, and sp is {sp}"
    if rule == "undefined" and index == sp:
        return None
    if rule == "warn" and 0 <= index < machine.stack_size:
        help = machine.hint(lambda other: other.load_above_sp == "undefined" and index == sp)
        machine.warn_once("load", problem, help or _RESERVE_FIRST)
        return machine.stack[index] if index < len(machine.stack) else NEVER_WRITTEN
    help = machine.hint(
        lambda other: other.load_above_sp == "warn" and 0 <= index < other.stack_size
    )
    raise SegmentationFault(problem, help or (_RESERVE_FIRST if index >= 0 else ""))


def write_stack(machine: ParisMachine, index: int, value: Any, sp: int) -> None:
    """Store the value, and leave the stack ending at `sp` unless the profile makes it grow."""
    if not 0 <= index < sp:
        rule = machine.profile.store_above_sp
        problem = f"{machine.current_op.mnemonic} writes stack cell {index}, and sp is {sp}"
        help = machine.hint(lambda p: p.store_above_sp == "grow" and 0 <= index < p.stack_size)
        if rule == "fault" or not 0 <= index < machine.stack_size:
            raise SegmentationFault(problem, help or (_RESERVE_FIRST if index >= 0 else ""))
        if rule == "grow":
            machine.stack[sp : index + 1] = [None] * (index + 1 - sp)
            sp = index + 1
        else:
            machine.warn_once(
                "store", f"{problem}: a later push may overwrite it", help or _RESERVE_FIRST
            )
            machine.stack.extend([NEVER_WRITTEN] * (index + 1 - len(machine.stack)))
    machine.stack[index] = value
    machine.sp = sp


def load(machine: ParisMachine, distance: int, operands: int = 1) -> None:
    address = machine.address(operands - 1)
    if type(address) is HeapAddress:
        value = machine.heap[heap.cell_index(machine, address, distance)]
    else:
        value = read_stack(machine, address + distance, machine.sp - operands)
    machine.replace(operands, value)


def store(machine: ParisMachine, distance: int, operands: int = 2) -> None:
    address, value = machine.address(operands - 1), machine.peek()
    if type(address) is HeapAddress:
        machine.heap[heap.cell_index(machine, address, distance)] = value
        machine.sp -= operands
    else:
        write_stack(machine, address + distance, value, machine.sp - operands)


def padd(machine: ParisMachine, _: None) -> None:
    address, distance = machine.address(1), machine.integer()
    if type(address) is StackAddress:
        machine.replace(2, StackAddress(wrap63(address + distance)))
    elif abs((address >> BLOCK_BITS) + distance) < FARTHEST_OFFSET:
        machine.replace(2, HeapAddress(address + (distance << BLOCK_BITS)))
    else:
        raise SegmentationFault(f"PADD moves an address {distance} cells, beyond any heap block")


def pushsp(machine: ParisMachine, _: None) -> None:
    machine.note_difference("PUSHSP gives the first free cell", "the top cell")
    machine.push(StackAddress(machine.sp + machine.profile.pushsp_offset))


def swap(machine: ParisMachine, _: None) -> None:
    lower, top = machine.peek(1), machine.peek()
    machine.stack[machine.sp - 2 : machine.sp] = [top, lower]


# Runs of cells


def counted(machine: ParisMachine, count: int) -> int:
    if count < 0:
        raise IllegalOperand(
            f"{machine.current_op.mnemonic} needs a count of 0 or more, not {count}"
        )
    return count


def count_from_stack(handler: Callable[[ParisMachine, int], None]) -> Handler:
    """The form of an instruction that pops its n."""

    def popping(machine: ParisMachine, _: None) -> None:
        count = machine.integer()
        held = machine.peek()
        machine.sp -= 1
        try:
            handler(machine, count)
        except BaseException:
            machine.push(held)
            raise

    return popping


def push_all(machine: ParisMachine, values: list[Any]) -> None:
    machine.stack[machine.sp : machine.sp + len(values)] = values
    machine.sp += len(values)


def pushn(machine: ParisMachine, count: int) -> None:
    machine.need_room(counted(machine, count))
    push_all(machine, [0] * count)


def pop(machine: ParisMachine, count: int) -> None:
    machine.need(counted(machine, count))
    machine.sp -= count


def top_cells(machine: ParisMachine, count: int, help: str = "") -> list[Any]:
    if count > machine.sp:
        problem = f"{machine.current_op.mnemonic} copies {count} values; the stack has {machine.sp}"
        raise SegmentationFault(problem, help)
    return machine.stack[machine.sp - count : machine.sp]


def copy(machine: ParisMachine, count: int) -> None:
    values = top_cells(machine, counted(machine, count))
    machine.need_room(count)
    push_all(machine, values)


def dup(machine: ParisMachine, count: int) -> None:
    if counted(machine, count) < 2:
        copy(machine, count)
    elif machine.profile.dup_copies_block:
        top_cells(machine, count, machine.hint(lambda p: machine.sp and not p.dup_copies_block))
        copy(machine, count)
        machine.note_difference(f"DUP copies the top {count} cells", f"the top cell {count} times")
    else:
        top = top_cells(machine, 1)
        machine.need_room(count)
        push_all(machine, top * count)


# Blocks


def alloc(machine: ParisMachine, size: int) -> None:
    machine.need_room(1)
    address = heap.allocate(machine, counted(machine, size))
    if machine.numbers_blocks:
        machine.numbered_blocks.append(address)
    machine.push(address)


def free(machine: ParisMachine, _: None) -> None:
    address = machine.peek()
    if type(address) is not HeapAddress:
        raise machine.wrong_type(address, "a heap address")
    if heap.is_freed(machine, address):
        raise SegmentationFault(f"heap block {heap.block_number(machine, address)} is freed twice")
    heap.free(machine, address)
    machine.sp -= 1


def pushst(machine: ParisMachine, number: int) -> None:
    if not 0 <= number < len(machine.numbered_blocks):
        blocks = len(machine.numbered_blocks)
        raise SegmentationFault(f"PUSHST {number} names no block: the heap has {blocks}, from 0")
    machine.push(machine.numbered_blocks[number])


def popst(machine: ParisMachine, _: None) -> None:
    if not machine.numbered_blocks:
        raise SegmentationFault("POPST has no heap block to drop")
    heap.free(machine, machine.numbered_blocks.pop())


HANDLERS: dict[str, Handler] = {
    "PUSHI": lambda m, value: m.push(m.whole(value)),
    "PUSHF": lambda m, value: m.push(m.fit_real(value)),
    "PUSHN": pushn,
    "PUSHG": lambda m, index: m.push(read_stack(m, index, m.sp)),
    "PUSHL": lambda m, offset: m.push(read_stack(m, m.fp + offset, m.sp)),
    "STOREG": lambda m, index: write_stack(m, index, m.peek(), m.sp - 1),
    "STOREL": lambda m, offset: write_stack(m, m.fp + offset, m.peek(), m.sp - 1),
    "PUSHSP": pushsp,
    "PUSHFP": lambda m, _: m.push(StackAddress(m.fp)),
    "PUSHGP": lambda m, _: m.push(StackAddress(0)),
    "LOAD": load,
    "LOADN": lambda m, _: load(m, m.integer(), 2),
    "STORE": store,
    "STOREN": lambda m, _: store(m, m.integer(1), 3),
    "PADD": padd,
    "ISADDR": lambda m, _: m.replace(1, int(type(m.peek()) in (StackAddress, HeapAddress))),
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
