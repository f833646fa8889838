"""A running program's link to the world: its input, its output, and warnings about it."""

from __future__ import annotations

from tvm.base.errors import LimitReached

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tvm.runtime.keyboard import Keyboard

BUFFER_BYTES = 1 << 16


def once(data: bytes) -> Callable[[], bytes]:
    """An input source that gives `data` and then the end of input."""
    chunks = iter([data])
    return lambda: next(chunks, b"")


class Console:
    """`source` gives the next bytes of input (none at the end); `sink` takes output."""

    def __init__(
        self,
        source: Callable[[], bytes],
        sink: Callable[[bytes], object],
        warn: Callable[[str], object],
        *,
        may_block: bool = False,
        show_prompt: Callable[[str], object] | None = None,
    ) -> None:
        self.source = source
        self.sink = sink
        self._warn = warn
        self.may_block = may_block
        self.show_prompt = show_prompt  # set only when a person is typing the input
        self.show_note: Callable[[str], object] | None = None  # set only when a person is watching
        self.mouse: Callable[[], tuple[int, int]] | None = None  # set only when there is a window
        self.max_output: int | None = None
        self.written = 0
        self.blocked = False  # waiting on the world, where only an exception can stop a run
        self._buffer = bytearray()
        self._keyboard: Keyboard | None = None

    def write(self, text: str) -> None:
        self.write_bytes(text.encode("utf-8", "replace"))

    def write_bytes(self, data: bytes) -> None:
        if self.max_output is not None and self.written + len(data) > self.max_output:
            fitting = data[: self.max_output - self.written]
            self.write(fitting.decode("utf-8", "ignore"))  # never half a character
            raise LimitReached("output", f"the program printed over {self.max_output} bytes")
        self.written += len(data)
        self._buffer += data
        if len(self._buffer) >= BUFFER_BYTES:
            self.flush()

    def flush(self) -> None:
        if self._buffer:
            data = bytes(self._buffer)
            self._buffer.clear()
            self.blocked = True
            try:
                self.sink(data)
            finally:
                self.blocked = False

    def warn(self, message: str) -> None:
        self.flush()
        self._warn(message)

    def wait_for_input(self) -> bytes:
        self.flush()
        self.blocked = True
        try:
            return self.source()
        finally:
            self.blocked = False

    @property
    def keyboard(self) -> Keyboard:
        if self._keyboard is None:
            from tvm.runtime.keyboard import Keyboard

            self._keyboard = Keyboard(self.wait_for_input)
        return self._keyboard

    @keyboard.setter
    def keyboard(self, keyboard: Keyboard) -> None:
        self._keyboard = keyboard
