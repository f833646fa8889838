"""A machine's whole state in native memory: moves it in and out, and collects its garbage.

Moving in replaces each of the machine's lists by a `NativeCells` with the same values. It also
replaces the machine's garbage collector by the one in collector.wat. Moving out undoes both.
"""

from __future__ import annotations

from tvm.base.limits import CELL_BYTES
from tvm.base.startup import TYPE_CHECKING
from tvm.jit.backends.wasm import addresses as at
from tvm.jit.backends.wasm import library
from tvm.jit.backends.wasm.cells import NativeCells
from tvm.jit.backends.wasm.engine import Engine
from tvm.jit.backends.wasm.memory import NativeMemory
from tvm.jit.backends.wasm.strings import NativeStrings
from tvm.jit.ir.nodes import INTEGER, OBJECT
from tvm.jit.lowering.storage import Storage
from tvm.runtime import blocks

if TYPE_CHECKING:
    from collections.abc import Callable


class NativeState:
    """The native copies of one machine's arrays and strings.

    They are the real state only while `is_in_charge` is true.
    """

    def __init__(self, engine: Engine, storage: Storage) -> None:
        self.storage = storage
        self.machine = storage.machine
        self.memory = NativeMemory(engine)
        self.strings = NativeStrings(self.memory, storage)
        self.cells = {array: NativeCells(self.strings, storage, array) for array in storage.arrays}
        self._python_sweep = self.machine.memory.sweep
        self._collector: list[Callable[[], None]] = []
        self.is_in_charge = False

    def set_in_charge(self, is_in_charge: bool) -> None:
        """Record where the real state is, and choose the garbage collector to match."""
        self.is_in_charge = is_in_charge
        self.machine.memory.sweep = self._sweep if is_in_charge else self._python_sweep

    def move_in(self) -> None:
        """Move the state into native memory. After a MemoryError, the machine is as it was."""
        if self.is_in_charge:
            return
        self.strings.converted = {}
        try:
            for array, cells in self.cells.items():
                cells[:] = getattr(self.machine, array.name)
        finally:
            self.strings.converted = None
        for array, cells in self.cells.items():
            setattr(self.machine, array.name, cells)
        self.set_in_charge(True)

    def move_out(self) -> None:
        """Move the state back into Python's lists."""
        if not self.is_in_charge:
            return
        meter = self.machine.memory
        self.machine.collect()
        live, in_strings = meter.collectable, meter.in_strings
        meter.recount(0)  # Python's long strings are about to count themselves
        self.strings.converted = {}
        try:
            lists = {array: cells[:] for array, cells in self.cells.items()}
        finally:
            self.strings.converted = None
        meter.recount(live - (meter.in_strings - in_strings))
        for array, values in lists.items():
            setattr(self.machine, array.name, values)
        self.set_in_charge(False)

    def _sweep(self) -> int:
        """Free what cannot be reached. Give the bytes that the rest counts against the limit."""
        memory, strings = self.memory, self.strings
        heap = self.cells[self.storage.heap] if self.storage.heap else None
        heap_top = getattr(self.machine, "heap_top", blocks.FIRST_BLOCK)
        if not (heap_top > blocks.FIRST_BLOCK or strings.in_use or strings.is_full):
            return 0
        if not self._collector:
            self._collector = self._compile_collector()
        mark, move = self._collector
        roots = [
            cells
            for array, cells in self.cells.items()
            if not array.only_kind and cells is not heap
        ]
        self._prepare_collector(roots, heap, heap_top)
        mark()
        self._choose_string_space(scanned_cells=heap_top + sum(map(len, roots)))
        move()
        if heap is not None:
            heap.fill(memory[at.HEAP_TOP], heap_top - memory[at.HEAP_TOP], heap.array.filler)
            setattr(self.machine, "heap_top", memory[at.HEAP_TOP])  # noqa: B010
        if memory[at.MOVES_STRINGS]:
            strings.have_moved()
        return memory[at.COUNTED]

    def _prepare_collector(
        self, roots: list[NativeCells], heap: NativeCells | None, heap_top: int
    ) -> None:
        """Tell the collector where the roots and the heap are, and start a new epoch."""
        memory = self.memory
        fields = [field for cells in roots for field in (cells.payloads, cells.tags, cells.length)]
        for index, field in enumerate(fields):
            memory[at.ROOTS + index * at.WORD] = field
        memory[at.ROOTS_END] = at.ROOTS + len(fields) * at.WORD
        if heap is not None:
            memory[at.HEAP_PAYLOADS], memory[at.HEAP_TAGS] = heap.payloads, heap.tags
        memory[at.HEAP_TOP] = heap_top
        memory[at.COUNTED] = memory[at.NEEDED] = 0
        memory[at.EPOCH] += 2  # the odd number between marks a string that has been moved

    def _choose_string_space(self, scanned_cells: int) -> None:
        """After marking, decide whether the strings move, and open a new space if one is needed."""
        memory, strings = self.memory, self.strings
        needed = memory[at.NEEDED]
        # Copying strings that are mostly alive would free little, and hold them twice meanwhile.
        should_move = needed * 2 < strings.in_use
        memory[at.MOVES_STRINGS] = should_move
        if should_move or strings.is_full:
            room = needed * 2 if should_move else needed // 2
            try:
                # The more cells a collection scans, the longer it should be until the next one.
                strings.open_space(room + 4 * scanned_cells)
            except MemoryError:  # the tier finds out that the space is still full
                memory[at.MOVES_STRINGS] = False

    def _compile_collector(self) -> list[Callable[[], None]]:
        """Give the functions `mark` and `move`.

        A kind that the machine lacks gets an unused tag.
        """
        kinds, storage = self.storage.kinds, self.storage
        text = library.read(
            "collector.wat",
            STRING_TAG=[*(kind.type for kind in kinds), OBJECT].index(OBJECT),
            BLOCK_TAG=kinds.index(storage.block_kind) if storage.block_kind else len(kinds),
            INTEGER_TAG=kinds.index(INTEGER),
            STRING_BYTES=storage.string_bytes,
            BLOCK_BYTES=blocks.BLOCK_BYTES,
            BLOCK_HEADER=blocks.HEADER,
            FIRST_BLOCK=blocks.FIRST_BLOCK,
            CELL_BYTES=CELL_BYTES,
        )
        return self.memory.engine.compile(library.with_runtime(text))
