"""The machine's state inside WebAssembly's linear memory.

While the native tier is in charge, each of the machine's lists is replaced by a `NativeCells` that
behaves like it. The interpreter's handlers work on those unchanged, so handing over copies nothing.
A cell is a tag byte, for its kind, and eight bytes of payload; the two are kept in separate planes.
"""

from __future__ import annotations

import ctypes
import marshal
import struct
from collections.abc import Iterable, Iterator
from typing import Any

import wasmtime

from tvm.jit.ir import BOOL, NIL, OBJECT, REAL, Array, Kind
from tvm.jit.lowering import Lowering
from tvm.jit.native_objects import Objects
from tvm.jit.wasm_layout import ARRAYS_START, PAGE, WORD

_LEAST_CAPACITY = 1 << 18
_CHUNK = 1 << 13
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


class NativeCells:
    """As much of `list` as handlers use."""

    def __init__(self, memory: NativeMemory, array: Array) -> None:
        self.memory = memory
        self.array = array
        self.length = self.capacity = 0
        self.payloads = self.tags = 0  # byte addresses
        self._only_tag = memory.kinds.index(array.only) if array.only else None

    def reserve(self, cells: int) -> None:
        if cells <= self.capacity and self.capacity:
            return
        # Pages are free until they are touched, and growing means compiling again.
        roomy = max(_LEAST_CAPACITY, cells * 2, min(self.array.limit, 4 * _LEAST_CAPACITY))
        capacity = -(-roomy // 64) * 64
        payloads = self.memory.allocate(capacity * (WORD + 1) + 3 * 64)
        tags = payloads + capacity * WORD
        data = self.memory.bytes
        for old, new, size in ((self.payloads, payloads, WORD), (self.tags, tags, 1)):
            data[new : new + self.length * size] = data[old : old + self.length * size]
        self.payloads, self.tags, self.capacity = payloads, tags, capacity

    def words_with(self, tag: int) -> Iterator[int]:
        if self._only_tag is None:
            tags = self._tags(0, self.length)
            index = -1
            while (index := tags.find(tag, index + 1)) >= 0:
                yield self.payloads // WORD + index

    def __len__(self) -> int:
        return self.length

    def __iter__(self) -> Iterator[Any]:
        return iter(self[:])

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            start, stop, _ = index.indices(self.length)
            values: list[Any] = []
            for first in range(start, stop, _CHUNK):
                values += self._read_chunk(first, min(stop, first + _CHUNK))
            return values
        return self._read(self._checked(index))

    def __setitem__(self, index: int | slice, value: Any) -> None:
        if not isinstance(index, slice):
            self._write(self._checked(index), value)
            return
        start, stop, _ = index.indices(self.length)
        if stop == self.length:
            self.reserve(start + len(value))
            self.length = start + len(value)
        elif stop - start != len(value):
            raise ValueError("only the end of native cells can change length")
        for first in range(0, len(value), _CHUNK):
            self._write_chunk(start + first, value[first : first + _CHUNK])

    def __delitem__(self, tail: slice) -> None:
        self.length = tail.indices(self.length)[0]

    def append(self, value: Any) -> None:
        self.reserve(self.length + 1)
        self._write(self.length, value)
        self.length += 1

    def extend(self, values: Iterable[Any]) -> None:
        self[self.length :] = values if isinstance(values, list) else list(values)

    def pop(self) -> Any:
        value = self[-1]
        self.length -= 1
        return value

    def _checked(self, index: int) -> int:
        if not -self.length <= index < self.length:
            raise IndexError(index)
        return index % self.length

    def _tags(self, start: int, stop: int) -> bytes:
        if self._only_tag is not None:
            return bytes([self._only_tag]) * (stop - start)
        return bytes(self.memory.bytes[self.tags + start : self.tags + stop])

    def _read(self, index: int) -> Any:
        memory = self.memory
        kind: Kind = self.array.only or memory.kinds[memory.bytes[self.tags + index]]
        if kind is NIL:
            return None
        payload = memory.read(kind.type, self.payloads // WORD + index)
        return kind.box(payload) if kind.box else payload

    def _write(self, index: int, value: Any) -> None:
        memory = self.memory
        tag = memory.bytes[self.tags + index] = memory.tag_of[type(value)]
        memory.write(memory.kinds[tag].type, self.payloads // WORD + index, value)

    # Big arrays are mostly long runs of plain numbers, which C code can move in one go.

    def _read_chunk(self, start: int, stop: int) -> list[Any]:
        tags = self._tags(start, stop)
        found = self.memory.kinds[tags[0]].classes[0]
        if tags.count(tags[0]) < len(tags) or found not in (int, float):
            return [self._read(index) for index in range(start, stop)]
        plane = self.memory.ints if found is int else self.memory.reals
        return list(plane[self.payloads // WORD + start : self.payloads // WORD + stop].tolist())

    def _write_chunk(self, start: int, values: list[Any]) -> None:
        count, found = len(values), type(values[0])
        if found in (int, float, type(None)) and _are_all_alike(values):
            payloads = (
                struct.pack("d" if found is float else "q", 0 if values[0] is None else values[0])
                * count
            )
        elif found in (int, float) and len(set(map(type, values))) == 1:
            payloads = struct.pack(f"{count}{'q' if found is int else 'd'}", *values)
        else:
            for index, value in enumerate(values, start):
                self._write(index, value)
            return
        data, first = self.memory.bytes, self.payloads + start * WORD
        data[first : first + len(payloads)] = payloads
        data[self.tags + start : self.tags + start + count] = (
            bytes([self.memory.tag_of[found]]) * count
        )


def _are_all_alike(values: list[Any]) -> bool:
    """Equal is not enough, since 0 == 0.0 == False. Marshalling is the quickest look at the types."""
    if values.count(values[0]) < len(values):
        return False
    try:
        whole, one = marshal.dumps(values, 2), marshal.dumps(values[0], 2)
    except ValueError:  # an address
        return False
    return whole.endswith(one * len(values))
