"""The heap of blocks, laid out as runtime/blocks.py says.

Blocks are made at `heap_top`, in cells that already hold the profile's initial value. When those
run out, the blocks that can still be reached slide together, and the rest are gone.
"""

from __future__ import annotations

from tvm.base.limits import CELL_BYTES
from tvm.machines.paris.profiles import Profile
from tvm.machines.paris.values import HeapAddress, SegmentationFault, String
from tvm.runtime.blocks import (
    BLOCK_BITS,
    BLOCK_BYTES,
    BLOCK_MASK,
    FIRST_BLOCK,
    HEADER,
    NUMBER,
    SIZE,
)
from tvm.runtime.machine import Machine, lengthen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

STRING_BYTES = 128  # what the interpreter really spends on a short one
_USUAL_SPARE_CELLS = 1 << 18
_CHUNK = 256


class HeapMachine(Machine):
    """The part of the Paris machine's state that the heap works on."""

    profile: Profile
    sp: int
    heap: list[Any]
    heap_top: int
    numbered_blocks: list[HeapAddress]
    blocks_made: int
    collections: int

    def collect(self) -> None:
        # Only where a program can look above sp do the values there keep anything alive.
        if self.profile.load_above_sp != "warn":
            del self.stack[self.sp :]
        self.collections += 1
        super().collect()


def allocate(machine: HeapMachine, size: int) -> HeapAddress:
    extent, memory, held = HEADER + size, machine.memory, len(machine.heap)
    is_full = machine.heap_top + extent > held
    cost = BLOCK_BYTES + extent * CELL_BYTES
    if is_full and cost <= memory.room:  # else the charge collects
        machine.collect()
    memory.charge(cost, collectable=True)
    block = machine.heap_top
    if is_full or block + extent > len(machine.heap):
        # The spare cells must repay the work of the next collection.
        spare = max(block + machine.sp, min(_USUAL_SPARE_CELLS, 8 * held + 1024))
        end = block + extent + min(spare, memory.room // CELL_BYTES)
        lengthen(machine.heap, max(0, end - len(machine.heap)), machine.profile.new_cell)
    machine.heap_top += extent
    machine.blocks_made += 1
    machine.heap[block + SIZE] = size
    machine.heap[block + NUMBER] = machine.blocks_made
    return HeapAddress(block)


def block_number(machine: HeapMachine, address: int) -> int:
    return abs(int(machine.heap[(address & BLOCK_MASK) + NUMBER]))


def is_freed(machine: HeapMachine, address: int) -> bool:
    return bool(machine.heap[(address & BLOCK_MASK) + NUMBER] < 0)


def free(machine: HeapMachine, address: int) -> None:
    block = address & BLOCK_MASK
    machine.heap[block + SIZE] = 0
    machine.heap[block + NUMBER] = -block_number(machine, address)


def cell_index(machine: HeapMachine, address: int, distance: int) -> int:
    block, offset = address & BLOCK_MASK, (address >> BLOCK_BITS) + distance
    size = machine.heap[block + SIZE]
    if 0 <= offset < size:
        return block + HEADER + offset
    name = f"heap block {block_number(machine, address)}"
    if is_freed(machine, address):
        raise SegmentationFault(f"{name} has been freed")
    raise SegmentationFault(f"cell {offset} is outside {name}, which has {size} cells")


def sweep(machine: HeapMachine) -> int:
    """Free what cannot be reached, and give the bytes of the rest. collector.wat does the same."""
    heap, strings = machine.heap, set[int]()
    places: dict[int, int] = {}  # of each block that is reached: the old, and later the new
    links: list[tuple[list[Any], list[int]]] = []  # the cells that hold heap addresses
    pending: list[int] = []

    def scan(cells: list[Any], start: int, stop: int, found: list[int]) -> None:
        for index in _touched(cells, start, stop, machine.profile.new_cell):
            value = cells[index]
            if type(value) is String:
                strings.add(value.number)
            elif type(value) is HeapAddress:
                found.append(index)
                if value & BLOCK_MASK not in places:
                    places[value & BLOCK_MASK] = 0
                    pending.append(value & BLOCK_MASK)

    for cells in (machine.stack, machine.numbered_blocks, heap):
        links.append((cells, []))
        scan(cells, 0, 0 if cells is heap else len(cells), links[-1][1])
    while pending:
        first = pending.pop() + HEADER
        scan(heap, first, first + heap[first - HEADER + SIZE], links[-1][1])

    blocks, top = sorted(places), FIRST_BLOCK
    for block in blocks:
        places[block], top = top, top + HEADER + heap[block + SIZE]
    for cells, indices in links:
        for index in indices:
            if distance := places[block := cells[index] & BLOCK_MASK] - block:
                cells[index] = HeapAddress(cells[index] + distance)
    for block in blocks:
        if (new := places[block]) != block:
            extent = HEADER + heap[block + SIZE]
            heap[new : new + extent] = heap[block : block + extent]
    del heap[top:]
    machine.heap_top = top
    return (
        (top - FIRST_BLOCK) * CELL_BYTES + len(blocks) * BLOCK_BYTES + len(strings) * STRING_BYTES
    )


def _touched(cells: list[Any], start: int, stop: int, new_cell: int | None) -> Iterator[int]:
    """The indices, less long runs that still hold their first value."""
    for first in range(start, stop, _CHUNK):
        last = min(stop, first + _CHUNK)
        if last - first < 16 or cells[first:last].count(new_cell) < last - first:
            yield from range(first, last)
