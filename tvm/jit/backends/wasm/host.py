"""Runs regions as native code.

A compiled region is a function with no arguments. Python writes the registers at fixed addresses of
native memory, calls the function, and reads them back. addresses.py lists those addresses.

For a routine that runtime.wat lacks, the function makes a *callback* to Python, which passes its
argument and its result through memory in the same way.
"""

from __future__ import annotations

from tvm.base.errors import Stop
from tvm.base.startup import TYPE_CHECKING
from tvm.jit.backends.handover import Compiled, Tier
from tvm.jit.backends.wasm import addresses as at
from tvm.jit.backends.wasm import library
from tvm.jit.backends.wasm.engine import Engine, Unavailable
from tvm.jit.backends.wasm.state import NativeState
from tvm.jit.backends.wasm.statements import WasmEmitter
from tvm.jit.backends.wasm.strings import MARGIN
from tvm.jit.ir.nodes import OBJECT, REAL, Array, Node, Region
from tvm.jit.lowering.storage import Storage
from tvm.jit.policy import NATIVE

if TYPE_CHECKING:
    from collections.abc import Callable, Collection, Sequence

# The most bytes that a short string takes. No node runs twice between two Pauses, so this for each
# node is the most that a region can allocate before it stops.
_MAX_BYTES_EACH = 1100


class _Function:
    """A compiled region, with what the host must know to call it."""

    def __init__(
        self, call: Callable[[], None], layout: list[int], string_holders: Collection[object]
    ) -> None:
        self.call = call
        self.layout = layout  # where the arrays were: it has their addresses built in
        # Where it could keep long strings alive: in whole arrays, and in so many single cells.
        self.holding_arrays = {holder for holder in string_holders if isinstance(holder, Array)}
        self.holding_cells = len(string_holders)


class NativeTier(Tier):
    """The tier that runs WebAssembly. `Tier` says what each method is for.

    It raises MemoryError if it cannot start, or cannot compile a region.
    """

    speed = NATIVE
    slice_steps = 20_000_000
    inlining = 400

    def __init__(self, storage: Storage) -> None:
        super().__init__(storage)
        self.state = NativeState(Engine(self._call_python), storage)
        self.memory = self.state.memory
        self._callbacks: list[Node] = []  # the calls that native code may ask Python for
        self._error: BaseException | None = None  # raised in a callback
        self._input, self._input_capacity = b"", 0

    def translate(self, region: Region) -> _Function:
        """Write the region as WebAssembly, and have wasmtime compile it."""
        for array, cells in self.state.cells.items():
            cells.reserve(region.needs.get(array, 0))
        emitter = WasmEmitter(region, self.storage, self.state, self._callbacks)
        if emitter.object_nodes * _MAX_BYTES_EACH > MARGIN // 2:
            raise Unavailable("a loop makes too many strings on each turn")
        if emitter.object_nodes and not self.memory[at.TOP]:
            self.state.strings.open_space(0)
        (function,) = self.memory.engine.compile(library.with_runtime(emitter.function()))
        return _Function(function, self._layout(), emitter.string_holders)

    def _layout(self) -> list[int]:
        return [cells.payloads for cells in self.state.cells.values()]

    def collect_if_needed(self) -> None:
        """Collect garbage if the space for strings is full."""
        if self.state.strings.is_full:
            self.machine.collect()
            if self.state.strings.is_full:
                raise MemoryError

    def lengthen(self, array: Array, count: int) -> None:
        """Add cells to an array in native memory."""
        cells = self.state.cells[array]
        if array.tight:  # nothing is read above the top
            cells.reserve(cells.length + count)
            cells.length += count
        else:
            cells.lengthen(count, array.filler)

    def execute(self, code: Compiled, entry: int, fuel: int, inputs: list[int]) -> Sequence[int]:
        """Write the inputs to native memory, call the code, and read its results back."""
        memory, meter, count = self.memory, self.machine.memory, len(self.storage.registers)
        if code.function.layout != self._layout():  # an array has moved
            code.function = self.translate(code.region)
        self._copy_input()
        sizes = dict(zip(self.storage.arrays, inputs[count:], strict=True))
        string_holders = code.function.holding_cells + sum(
            map(sizes.__getitem__, code.function.holding_arrays)
        )
        memory[at.PC], memory[at.FUEL], memory[at.SLICE_LIMIT] = entry, fuel, memory[at.LIMIT]
        memory[at.WORK] = memory[at.LONG_TOTAL] = memory[at.LONG_MOST] = 0
        memory[at.CELLS], memory[at.LONG_ROOM] = string_holders, min(meter.room, 1 << 30)
        first = at.REGISTERS // at.WORD
        for word, value in enumerate(inputs, first):
            memory.words[word] = value
        self._call(code.function)
        if self._error:
            raise self._error
        meter.count(min(memory[at.LONG_TOTAL], memory[at.LONG_MOST] * string_holders))
        return [
            memory[at.PC],
            memory[at.REASON],
            memory[at.FUEL],
            *memory.words[first : first + count],
        ]

    def _call(self, function: _Function) -> None:
        self.memory[at.OUTPUT_END] = 0
        try:
            function.call()
        except AssertionError:
            if self.memory[at.OUTPUT_END]:  # it had begun, so the state is half changed
                raise
            raise Unavailable("wasmtime does not run our WebAssembly") from None

    def _copy_input(self) -> None:
        """Copy the keyboard's buffer into native memory, if it has changed."""
        memory, data = self.memory, self.machine.console.keyboard.buffer
        if data is not self._input:
            if len(data) > self._input_capacity:
                memory[at.INPUT] = memory.allocate(2 * len(data))
                self._input_capacity = 2 * len(data)
            memory.bytes[memory[at.INPUT] : memory[at.INPUT] + len(data)] = self._input = data
            memory[at.INPUT_SIZE] = len(data)

    def deliver_output(self) -> None:
        """Pass the contents of the output buffer to the console."""
        printed = self.memory.bytes[at.OUTPUT_START : self.memory[at.OUTPUT_END]]
        self.machine.console.write_bytes(bytes(printed))

    def take_transfer_cost(self) -> float:
        """Count a nanosecond for each byte of strings that has gone to or from Python."""
        cost, self.state.strings.traffic = self.state.strings.traffic, 0
        return cost

    def _call_python(self) -> None:
        """Run the routine that native code asks for in a callback.

        No exception can pass through native code, so one is kept until the slice has ended.
        """
        memory, word = self.memory, at.ARGUMENT // at.WORD
        memory[at.FAILED] = 1
        try:
            node = self._callbacks[memory[at.CALLBACK]]
            arguments = [
                memory.reals[word] if arg.type == REAL else memory.words[word] for arg in node.args
            ]
            result = node.data.function(*arguments)
            if node.type == REAL:
                memory.reals[word] = result
            elif node.type == OBJECT:
                memory.words[word] = self.state.strings.write(result)
            else:
                memory.words[word] = 0 if result is None else result
            memory[at.FAILED] = 0
        except Stop:
            pass
        except BaseException as error:
            self._error = self.machine.memory.refusal() if isinstance(error, MemoryError) else error
