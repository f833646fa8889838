"""One of the machine's lists, kept in native memory.

A cell is a tag byte, for its kind, and eight bytes of payload; the two are in separate planes.
While the native tier is in charge, these stand in for the machine's lists. Handlers work on them
unchanged, so handing over copies nothing.
"""

from __future__ import annotations

import marshal
import struct
from collections.abc import Iterable, Iterator
from typing import Any

from tvm.jit.backends.wasm.addresses import WORD
from tvm.jit.backends.wasm.memory import NativeMemory
from tvm.jit.backends.wasm.objects import Objects
from tvm.jit.ir.nodes import INTEGER, NIL, OBJECT, REAL, Array, Kind
from tvm.jit.lowering.storage import Storage

_LEAST_CAPACITY = 1 << 18
_CHUNK = 1 << 13


class NativeCells:
    """As much of `list` as handlers use."""

    def __init__(
        self, memory: NativeMemory, objects: Objects, storage: Storage, array: Array
    ) -> None:
        self.objects = objects
        self.kinds = storage.kinds
        self.tag_of = {found: self.kinds.index(kind) for found, kind in storage.kind_of.items()}
        self.memory = memory
        self.array = array
        self.length = self.capacity = 0
        self.payloads = self.tags = 0  # byte addresses
        self._only_tag = self.kinds.index(array.only) if array.only else None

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
            first = self.payloads // WORD
            yield from (first + index for index in _positions(self._tags(0, self.length), tag))

    def __len__(self) -> int:
        return self.length

    def __iter__(self) -> Iterator[Any]:
        yield from self[:]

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
        kind: Kind = self.array.only or self.kinds[memory.bytes[self.tags + index]]
        if kind is NIL:
            return None
        payload = self.objects.read(kind.type, self.payloads // WORD + index)
        return kind.box(payload) if kind.box else payload

    def _write(self, index: int, value: Any) -> None:
        memory = self.memory
        tag = memory.bytes[self.tags + index] = self.tag_of[type(value)]
        self.objects.write(self.kinds[tag].type, self.payloads // WORD + index, value)

    # Most cells hold plain integers, which C code can move in one go. The rest are then mended.

    def _read_chunk(self, start: int, stop: int) -> list[Any]:
        memory, tags, word = self.memory, self._tags(start, stop), self.payloads // WORD + start
        values: list[Any] = memory.ints[word : word + stop - start].tolist()
        for tag, kind in enumerate(self.kinds):
            if kind is INTEGER or tag not in tags:
                continue
            for index in _positions(tags, tag):
                if kind.box:
                    values[index] = kind.box(values[index])
                else:
                    values[index] = (
                        None if kind is NIL else self.objects.read(kind.type, word + index)
                    )
        return values

    def _write_chunk(self, start: int, values: list[Any]) -> None:
        memory, count, first = self.memory, len(values), self.payloads + start * WORD
        if type(values[0]) in (int, type(None)) and _are_all_alike(values):
            tags = bytes([self.tag_of[type(values[0])]]) * count
            memory.bytes[first : first + count * WORD] = struct.pack("q", values[0] or 0) * count
        else:
            tags = bytes(map(self.tag_of.__getitem__, map(type, values)))
            words = values[:]
            others = [
                (index, kind)
                for tag, kind in enumerate(self.kinds)
                if kind is NIL or kind.type in (REAL, OBJECT)
                for index in _positions(tags, tag)
            ]
            for index, _ in others:
                words[index] = 0
            struct.pack_into(f"{count}q", memory.bytes, first, *words)
            for index, kind in others:
                self.objects.write(kind.type, first // WORD + index, values[index])
        memory.bytes[self.tags + start : self.tags + start + count] = tags


def _positions(tags: bytes, tag: int) -> Iterator[int]:
    index = -1
    while (index := tags.find(tag, index + 1)) >= 0:
        yield index


def _are_all_alike(values: list[Any]) -> bool:
    """Equal is not enough, since 0 == 0.0 == False. Marshalling is the quickest look at types."""
    if values.count(values[0]) < len(values):
        return False
    try:
        whole, one = marshal.dumps(values, 2), marshal.dumps(values[0], 2)
    except ValueError:  # an address
        return False
    return whole.endswith(one * len(values))


class NativeState(NativeMemory):
    """The memory, with all of one machine in it."""

    def __init__(self, storage: Storage) -> None:
        super().__init__()
        self.kinds = storage.kinds
        self.objects = Objects(self)
        self.cells = {a: NativeCells(self, self.objects, storage, a) for a in storage.arrays}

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
