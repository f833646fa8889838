"""The heap of blocks: one flat list of cells, so that compiled code can index it.

A block is a header (its size and its number) and then its cells. Blocks are made at `heap_top`, in
cells that already hold the profile's initial value. When those run out, the blocks that can still
be reached are copied to a new list, and the rest are gone.
"""

from __future__ import annotations

from tvm.base.limits import CELL_BYTES
from tvm.machines.paris.profiles import Profile
from tvm.machines.paris.values import BLOCK_BITS, BLOCK_MASK, HeapAddress, SegmentationFault, String
from tvm.runtime.machine import Machine
from tvm.runtime.strings import SHORT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

SIZE, NUMBER, HEADER = 0, 1, 2  # a freed block has size 0, and its number negated
# What the interpreter really spends on these, for the memory limit.
BLOCK_BYTES = 128
STRING_BYTES = 128
_USUAL_SPARE_CELLS = 1 << 16
_FEW_BLOCKS = 1000


class HeapMachine(Machine):
    """The part of the Paris machine's state that the heap works on."""

    profile: Profile
    sp: int
    strings_made: int
    heap: list[Any]
    numbered_blocks: list[HeapAddress]
    heap_top: int
    heap_bytes: int
    blocks_made: int
    collections: int
    next_census: int  # the string that triggers a count of the live ones


def allocate(machine: HeapMachine, size: int) -> HeapAddress:
    if machine.heap_top + HEADER + size > len(machine.heap):
        collect(machine, HEADER + size)
    block = machine.heap_top
    machine.heap_top += HEADER + size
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


def collect(machine: HeapMachine, wanted: int = 0) -> None:
    """Keep what can be reached, count it against the limit, and leave `wanted` cells free."""
    # Only where a program can look above sp do the values there keep anything alive.
    if machine.profile.load_above_sp != "warn":
        del machine.stack[machine.sp :]
    # In native memory, many blocks are read faster all at once, and a few faster one by one.
    copier = _Copier(
        machine.heap[:] if machine.heap_bytes > _FEW_BLOCKS * BLOCK_BYTES else machine.heap
    )
    for roots in (machine.stack, machine.numbered_blocks):
        cells = roots[:]
        if copier.forward(cells, 0, len(cells)):
            roots[:] = cells
    live = copier.finish()
    machine.heap[:] = live
    machine.heap_top = len(live)
    machine.collections += 1

    memory = machine.memory
    counted = (
        len(live) * CELL_BYTES + len(copier.moved) * BLOCK_BYTES + sum(copier.strings.values())
    )
    memory.used += counted - machine.heap_bytes
    machine.heap_bytes = counted
    if wanted:
        memory.charge(wanted * CELL_BYTES)
        machine.heap_bytes += wanted * CELL_BYTES
    # What is made before the next collection is not counted, so there must be room for it. The
    # least amounts keep a program near the limit from doing nothing but collect.
    room, least = max(0, memory.limit - memory.used), (len(live) + machine.sp) // 16 + 64
    spare = min(2 * len(live) + machine.sp + _USUAL_SPARE_CELLS, room // BLOCK_BYTES + least)
    machine.next_census = machine.strings_made + room // (STRING_BYTES + SHORT) + least
    if wanted:
        machine.heap.extend([machine.profile.new_cell] * (wanted + spare))


class _Copier:
    """Cheney's algorithm: the new heap is its own queue of blocks still to be scanned."""

    def __init__(self, old: list[Any]) -> None:
        self.old = old
        self.new: list[Any] = []
        self.moved: dict[int, int] = {}
        self.strings: dict[int, int] = {}  # the bytes of each; long ones count themselves

    def forward(self, cells: list[Any], start: int, stop: int) -> bool:
        """Point the heap addresses among these cells at the new heap. Tell if there were any."""
        if stop - start > 64 and {HeapAddress, String}.isdisjoint(map(type, cells[start:stop])):
            return False
        found = False
        for index in range(start, stop):
            value = cells[index]
            if type(value) is HeapAddress:
                block = value & BLOCK_MASK
                if block not in self.moved:
                    self.moved[block] = len(self.new)
                    self.new += self.old[block : block + HEADER + self.old[block + SIZE]]
                cells[index] = HeapAddress(value - block + self.moved[block])
                found = True
            elif type(value) is String:
                self.strings[value.number] = STRING_BYTES + min(len(value), SHORT)
        return found

    def finish(self) -> list[Any]:
        block = 0
        while block < len(self.new):
            end = block + HEADER + self.new[block + SIZE]
            self.forward(self.new, block + HEADER, end)
            block = end
        return self.new
