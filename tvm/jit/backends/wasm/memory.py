"""WebAssembly's linear memory, as Python sees it.

It starts with the fixed addresses of addresses.py and the output buffer. Everything else is
allocated after those, in order, and is never freed. A page costs nothing until it is touched.
"""

from __future__ import annotations

from tvm.jit.backends.handover import OUTPUT_ROOM
from tvm.jit.backends.wasm.addresses import OUTPUT_START, WORD
from tvm.jit.backends.wasm.engine import Engine


class NativeMemory:
    """The linear memory. Indexing it with an address gives the 64-bit word there.

    `bytes`, `words` and `reals` are three views of all of it. `allocate` replaces them.
    """

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self._end = 0
        self.allocate(OUTPUT_START + OUTPUT_ROOM)

    def allocate(self, size: int) -> int:
        """Give the address of `size` new bytes, which are zero.

        A few spare bytes follow them, since the run-time functions copy a whole word at a time.
        """
        start, end = self._end, self._end + (size + 255) // 64 * 64
        self.bytes = self.engine.grow_to(end)
        self.words, self.reals = self.bytes.cast("q"), self.bytes.cast("d")
        self._end = end
        return start

    def __getitem__(self, address: int) -> int:
        return self.words[address // WORD]

    def __setitem__(self, address: int, value: int) -> None:
        self.words[address // WORD] = value

    def fill(self, start: int, pattern: bytes, count: int) -> None:
        """Write `count` copies of a pattern, from the address `start` on."""
        piece = pattern * min(count, 1 << 13)
        end = start + len(pattern) * count
        for at in range(start, end, len(piece) or 1):
            self.bytes[at : min(end, at + len(piece))] = piece[: end - at]
