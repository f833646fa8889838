"""Records where each value came from, while a machine runs.

The method is called shadow memory. Beside each cell of the machine, we keep the `Step` that last
wrote it. A step holds the `Value`s that it used, and each value holds the step that made it. So
from any value, one can walk back through its whole history:

    Value(-726) -> Step(SUB) -> Value(5)   -> Step(PUSHI 5)
                             -> Value(731) -> Step(PUSHG 0) -> Value(731) -> Step(STOREG 0) -> ...

The machine's `DataFlow` says which cells each instruction reads and writes. Nothing here knows any
one machine.

Recording is slow, and the record grows with every step. So only the last stretch of a long run is
followed, and older values have no history.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from tlab.inspection.naming import value_text
from tlab.inspection.observing import Observer
from tvm import machines
from tvm.bytecode.instructions import Flow
from tvm.runtime.dataflow import LONGEST_MOVE_FOLLOWED, STACK, Cell, DataFlow, Move, Purpose
from tvm.runtime.machine import Machine

LONGEST_RUN_FOLLOWED_WHOLE = 50_000  # steps
LAST_STRETCH = 10_000  # steps


@dataclass(eq=False, slots=True)
class Value:
    """A value that a step used. `made_by` is None if no recorded step wrote its cell."""

    text: str
    made_by: Step | None


@dataclass(eq=False, slots=True)
class Step:
    """What one step did to make a value. A step that moves several has a record for each."""

    number: int
    address: int
    operands: tuple[Value, ...]  # what it computed from. For a move, what chose the cell
    test: Step | None  # the latest conditional jump before it
    has_jumped: bool = False  # for a conditional jump
    move: Move | None = None
    moved: Value | None = None  # the value that it moved, unless the source does not exist
    reads_unset_cell: bool = False  # for a load: nothing was ever stored in its variable
    store_beside: Step | None = None  # for such a load. See `_store_beside`

    def is_move_for(self, *purposes: Purpose) -> bool:
        """Whether this step moved a value for one of these purposes."""
        return self.move is not None and self.move.purpose in purposes


class ShadowMemory:
    """The step that last wrote each cell."""

    def __init__(self) -> None:
        self._stack: list[Step | None] = []  # a list, since one step may write many of its cells
        self._other_cells: dict[Cell, Step | None] = {}

    def writer_of(self, cell: Cell) -> Step | None:
        """Return the step that last wrote a cell, or None if no recorded step did."""
        if cell.area != STACK:
            return self._other_cells.get(cell)
        return self._stack[cell.offset] if 0 <= cell.offset < len(self._stack) else None

    def record(self, cell: Cell, step: Step | None, count: int = 1) -> None:
        """Note that a step wrote a cell.

        On the stack, it may have written several from there up.
        """
        if cell.area != STACK:
            self._other_cells[cell] = step
            return
        if cell.offset > len(self._stack):
            self._stack += [None] * (cell.offset - len(self._stack))
        self._stack[cell.offset : cell.offset + count] = [step] * count


class ValueTracker(Observer):
    """Follows the values of the steps that lead up to step `last`."""

    def __init__(self, machine: Machine, last: int) -> None:
        first = 1 if last <= LONGEST_RUN_FOLLOWED_WHOLE else last - LAST_STRETCH + 1
        super().__init__(machine, first, last)
        self.data_flow = data_flow_of(machine)
        self.shadow = ShadowMemory()

        # These are about the latest step that was begun.
        self.latest: Step | None = None
        self.latest_moves: list[Step] = []
        self.is_completed = False
        self.has_printed = False
        self._first_result = 0  # the stack cell from which its results go up
        self._written_before = 0

        self._latest_test: Step | None = None
        self._latest_stores: dict[int, Step] = {}  # of each store instruction, by its address
        self._used: set[int] = set()  # the instructions whose values have been used

    def before_step(self) -> None:
        """Read the values that the step will use, while they are still there."""
        machine = self.machine
        address = machine.pc
        op = machine.program.code[address][0]
        cells = self.data_flow.operands(op)
        self._first_result = cells[0].offset if cells else machine.height()
        self._written_before = machine.console.written
        self.is_completed = self.has_printed = False
        self.latest = Step(machine.steps + 1, address, self.read_all(cells), self._latest_test)

        self.latest_moves = []
        try:
            moves = self.data_flow.moves(op, machine.program.operand(address))
        except LookupError:  # an operand is missing or wrong, so the step is about to fail
            return
        for move in moves:
            self.latest_moves += (self._record_of(part, self.latest) for part in _parts_of(move))

    def _record_of(self, move: Move, step: Step) -> Step:
        record = Step(step.number, step.address, self.read_all(move.using), step.test, move=move)
        if move.length == 1:
            record.moved = self.read(move.source)
        if move.purpose is Purpose.LOAD and self._is_unset(move.source):
            record.reads_unset_cell = True
            record.store_beside = self._store_beside(move.source)
        return record

    def _store_beside(self, cell: Cell) -> Step | None:
        """The latest store into a neighbour of a variable that was never set.

        That is where the value went, if the compiler has an offset or an index off by one.
        """
        neighbours = (self.shadow.writer_of(cell.plus(distance)) for distance in (-1, 1))
        stores = [step for step in neighbours if step and step.is_move_for(Purpose.STORE)]
        return max(stores, key=lambda store: store.number, default=None)

    def _is_unset(self, cell: Cell) -> bool:
        """Whether a cell has no value yet. A step such as `lalloc` or ALLOC only makes room."""
        writer = self.shadow.writer_of(cell)
        if writer is None or writer.is_move_for(Purpose.SAVE):
            return True
        op = self.machine.program.code[writer.address][0]
        return writer.move is None and any(kind.startswith("n*") for kind in op.gives)

    def after_step(self) -> None:
        """Note the cells that the step wrote."""
        machine, step = self.machine, self.latest
        assert step is not None
        op = machine.program.code[step.address][0]
        results = machine.height() - self._first_result
        if results > 0 and op.name not in self.data_flow.uncovering:
            self.shadow.record(Cell(STACK, self._first_result), step, results)
        for record in self.latest_moves:
            self._note_move(record)
        # A function's result may be stored under its frame, for the caller to use as an operand.
        self._used.update(x.made_by.address for x in step.operands if x.made_by)

        self.is_completed = True
        self.has_printed = machine.console.written > self._written_before
        if op.flow == Flow.BRANCH:
            step.has_jumped = machine.pc != step.address + 1
            self._latest_test = step

    def _note_move(self, record: Step) -> None:
        move, moved = record.move, record.moved
        assert move is not None
        earlier = moved.made_by if moved else None
        self.shadow.record(move.target, record, move.length)
        if move.purpose is Purpose.LOAD and earlier:
            self._used.add(earlier.address)
        elif move.purpose is Purpose.STORE:
            self._latest_stores[record.address] = record
        elif move.purpose is Purpose.RESTORE and earlier and earlier.move and earlier.moved:
            was_saved = earlier.move.purpose is Purpose.SAVE
            if was_saved and earlier.move.source == move.target:
                # A variable that is back where it was saved from has its old history again.
                self.shadow.record(move.target, earlier.moved.made_by)

    def unread_stores(self) -> list[Step]:
        """The store instructions of which no value has been used yet. The latest comes first."""
        unread = [x for x in self._latest_stores.values() if x.address not in self._used]
        return sorted(unread, key=lambda store: store.number, reverse=True)

    def read(self, cell: Cell) -> Value | None:
        """Return the value that is in a cell now, or None if there is no such cell."""
        try:
            value = self.data_flow.value_in(cell)
        except LookupError:
            return None
        return Value(value_text(self.machine, value), self.shadow.writer_of(cell))

    def read_all(self, cells: Iterable[Cell]) -> tuple[Value, ...]:
        """Return the values in those of the cells that exist."""
        return tuple(filter(None, map(self.read, cells)))


def _parts_of(move: Move) -> list[Move]:
    """Split a move into single cells, unless it is too long to follow."""
    if move.length == 1 or move.length > LONGEST_MOVE_FOLLOWED:
        return [move]
    return [
        Move(move.source.plus(distance), move.target.plus(distance), move.purpose)
        for distance in range(move.length)
    ]


def data_flow_of(machine: Machine) -> DataFlow:
    """Make the `DataFlow` for a running machine."""
    flow_class: type[DataFlow] = machines.part(
        machine.program.table.machine, "dataflow", "DATA_FLOW"
    )
    return flow_class(machine)
