"""A program's standard input, as lines or words, however it was saved."""

from __future__ import annotations

import codecs

from tvm.base.encoding import END_OF_FILE_MARK, decode_narrow, wide_encoding
from tvm.base.errors import LimitReached
from tvm.base.limits import MIB

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

MAX_LINE_BYTES = 64 * MIB


class Keyboard:
    """Looking at input and taking it are separate, so that a failed read consumes nothing.

    `buffer` holds whole lines of UTF-8, which compiled code reads too. For a machine that reads
    words, each word is put on a line of its own.
    """

    def __init__(self, source: Callable[[], bytes]) -> None:
        self.buffer = b""
        self.position = 0
        self._source = source
        self._partial = bytearray()
        self._decoder: codecs.IncrementalDecoder | None = None
        self._started = self._ended = self._after_return = False

    def copy(self) -> Keyboard:
        """A keyboard that is at the same place in the same input."""
        twin = Keyboard(self._source)
        vars(twin).update(vars(self), _partial=self._partial[:])
        return twin

    def peek(self, *, word: bool = False) -> str | None:
        """The next line without its line end, or the next word; None at the end of input."""
        while self.position == len(self.buffer):
            if self._ended:
                return None
            self.buffer, self.position = _tidied(self._receive(), word), 0
        return self.buffer[self.position : self.buffer.index(b"\n", self.position)].decode()

    def take(self) -> None:
        self.position = self.buffer.index(b"\n", self.position) + 1

    def _receive(self) -> bytes:
        """The lines that the next piece of input completes."""
        chunk = self._source() if self._started else self._first_chunk()
        if not chunk:
            self._ended = True
            last = bytes(self._partial).rstrip(END_OF_FILE_MARK.encode())
            return last and last + b"\n"
        if self._decoder:
            chunk = self._decoder.decode(chunk).encode()
        if self._after_return:  # a CR LF may be split between two chunks
            chunk = chunk.removeprefix(b"\n")
        self._after_return = chunk.endswith(b"\r")
        if b"\r" in chunk:
            chunk = chunk.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        first_end, last_end = chunk.find(b"\n"), chunk.rfind(b"\n") + 1
        if len(self._partial) + (first_end if last_end else len(chunk)) > MAX_LINE_BYTES:
            raise LimitReached(
                "memory", f"a line of input is over {MAX_LINE_BYTES // MIB} MiB", has_flag=False
            )
        if not last_end:
            self._partial += chunk
            return b""
        lines, self._partial = bytes(self._partial) + chunk[:last_end], bytearray(chunk[last_end:])
        return lines

    def _first_chunk(self) -> bytes:
        chunk = self._source()
        self._started = True
        while chunk in (b"\xff", b"\xfe", b"\xef", b"\xef\xbb") and (more := self._source()):
            chunk += more  # part of a byte-order mark
        if codec := wide_encoding(chunk):
            self._decoder = codecs.getincrementaldecoder(codec)("replace")
        return chunk.removeprefix(codecs.BOM_UTF8) or (chunk and self._source())


def _tidied(lines: bytes, by_words: bool) -> bytes:
    if not lines.isascii():  # each line may have an encoding, and a byte-order mark, of its own
        texts = (decode_narrow(line).lstrip("\ufeff") for line in lines.split(b"\n"))
        lines = "\n".join(texts).encode()
    if by_words and (lines.translate(None, b"+-.0123456789\n") or b"\n\n" in b"\n" + lines):
        return "\n".join([*lines.decode().split(), ""]).encode()
    return lines
