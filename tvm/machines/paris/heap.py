"""The heap of blocks, and its garbage collector.

The heap is one flat list of cells, laid out as tvm/runtime/blocks.py says. Each block is a header
(its size and its number) followed by its cells. After `ALLOC 2` and `ALLOC 1`, it looks like this:

    ... | size 2 | number 1 | cell | cell | size 1 | number 2 | cell | spare cells ...
                                                                     ^ heap_top

A new block is made at `heap_top`. The spare cells there already hold the profile's initial value.
When they run out, a mark-compact collector runs. It finds the blocks that the program can still
reach, slides them together, and drops the rest. So a block's index may change. Its number never
does, and that is what messages and the debugger show.

An address is one integer. Its low bits are the block's index, and its high bits are the offset.
"""

from __future__ import annotations

from tvm.base.limits import CELL_BYTES
from tvm.base.startup import TYPE_CHECKING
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

if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    # Where heap addresses are stored: each list of cells, with the indices in it that hold one.
    _Pointers = list[tuple[list[Any], list[int]]]

STRING_BYTES = 128  # the memory that the interpreter really uses for a short string
_USUAL_SPARE_CELLS = 1 << 18
_CHUNK_CELLS = 256  # the collector can skip this many unwritten cells at once
_SHORT_CHUNK_CELLS = 16  # a chunk with fewer cells is not worth trying to skip


class HeapMachine(Machine):
    """The part of the Paris machine's state that this module works on."""

    profile: Profile
    sp: int
    heap: list[Any]
    heap_top: int  # the index of the first spare cell
    numbered_blocks: list[HeapAddress]  # `PUSHST n` pushes the address at index n of this list
    blocks_made: int
    collections: int  # how many times the collector has run

    def collect(self) -> None:
        """Run the garbage collector."""
        # Old values above sp keep a block alive only if the profile lets the program read them.
        # "warn" means that such a read works, with a warning.
        if self.profile.load_above_sp != "warn":
            del self.stack[self.sp :]
        self.collections += 1
        super().collect()


def allocate(machine: HeapMachine, size: int) -> HeapAddress:
    """Make a block of `size` cells, and return its address. This may run the collector."""
    memory = machine.memory
    old_capacity = len(machine.heap)
    extent = HEADER + size
    cost = BLOCK_BYTES + extent * CELL_BYTES
    is_full = machine.heap_top + extent > old_capacity
    if is_full and cost <= memory.room:  # if the cost is higher, `charge` runs the collector
        machine.collect()
    memory.charge(cost, collectable=True)

    block = machine.heap_top
    if is_full or block + extent > len(machine.heap):
        # Add enough spare cells to pay for the next collection, which reads the heap and the stack.
        spare = max(block + machine.sp, min(_USUAL_SPARE_CELLS, 8 * old_capacity + 1024))
        capacity = block + extent + min(spare, memory.room // CELL_BYTES)
        lengthen(machine.heap, max(0, capacity - len(machine.heap)), machine.profile.new_cell)

    machine.heap_top += extent
    machine.blocks_made += 1
    machine.heap[block + SIZE] = size
    machine.heap[block + NUMBER] = machine.blocks_made
    return HeapAddress(block)


def block_number(machine: HeapMachine, address: int) -> int:
    """The number of the block that an address points into. The first block made is number 1."""
    return abs(int(machine.heap[(address & BLOCK_MASK) + NUMBER]))


def block_size(machine: HeapMachine, address: int) -> int:
    """How many cells the block that an address points into has. A freed block has none."""
    return int(machine.heap[(address & BLOCK_MASK) + SIZE])


def is_freed(machine: HeapMachine, address: int) -> bool:
    """Whether the program has freed the block that an address points into."""
    return bool(machine.heap[(address & BLOCK_MASK) + NUMBER] < 0)


def free(machine: HeapMachine, address: int) -> None:
    """Mark a block as freed. Its header stays, so that a later use of it can be reported."""
    block = address & BLOCK_MASK
    machine.heap[block + SIZE] = 0
    machine.heap[block + NUMBER] = -block_number(machine, address)


def cell_index(machine: HeapMachine, address: int, distance: int) -> int:
    """The index in the heap of the cell `distance` past an address. It must be in the block."""
    block = address & BLOCK_MASK
    offset = (address >> BLOCK_BITS) + distance
    size = machine.heap[block + SIZE]
    if 0 <= offset < size:
        return block + HEADER + offset
    name = f"heap block {block_number(machine, address)}"
    if is_freed(machine, address):
        raise SegmentationFault(f"{name} has been freed")
    raise SegmentationFault(f"cell {offset} is outside {name}, which has {size} cells")


# The collector. Native code has its own, collector.wat, which does the same.


def sweep(machine: HeapMachine) -> int:
    """Drop the blocks that cannot be reached. Return the bytes of the live blocks and strings."""
    blocks, pointers, string_count = _mark(machine)
    _compact(machine, blocks, pointers)
    cell_count = machine.heap_top - FIRST_BLOCK
    return cell_count * CELL_BYTES + len(blocks) * BLOCK_BYTES + string_count * STRING_BYTES


def _mark(machine: HeapMachine) -> tuple[list[int], _Pointers, int]:
    """Find what the program can reach.

    Return the live blocks in address order, the cells that point at them, and the number of live
    strings.
    """
    heap = machine.heap
    live_blocks: set[int] = set()
    live_strings: set[int] = set()
    unscanned: list[int] = []  # live blocks whose cells have not been read yet

    def scan(cells: list[Any], start: int, stop: int, pointer_indices: list[int]) -> None:
        for index in _indices_to_scan(cells, start, stop, machine.profile.new_cell):
            value = cells[index]
            if type(value) is String:
                live_strings.add(value.number)
            elif type(value) is HeapAddress:
                pointer_indices.append(index)
                block = value & BLOCK_MASK
                if block not in live_blocks:
                    live_blocks.add(block)
                    unscanned.append(block)

    pointers: _Pointers = []
    for roots in (machine.stack, machine.numbered_blocks):
        in_roots: list[int] = []
        scan(roots, 0, len(roots), in_roots)
        pointers.append((roots, in_roots))

    in_heap: list[int] = []
    while unscanned:
        block = unscanned.pop()
        first = block + HEADER
        scan(heap, first, first + heap[block + SIZE], in_heap)
    pointers.append((heap, in_heap))
    return sorted(live_blocks), pointers, len(live_strings)


def _compact(machine: HeapMachine, blocks: list[int], pointers: _Pointers) -> None:
    """Slide the live blocks to the start of the heap, and correct the addresses of them."""
    heap = machine.heap

    new_places: dict[int, int] = {}
    top = FIRST_BLOCK
    for block in blocks:
        new_places[block] = top
        top += HEADER + heap[block + SIZE]

    # Addresses are corrected before any block moves, while the indices in `pointers` still hold.
    for cells, indices in pointers:
        for index in indices:
            block = cells[index] & BLOCK_MASK
            distance = new_places[block] - block
            if distance:
                cells[index] = HeapAddress(cells[index] + distance)

    for block in blocks:
        place = new_places[block]
        if place != block:
            extent = HEADER + heap[block + SIZE]
            heap[place : place + extent] = heap[block : block + extent]
    del heap[top:]
    machine.heap_top = top


def _indices_to_scan(
    cells: list[Any], start: int, stop: int, new_cell: int | None
) -> Iterator[int]:
    """The indices from `start` to `stop`, without long runs that still hold their initial value."""
    for first in range(start, stop, _CHUNK_CELLS):
        end = min(stop, first + _CHUNK_CELLS)
        length = end - first
        if length < _SHORT_CHUNK_CELLS or cells[first:end].count(new_cell) < length:
            yield from range(first, end)
