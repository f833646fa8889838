"""One of the machine's lists, kept in native memory.

A cell is a *tag* of one byte, which gives its kind, and a *payload* of eight bytes. All of a list's
payloads lie together, and all of its tags lie after them.

While the native tier is in use, a `NativeCells` takes the place of each of the machine's lists. The
interpreter's handlers work on it unchanged, so nothing is copied when compiled code exits.
"""

from __future__ import annotations

import marshal
import struct

from tvm.base.startup import TYPE_CHECKING
from tvm.jit.backends.wasm.addresses import WORD
from tvm.jit.backends.wasm.strings import NativeStrings
from tvm.jit.ir.nodes import BOOL, INT, NIL, OBJECT, REAL, Array, Kind
from tvm.jit.lowering.storage import Storage

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Any

_MIN_CAPACITY = (1 << 20) + 64
_GROWTH = 8  # an outgrown place is never used again, and each move means compiling again
_CHUNK = 1 << 13  # cells that are converted at a time


class NativeCells:
    """Cells in native memory, with those methods of `list` that handlers use."""

    def __init__(self, strings: NativeStrings, storage: Storage, array: Array) -> None:
        self.memory = strings.memory
        self.strings = strings
        self.kinds = storage.kinds
        self.tag_of = {found: self.kinds.index(kind) for found, kind in storage.kind_of.items()}
        self.array = array
        self.length = self.capacity = 0
        self.payloads = self.tags = 0  # byte addresses

    def reserve(self, cells: int) -> None:
        """Make room for this many cells. That may move them all to a new address."""
        if cells <= self.capacity and self.capacity:
            return
        capacity = _MIN_CAPACITY
        while capacity < cells:
            capacity *= _GROWTH
        try:
            self._move(min(capacity, max(cells * 2, 65 * _MIN_CAPACITY)))
        except MemoryError:
            self._move(cells * 3 // 2 + _CHUNK)

    def _move(self, capacity: int) -> None:
        payloads = self.memory.allocate(capacity * (WORD + 1))
        tags, data = payloads + capacity * WORD, self.memory.bytes
        for old, new, size in ((self.payloads, payloads, WORD), (self.tags, tags, 1)):
            data[new : new + self.length * size] = data[old : old + self.length * size]
        self.payloads, self.tags, self.capacity = payloads, tags, capacity

    def __len__(self) -> int:
        return self.length

    def __iter__(self) -> Iterator[Any]:
        yield from self[:]

    def __getitem__(self, index: int | slice) -> Any:
        if not isinstance(index, slice):
            return self._read(self._checked(index))
        start, stop, _ = index.indices(self.length)
        if stop - start < 8:
            return [*map(self._read, range(start, stop))]
        values: list[Any] = []
        for first in range(start, stop, _CHUNK):
            values += self._read_chunk(first, min(stop, first + _CHUNK))
        return values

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
        """Add one value at the end."""
        self.reserve(self.length + 1)
        self._write(self.length, value)
        self.length += 1

    def extend(self, values: Iterable[Any]) -> None:
        """Add the values at the end."""
        self[self.length :] = values if isinstance(values, list) else list(values)

    def pop(self) -> Any:
        """Remove the last value, and give it."""
        value = self[-1]
        self.length -= 1
        return value

    def lengthen(self, count: int, value: int | None) -> None:
        """Add `count` copies of a value at the end."""
        self.reserve(self.length + count)
        self.fill(self.length, count, value)
        self.length += count

    def fill(self, start: int, count: int, value: int | None) -> None:
        """Put the same value in `count` cells, from `start` on."""
        self.memory.fill(self.tags + start, bytes([self.tag_of[type(value)]]), count)
        if value is not None:
            self.memory.fill(self.payloads + start * WORD, struct.pack("q", value), count)

    def _checked(self, index: int) -> int:
        if not -self.length <= index < self.length:
            raise IndexError(index)
        return index % self.length

    def _read(self, index: int) -> Any:
        memory, word = self.memory, self.payloads // WORD + index
        kind: Kind = self.array.only_kind or self.kinds[memory.bytes[self.tags + index]]
        if kind is NIL:
            return None
        if kind.type == INT:
            return kind.box(memory.words[word]) if kind.box else memory.words[word]
        if kind.type == REAL:
            return memory.reals[word]
        if kind.type == BOOL:
            return bool(memory.words[word])
        return self.strings.read(memory.words[word])

    def _write(self, index: int, value: Any) -> None:
        memory, word, tag = self.memory, self.payloads // WORD + index, self.tag_of[type(value)]
        if self.kinds[tag].type == REAL:
            memory.reals[word] = value
        elif self.kinds[tag].type == OBJECT:
            memory.words[word] = self.strings.write(value)
        else:
            memory.words[word] = 0 if value is None else value
        memory.bytes[self.tags + index] = tag

    # Most cells hold plain integers, so a chunk is first copied as integers, in one quick call.
    # The cells of other kinds are then corrected one by one.

    def _read_chunk(self, start: int, stop: int) -> list[Any]:
        word = self.payloads // WORD
        values: list[Any] = self.memory.words[word + start : word + stop].tolist()
        tags = b""
        if not self.array.only_kind:
            tags = bytes(self.memory.bytes[self.tags + start : self.tags + stop])
        if type(None) in self.tag_of and tags.count(self.tag_of[type(None)]) == len(values):
            return [None] * len(values)
        for tag in set(tags) - {self.tag_of[int]}:
            for index in _positions(tags, tag):
                values[index] = self._read(start + index)
        return values

    def _write_chunk(self, start: int, values: list[Any]) -> None:
        if type(values[0]) in (int, type(None)) and _are_all_alike(values):
            self.fill(start, len(values), values[0])
            return
        tags = bytes(map(self.tag_of.__getitem__, map(type, values)))
        other_tags = [
            tag
            for tag in set(tags)
            if self.kinds[tag].type in (REAL, OBJECT) or self.kinds[tag] is NIL
        ]
        others = {index: values[index] for tag in other_tags for index in _positions(tags, tag)}
        for index in others:
            values[index] = 0
        struct.pack_into(
            f"{len(values)}q", self.memory.bytes, self.payloads + start * WORD, *values
        )
        self.memory.bytes[self.tags + start : self.tags + start + len(tags)] = tags
        for index, value in others.items():
            self._write(start + index, value)


def _positions(tags: bytes, tag: int) -> Iterator[int]:
    """Each index at which the tag appears."""
    index = -1
    while (index := tags.find(tag, index + 1)) >= 0:
        yield index


def _are_all_alike(values: list[Any]) -> bool:
    """Whether the values are all equal and of one class.

    Equal is not enough, since 0 == 0.0 == False. Marshalling is the quickest way to see the
    classes.
    """
    if values[-1] != values[0]:
        return False
    try:
        whole, one = marshal.dumps(values, 2), marshal.dumps(values[0], 2)
    except ValueError:  # an address
        return False
    # A marshalled list is five bytes of header, and then its items.
    return whole.endswith(one * len(values)) and len(whole) == 5 + len(one) * len(values)
