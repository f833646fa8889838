"""WebAssembly's linear memory, as Python sees it."""

from __future__ import annotations

import ctypes

import wasmtime

from tvm.jit.backends.wasm.addresses import ARRAYS_START, PAGE
from tvm.jit.backends.wasm.engine import open_memory

_MOST_BYTES = 1 << 31


class NativeMemory:
    def __init__(self) -> None:
        self.store, self.memory = open_memory()
        self.layout_version = 0  # compiled code has the addresses built in
        self._end = ARRAYS_START
        self._grow_to(self._end)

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
            self.memory.grow(self.store, max(0, -(-size // PAGE) - self.memory.size(self.store)))
        except wasmtime.WasmtimeError:
            raise MemoryError from None
        address = ctypes.addressof(self.memory.data_ptr(self.store).contents)
        raw = (ctypes.c_ubyte * self.memory.data_len(self.store)).from_address(address)
        self.bytes = memoryview(raw).cast("B")
        self.ints = self.bytes.cast("q")
        self.reals = self.bytes.cast("d")
