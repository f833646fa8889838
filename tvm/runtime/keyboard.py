"""A program's standard input, as lines or words, however it was saved."""

from __future__ import annotations

import codecs

from tvm.base.encoding import END_OF_FILE_MARK, decode_narrow, wide_encoding
from tvm.base.errors import LimitReached, Stop
from tvm.base.limits import MIB

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

MAX_LINE_BYTES = 64 * MIB


class WouldWait(Stop):
    """No input is at hand. Compiled code leaves the waiting to the interpreter."""


class Keyboard:
    """Looking at input and taking it are separate, so that a failed read consumes nothing."""

    def __init__(self, source: Callable[[], bytes]) -> None:
        self._source = source
        self._lines: list[bytes] = []  # complete and unread, the next one last
        self._words: list[str] = []  # what is left of the current line, the next one last
        self._partial = bytearray()
        self._decoder: codecs.IncrementalDecoder | None = None
        self._started = self._ended = self._after_return = False

    def copy(self) -> Keyboard:
        """A keyboard that is at the same place in the same input."""
        twin = Keyboard(self._source)
        vars(twin).update(
            vars(self), _lines=self._lines[:], _words=self._words[:], _partial=self._partial[:]
        )
        return twin

    def peek_line(self, *, wait: bool = True) -> str | None:
        """The next line without its line end, or None at the end of input."""
        while not self._lines and not self._ended:
            if not wait:
                raise WouldWait
            self._receive()
        return decode_narrow(self._lines[-1]).lstrip("\ufeff") if self._lines else None

    def take_line(self) -> None:
        self._lines.pop()

    def peek_word(self, *, wait: bool = True) -> str | None:
        while not self._words:
            line = self.peek_line(wait=wait)
            if line is None:
                return None
            self.take_line()
            self._words = line.split()[::-1]
        return self._words[-1]

    def take_word(self) -> None:
        self._words.pop()

    def _receive(self) -> None:
        chunk = self._source() if self._started else self._first_chunk()
        if not chunk:
            self._ended = True
            last = bytes(self._partial).rstrip(END_OF_FILE_MARK.encode())
            self._lines = [last] if last else []
            return
        if self._decoder:
            chunk = self._decoder.decode(chunk).encode()
        if self._after_return:  # a CR LF may be split between two chunks
            chunk = chunk.removeprefix(b"\n")
        self._after_return = chunk.endswith(b"\r")
        chunk = chunk.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        first, *rest = chunk.split(b"\n")
        self._partial += first
        if len(self._partial) > MAX_LINE_BYTES:
            raise LimitReached(
                "memory", f"a line of input is over {MAX_LINE_BYTES // MIB} MiB", has_flag=False
            )
        if rest:
            self._lines = [bytes(self._partial), *rest[:-1]][::-1]
            self._partial = bytearray(rest[-1])

    def _first_chunk(self) -> bytes:
        chunk = self._source()
        self._started = True
        while chunk in (b"\xff", b"\xfe", b"\xef", b"\xef\xbb") and (more := self._source()):
            chunk += more  # part of a byte-order mark
        if codec := wide_encoding(chunk):
            self._decoder = codecs.getincrementaldecoder(codec)("replace")
        return chunk.removeprefix(codecs.BOM_UTF8) or (chunk and self._source())
