"""Runs regions as native code, compiled by wasmtime."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from tvm.base.errors import Stop
from tvm.base.limits import MIB
from tvm.jit.backends.handover import NATIVE_CHORE, NATIVE_EXIT, NATIVE_INSTRUCTION, Compiled, Tier
from tvm.jit.backends.wasm import addresses
from tvm.jit.ir.nodes import Array, Region
from tvm.jit.lowering.storage import Storage

if TYPE_CHECKING:
    from types import ModuleType

_MARKED_OBJECT = b"(?s)%c(.{4})" % addresses.OBJECT_MARK
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_BYTES_BETWEEN_COLLECTIONS = 64 * MIB


def open_native_tier(storage: Storage) -> NativeTier | None:
    """The tier, or None where wasmtime is missing or cannot have its address space."""
    try:
        import wasmtime

        return NativeTier(storage, wasmtime)
    except Exception:  # a missing library, an unknown processor and `ulimit -v` all differ
        return None


class NativeTier(Tier):
    step_cost = 0.5
    chore_cost = NATIVE_CHORE
    exit_cost = NATIVE_EXIT
    region_cost = 3_000_000
    instruction_cost = NATIVE_INSTRUCTION
    slice_steps = 20_000_000
    inlining = 400

    def __init__(self, storage: Storage, wasmtime: ModuleType) -> None:
        from tvm.jit.backends.wasm.cells import NativeState

        super().__init__(storage)
        self._wasmtime = wasmtime
        self.memory = NativeState(storage)
        self._store = self.memory.store
        self._host = wasmtime.Func(self._store, wasmtime.FuncType([], []), _host_call(self.memory))
        self._resident = False
        self._collect_at = (_OBJECTS_BETWEEN_COLLECTIONS, _BYTES_BETWEEN_COLLECTIONS)
        self.machine.memory.collectors.insert(0, self._collect)

    # Moving the state

    def move_in(self) -> bool:
        self.memory.objects.clear()
        try:
            for array, cells in self.memory.cells.items():
                cells[:] = getattr(self.machine, array.name)
        except MemoryError:
            return False
        for array, cells in self.memory.cells.items():
            setattr(self.machine, array.name, cells)
        self._resident = True
        return True

    def move_out(self) -> None:
        if self._resident:
            for array, cells in self.memory.cells.items():
                setattr(self.machine, array.name, cells[:])
            self.memory.objects.clear()
            self._resident = False

    def _collect(self) -> None:
        if self._resident:
            self.memory.collect()
            live, used = len(self.memory.objects), self.machine.memory.used
            self._collect_at = (
                2 * live + _OBJECTS_BETWEEN_COLLECTIONS,
                2 * used + _BYTES_BETWEEN_COLLECTIONS,
            )

    # Compiling and running

    def translate(self, region: Region) -> tuple[Any, int] | None:
        """The exported function, and the version of the memory's layout that it is for."""
        from tvm.jit.backends.wasm.statements import WasmEmitter

        wasmtime = self._wasmtime
        try:
            for array, cells in self.memory.cells.items():
                cells.reserve(region.needs.get(array, 0))
            module = wasmtime.Module(
                self._store.engine, WasmEmitter(region, self.storage, self.memory).module()
            )
            instance = wasmtime.Instance(self._store, module, [self.memory.memory, self._host])
        except (wasmtime.WasmtimeError, MemoryError):  # one of its own limits, such as on locals
            return None
        return instance.exports(self._store)["run"], self.memory.layout_version

    def make_room(self, array: Array, region: Region, registers: list[int]) -> int:
        if not array.tight:
            return super().make_room(array, region, registers)
        cells = self.memory.cells[array]
        cells.reserve(min(cells.length + 64, array.limit))
        cells.length = min(cells.capacity, array.limit)  # `run` cuts it back
        return cells.length

    def execute(self, code: Compiled, entry: int, fuel: int, registers: list[int]) -> Sequence[int]:
        memory = self.memory
        most_objects, most_bytes = self._collect_at
        if (
            memory.ints[addresses.RECORDS_END] > addresses.RECORDS_MARK
            or len(memory.objects) > most_objects
            or self.machine.memory.used > most_bytes
        ):
            self._collect()
        sizes = [self.make_room(array, code.region, registers) for array in self.storage.arrays]
        if code.function[1] != memory.layout_version:
            code.function = self.translate(code.region)
            if code.function is None:
                raise MemoryError
        ints = memory.ints
        ints[addresses.PC], ints[addresses.FUEL] = entry, fuel
        for word, value in enumerate([*registers, *sizes], addresses.REGISTERS):
            ints[word] = value
        code.function[0](self._store)
        state = ints[addresses.REGISTERS : addresses.REGISTERS + len(registers)].tolist()
        return [ints[addresses.PC], ints[addresses.REASON], ints[addresses.FUEL], *state]

    def deliver_output(self) -> None:
        memory = self.memory
        data = bytes(memory.bytes[addresses.OUTPUT_START : memory.ints[addresses.OUTPUT_END]])
        if addresses.OBJECT_MARK in data:
            pieces = re.split(_MARKED_OBJECT, data)
            resolve = memory.objects.resolve
            pieces[1::2] = [
                str(resolve(int.from_bytes(handle, "little"))).encode("utf-8", "replace")
                for handle in pieces[1::2]
            ]
            data = b"".join(pieces)
        self.machine.console.write_bytes(data)


def _host_call(memory: Any) -> Any:
    """What native code calls to have the record named in RESULT carried out at once."""
    # wasmtime keeps callbacks in a global table, which would keep the memory alive for ever.
    from weakref import proxy

    memory = proxy(memory)

    def host_call() -> None:
        try:
            result, type = memory.objects.follow(memory.ints[addresses.RESULT] // addresses.WORD)
        except Stop:
            memory.ints[addresses.FAILED] = 1
        else:
            memory.ints[addresses.FAILED] = 0
            memory.objects.write(type, addresses.RESULT, result)

    return host_call
