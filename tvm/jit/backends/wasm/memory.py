"""The machine's state inside WebAssembly's linear memory.

While the native tier is in charge, each of the machine's lists is replaced by a `NativeCells` that
behaves like it. The interpreter's handlers work on those unchanged, so handing over copies nothing.
"""

from __future__ import annotations

import ctypes
from typing import Any

import wasmtime

from tvm.jit.backends.wasm.addresses import ARRAYS_START, PAGE
from tvm.jit.backends.wasm.cells import NativeCells
from tvm.jit.backends.wasm.objects import Objects
from tvm.jit.ir.nodes import BOOL, OBJECT, REAL
from tvm.jit.lowering.rules import Lowering

_MOST_BYTES = 1 << 31


class NativeMemory:
    def __init__(self, store: wasmtime.Store, lowering: Lowering) -> None:
        self._store = store
        self.memory = wasmtime.Memory(store, wasmtime.MemoryType(wasmtime.Limits(1, None)))
        self.kinds = lowering.kinds
        self.tag_of = {found: self.kinds.index(kind) for found, kind in lowering.kind_of.items()}
        self.objects = Objects(self)
        self.layout_version = 0  # compiled code has the addresses built in
        self._end = ARRAYS_START
        self._grow_to(self._end)
        self.cells = {array: NativeCells(self, array) for array in lowering.arrays}

    def allocate(self, size: int) -> int:
        start = self._end
        self._grow_to(start + size)
        self._end += size
        self.layout_version += 1
        return start

    def _grow_to(self, size: int) -> None:
        if size > _MOST_BYTES:
            raise MemoryError
        try:
            self.memory.grow(self._store, max(0, -(-size // PAGE) - self.memory.size(self._store)))
        except wasmtime.WasmtimeError:
            raise MemoryError from None
        address = ctypes.addressof(self.memory.data_ptr(self._store).contents)
        raw = (ctypes.c_ubyte * self.memory.data_len(self._store)).from_address(address)
        self.bytes = memoryview(raw).cast("B")
        self.ints = self.bytes.cast("q")
        self.reals = self.bytes.cast("d")

    def read(self, type: str, word: int) -> Any:
        """The payload of this node type in the given eight bytes."""
        if type == REAL:
            return self.reals[word]
        bits = self.ints[word]
        return (
            self.objects.resolve(bits) if type == OBJECT else bool(bits) if type == BOOL else bits
        )

    def write(self, type: str, word: int, value: Any) -> None:
        if type == REAL:
            self.reals[word] = value
        else:
            self.ints[word] = self.objects.handle(value) if type == OBJECT else value or 0

    def collect(self) -> None:
        """Drop the objects that no cell holds."""
        tags = [tag for tag, kind in enumerate(self.kinds) if kind.type == OBJECT]
        words = [
            word for cells in self.cells.values() for tag in tags for word in cells.words_with(tag)
        ]
        live = {bits: self.objects.resolve(bits) for bits in (self.ints[word] for word in words)}
        self.objects.clear()
        renewed = {bits: self.objects.handle(value) for bits, value in live.items()}
        for word in words:
            self.ints[word] = renewed[self.ints[word]]
