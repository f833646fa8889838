"""WebAssembly's linear memory, as Python sees it."""

from __future__ import annotations

import ctypes

import wasmtime

from tvm.jit.backends.wasm.addresses import ARRAYS_START, PAGE

_MOST_BYTES = 1 << 31


class NativeMemory:
    def __init__(self, store: wasmtime.Store) -> None:
        self._store = store
        self.memory = wasmtime.Memory(store, wasmtime.MemoryType(wasmtime.Limits(1, None)))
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
            self.memory.grow(self._store, max(0, -(-size // PAGE) - self.memory.size(self._store)))
        except wasmtime.WasmtimeError:
            raise MemoryError from None
        address = ctypes.addressof(self.memory.data_ptr(self._store).contents)
        raw = (ctypes.c_ubyte * self.memory.data_len(self._store)).from_address(address)
        self.bytes = memoryview(raw).cast("B")
        self.ints = self.bytes.cast("q")
        self.reals = self.bytes.cast("d")
