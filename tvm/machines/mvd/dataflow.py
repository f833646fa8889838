"""The MVD's instructions that move a value. See runtime/dataflow.py.

The MVD has one memory, and its stack is the first part of that. So every cell is in the area STACK.
"""

from typing import Any

from tvm.bytecode.instructions import Op
from tvm.runtime.dataflow import LONGEST_MOVE_FOLLOWED, STACK, Cell, DataFlow, Move, Purpose


class MvdDataFlow(DataFlow):
    """The flow of values in an MVD."""

    uncovering = ("ALLOC/1",)

    def operands(self, op: Op) -> list[Cell]:
        """Return the cells that an instruction pops and uses, with the top last."""
        if op.name == "RETURNF":  # the saved variables lie between its two operands
            _, count = self.machine.program.code[self.machine.pc][1]
            return [self.top(count + 1), self.top()]
        return super().operands(op)

    def moves(self, op: Op, operand: Any) -> list[Move]:
        """Return what an instruction copies."""
        match op.name:
            case "LDV":
                return [self.load(Cell(STACK, operand))]
            case "STR":
                return [self.store(Cell(STACK, operand))]
            case "ALLOC":
                first, count = operand
                saving = Move(Cell(STACK, first), self.top(-1), Purpose.SAVE, length=count)
                return _one_cell_at_a_time(saving)
            case "DALLOC":
                first, count = operand
                return self._restoring(first, count, cells_above=0)
            case "RETURNF":  # the result takes the place of the return address
                first, count = operand
                result = Move(self.top(), self.top(count + 1))
                return [*self._restoring(first, count, cells_above=1), result]
            case "RETURNF/0":
                return [Move(self.top(), self.top(1))]
        return []

    def _restoring(self, first: int, count: int, cells_above: int) -> list[Move]:
        """The copy of some saved variables from the stack back to their places."""
        saved = self.top(cells_above + count - 1)
        return _one_cell_at_a_time(Move(saved, Cell(STACK, first), Purpose.RESTORE, length=count))

    def value_in(self, cell: Cell) -> Any:
        """Return the value in a cell. Memory that was never used holds 0."""
        if cell.offset >= len(self.machine.stack):
            return 0
        return super().value_in(cell)

    def cell_named(self, name: str) -> Cell:
        """Return the cell that the debugger calls "stack:3" or "memory:3". They are the same."""
        return Cell(STACK, super().cell_named(name).offset)


def _one_cell_at_a_time(move: Move) -> list[Move]:
    """Split the copy of an ALLOC, which goes upwards, or of a DALLOC, which goes downwards.

    The variables may overlap the stack cells. A cell may then be copied after it has received
    another cell's value, so that other cell is the real source.
    """
    if move.length > LONGEST_MOVE_FOLLOWED:
        return [move]
    distances = range(move.length)
    real_sources: dict[Cell, Cell] = {}
    for distance in distances if move.purpose is Purpose.SAVE else reversed(distances):
        source, target = move.source.plus(distance), move.target.plus(distance)
        real_sources[target] = real_sources.get(source, source)
    return [Move(source, target, move.purpose) for target, source in real_sources.items()]


DATA_FLOW = MvdDataFlow
