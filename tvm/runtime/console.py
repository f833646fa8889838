"""A running program's input and output, and the warnings about it.

Handlers never use the standard streams. They call `machine.console.write(text)`, and read from
`machine.console.keyboard`. Whoever makes the console decides where the bytes go: the `tvm` command
connects it to the terminal, and the Python API to memory.

Output is buffered, because a system call for each print would be slow. The buffer is flushed before
a warning and before waiting for input, so the user sees everything in the right order.
"""

from __future__ import annotations

from tvm.base.errors import LimitReached
from tvm.base.startup import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable

    from tvm.runtime.keyboard import Keyboard

BUFFER_BYTES = 1 << 16


def once(data: bytes) -> Callable[[], bytes]:
    """Make an input source that gives all of `data` at once, and then the end of input."""
    chunks = iter([data])
    return lambda: next(chunks, b"")


class Console:
    """Connects a machine to its input and output, and enforces the limit on output.

    source: returns the next bytes of input, or no bytes at the end.
    sink: takes bytes of output.
    warn: takes the text of a warning.
    may_block: whether the source and the sink may have to wait, as real streams do.
    """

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
        self.written = 0  # bytes of output so far
        # True while it waits to read or write. Only an exception can then stop the run.
        self.blocked = False
        self._buffer = bytearray()
        self._keyboard: Keyboard | None = None

    def write(self, text: str) -> None:
        """Print text as the program's output."""
        self.write_bytes(text.encode("utf-8", "replace"))

    def write_bytes(self, data: bytes) -> None:
        """Print UTF-8. If it passes the output limit, print what fits and stop the run."""
        if self.max_output is not None and self.written + len(data) > self.max_output:
            fitting = data[: self.max_output - self.written]
            self.write(fitting.decode("utf-8", "ignore"))  # never half a character
            raise LimitReached("output", f"the program printed over {self.max_output} bytes")
        self.written += len(data)
        self._buffer += data
        if len(self._buffer) >= BUFFER_BYTES:
            self.flush()

    def flush(self) -> None:
        """Send the buffered output to the sink."""
        if self._buffer:
            data = bytes(self._buffer)
            self._buffer.clear()
            self.blocked = True
            try:
                self.sink(data)
            finally:
                self.blocked = False

    def warn(self, message: str) -> None:
        """Show a warning, after the output so far."""
        self.flush()
        self._warn(message)

    def wait_for_input(self) -> bytes:
        """Show the output so far, and then return the next bytes of input."""
        self.flush()
        self.blocked = True
        try:
            return self.source()
        finally:
            self.blocked = False

    @property
    def keyboard(self) -> Keyboard:
        """The input, as lines or words. It is made on first use, since many programs read none."""
        if self._keyboard is None:
            from tvm.runtime.keyboard import Keyboard

            self._keyboard = Keyboard(self.wait_for_input)
        return self._keyboard

    @keyboard.setter
    def keyboard(self, keyboard: Keyboard) -> None:
        self._keyboard = keyboard
