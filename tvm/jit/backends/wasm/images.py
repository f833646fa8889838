"""Copies of a machine's state in native memory, so that a debugger can go back in time.

A copy is plain bytes, and no value is converted, so making one is quick.
"""

from copy import copy
from types import SimpleNamespace
from typing import Any

from tvm.jit.backends.wasm import addresses as at
from tvm.jit.backends.wasm.state import NativeState


class Image:
    """The cells and strings that were in native memory at one moment. `size` is in bytes."""

    def __init__(self, state: NativeState) -> None:
        self.state = state
        data, strings = state.memory.bytes, state.strings
        self._cells = {
            cells: (
                bytes(data[cells.payloads : cells.payloads + cells.length * at.WORD]),
                bytes(data[cells.tags : cells.tags + cells.length]),
            )
            for cells in state.cells.values()
        }
        # Strings go back to the same addresses, so the cells that point at them stay valid.
        self._words = {word: state.memory[word] for word in (at.TOP, at.LIMIT, at.WANTED)}
        top = self._words[at.TOP]
        self._spaces: dict[range, bytes] = {}
        for space in strings.spaces:
            end = top if top in space else space.stop
            self._spaces[space] = bytes(data[space.start : end])
        self._used, self._moves = strings.used, strings.moves
        cell_bytes = sum(len(payloads) for payloads, _ in self._cells.values())
        self.size = cell_bytes + sum(map(len, self._spaces.values()))

    def restore(self) -> None:
        """Put the copy back in native memory."""
        memory, strings = self.state.memory, self.state.strings
        for cells, (payloads, tags) in self._cells.items():
            memory.bytes[cells.payloads : cells.payloads + len(payloads)] = payloads
            memory.bytes[cells.tags : cells.tags + len(tags)] = tags
            cells.length = len(tags)
        for space, data in self._spaces.items():
            memory.bytes[space.start : space.start + len(data)] = data
        for word, value in self._words.items():
            memory[word] = value
        has_made_strings = bool(strings.spaces)
        strings.take_spaces(list(self._spaces), self._used)
        if has_made_strings and not strings.spaces:  # code compiled since then needs a space
            strings.open_space(0)
        self.state.set_in_charge(True)

    def readable(self) -> dict[str, Any]:
        """The machine's lists as they were, by name, for reading without a `restore`.

        A string that the collector may have moved since then reads as None.
        """
        strings, lists = self.state.strings, {}
        for cells, (payloads, tags) in self._cells.items():
            duplicate: Any = copy(cells)
            view = memoryview(payloads)
            duplicate.memory = SimpleNamespace(
                bytes=tags, words=view.cast("q"), reals=view.cast("d")
            )
            duplicate.payloads, duplicate.tags, duplicate.length = 0, 0, len(tags)
            if strings.moves != self._moves:
                duplicate.strings = SimpleNamespace(read=lambda _address: None)
            lists[cells.array.name] = duplicate
        return lists
