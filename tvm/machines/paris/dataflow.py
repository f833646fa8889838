"""The Paris machine's instructions that move a value. See runtime/dataflow.py.

The garbage collector moves heap blocks. So a block's area is named by its number, which never
changes, as in "heap:2".
"""

from typing import Any

from tvm.bytecode.instructions import Op
from tvm.machines.paris import heap
from tvm.machines.paris.state import ParisMachine
from tvm.machines.paris.values import HeapAddress, SegmentationFault, StackAddress
from tvm.runtime.blocks import BLOCK_BITS, BLOCK_MASK
from tvm.runtime.dataflow import LONGEST_MOVE_FOLLOWED, STACK, Cell, DataFlow, Move

_NO_CELL = Cell(STACK, -1)


class ParisDataFlow(DataFlow):
    """The flow of values in a Paris machine."""

    machine: ParisMachine
    uncovering = ("RETURN",)
    random = ("RANDOM", "FRANDOM")

    _latest_block = 0  # the address of the block that the latest heap cell was in

    def moves(self, op: Op, operand: Any) -> list[Move]:
        """Return what an instruction copies.

        Raises `LookupError` for an operand of a wrong type.
        """
        match op.name:
            case "PUSHG":
                return [self._load(Cell(STACK, operand), popped=0)]
            case "PUSHL":
                return [self._load(self.local(operand), popped=0)]
            case "LOAD":
                return [self._load(self._pointed_at(0, operand), popped=1)]
            case "LOADN":
                return [self._load(self._pointed_at(1, self._whole_number(0)), popped=2)]
            case "STOREG":
                return [self.store(Cell(STACK, operand))]
            case "STOREL":
                return [self.store(self.local(operand))]
            case "STORE":
                return [self.store(self._pointed_at(1, operand), popped=2)]
            case "STOREN":
                return [self.store(self._pointed_at(2, self._whole_number(1)), popped=3)]
            case "SWAP":
                return [Move(self.top(), self.top(1)), Move(self.top(1), self.top())]
            case "DUP" | "COPY":
                return self._copies(op, operand, popped=0)
            case "DUPN" | "COPYN":
                return self._copies(op, self._whole_number(0), popped=1)
        return []

    def _load(self, source: Cell, popped: int) -> Move:
        """Describe a load. Only some profiles read an old value that is above the stack's top."""
        is_above_top = source.area == STACK and source.offset >= self.machine.sp - popped
        if is_above_top and self.machine.profile.load_above_sp != "warn":
            source = _NO_CELL
        return self.load(source, popped)

    def _copies(self, op: Op, count: int, popped: int) -> list[Move]:
        """Describe a DUP or a COPY of `count` cells, whose count may have been popped first."""
        if not 0 < count <= LONGEST_MOVE_FOLLOWED:
            return []
        if op.name.startswith("COPY") or self.machine.profile.dup_copies_block:
            return [Move(self.top(popped + count - 1), self.top(popped - 1), length=count)]
        return [Move(self.top(popped), self.top(popped - 1 - n)) for n in range(count)]

    def _whole_number(self, depth: int) -> int:
        value = self.value_in(self.top(depth))
        if type(value) is int or (type(value) is float and value.is_integer()):
            return int(value)
        raise LookupError(value)

    def _pointed_at(self, depth: int, distance: int) -> Cell:
        """The cell `distance` past the address that is at this depth of the stack."""
        address = self.value_in(self.top(depth))
        if type(address) is StackAddress:
            return Cell(STACK, address + distance)
        if type(address) is not HeapAddress:
            raise LookupError(address)
        self._latest_block = address & BLOCK_MASK
        number = heap.block_number(self.machine, address)
        return Cell(f"heap:{number}", (address >> BLOCK_BITS) + distance)

    def value_in(self, cell: Cell) -> Any:
        """Return the value in a cell. A heap cell must be in the block that was named last."""
        if cell.area == STACK:
            return super().value_in(cell)
        try:
            return self.machine.heap[heap.cell_index(self.machine, self._latest_block, cell.offset)]
        except SegmentationFault:
            raise LookupError(cell) from None


DATA_FLOW = ParisDataFlow
