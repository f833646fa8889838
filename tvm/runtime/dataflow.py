"""Says which cells an instruction takes its values from, and which cells it puts them in.

`tlab/inspection/` uses this to find out where a value came from. It knows no machine, so it asks a
`DataFlow` about the instruction that is next.

For most instructions, the stack effect in the instruction table says it all: `iadd` computes a new
value from the two on top of the stack. The others only move a value from one cell to another, as a
load or a store does. Each machine lists those in a subclass, in its dataflow.py.

The answers are given before the instruction runs, and it may then fail. So a `Move` may name a cell
that does not exist.
"""

from enum import Enum, auto
from typing import Any, NamedTuple

from tvm.bytecode.instructions import Op
from tvm.runtime.machine import Machine

STACK, GLOBALS = "stack", "globals"
LONGEST_MOVE_FOLLOWED = 32  # in cells. The values of a longer one lose their history


class Cell(NamedTuple):
    """A place that holds one value. The area is STACK, GLOBALS, or one block of a heap."""

    area: str
    offset: int

    def plus(self, distance: int) -> "Cell":
        """Return the cell that is this far above this one."""
        return Cell(self.area, self.offset + distance)


class Purpose(Enum):
    """Why a value is moved."""

    LOAD = auto()  # from a variable to the top of the stack
    STORE = auto()  # from the top of the stack to a variable
    SAVE = auto()  # from a variable to the stack, to be restored later
    RESTORE = auto()
    OTHER = auto()  # within the stack, as DUP does, or a return with a result


class Move(NamedTuple):
    """A copy of `length` neighbouring cells."""

    source: Cell
    target: Cell
    purpose: Purpose = Purpose.OTHER
    using: tuple[Cell, ...] = ()  # the operands that chose the cell, such as an array's index
    length: int = 1


class DataFlow:
    """The flow of values in one running machine."""

    # Instructions that may raise the top of the stack without writing the cells under it.
    uncovering: tuple[str, ...] = ()
    # Instructions that may give another result when the program is run again with the same input.
    random: tuple[str, ...] = ()

    def __init__(self, machine: Machine) -> None:
        self.machine = machine

    def operands(self, op: Op) -> list[Cell]:
        """Return the cells that an instruction pops and uses, with the top last."""
        wanted = sum(kind != "..." and not kind.startswith("n*") for kind in op.takes)
        height = self.machine.height()
        return [Cell(STACK, index) for index in range(max(0, height - wanted), height)]

    def checked(self, op: Op) -> list[Cell]:
        """Return any other cells that can make an instruction fail, such as a return address."""
        return []

    def moves(self, op: Op, operand: Any) -> list[Move]:
        """Return what an instruction copies. All of its sources are read before any is written."""
        raise NotImplementedError

    def value_in(self, cell: Cell) -> Any:
        """Return the value in a cell. Raise `LookupError` if there is no such cell."""
        cells = getattr(self.machine, cell.area)
        if not 0 <= cell.offset < len(cells):
            raise LookupError(cell)
        return cells[cell.offset]

    def cell_named(self, name: str) -> Cell:
        """Return the cell that the debugger's view calls `name`, such as "stack:3"."""
        area, _, offset = name.rpartition(":")
        return Cell(area, int(offset))

    # For the subclasses

    def top(self, depth: int = 0) -> Cell:
        """Return a cell of the stack. The top is at depth 0, and the first free cell at -1."""
        return Cell(STACK, self.machine.height() - 1 - depth)

    def local(self, offset: int) -> Cell:
        """Return the cell at an offset from the frame pointer."""
        return Cell(STACK, self.machine.fp + offset)

    def load(self, source: Cell, popped: int = 0) -> Move:
        """Describe a load. It pops the operands that choose the cell, and pushes the value."""
        using = tuple(self.top(depth) for depth in reversed(range(popped)))
        return Move(source, self.top(popped - 1), Purpose.LOAD, using)

    def store(self, target: Cell, popped: int = 1) -> Move:
        """Describe a store of the top value. Any other operands choose the cell."""
        using = tuple(self.top(depth) for depth in reversed(range(1, popped)))
        return Move(self.top(), target, Purpose.STORE, using)
