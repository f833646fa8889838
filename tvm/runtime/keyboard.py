"""Gives a program its input as lines or as words.

The input arrives in chunks of bytes, from a terminal, a pipe or a file. A chunk may end in the
middle of a line, or even of a character. It may be in any encoding and have any line ends (see
base/encoding.py). `Keyboard` turns the chunks into whole lines of UTF-8 that end in `\\n`.

A handler reads in two steps, so that a read that fails consumes nothing:

    word = keyboard.peek(word=True)  # look at it, and raise a `Fault` if it will not do
    keyboard.take()                  # consume it
"""

from __future__ import annotations

import codecs

from tvm.base.encoding import END_OF_FILE_MARK, decode_8_bit, wide_encoding
from tvm.base.errors import LimitReached
from tvm.base.limits import MIB
from tvm.base.startup import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable

MAX_LINE_BYTES = 64 * MIB
_PARTIAL_BYTE_ORDER_MARKS = (b"\xff", b"\xfe", b"\xef", b"\xef\xbb")


class Keyboard:
    """A program's input, and how far the program has read.

    `buffer` holds whole lines of UTF-8, and `position` is the next byte to read. Compiled code uses
    both directly. For a machine that reads words, each word is put on a line of its own.
    """

    def __init__(self, source: Callable[[], bytes]) -> None:
        self.buffer = b""
        self.position = 0
        self._source = source
        self._partial = bytearray()  # the start of a line whose end has not arrived
        self._decoder: codecs.IncrementalDecoder | None = None  # only for UTF-16 and UTF-32
        self._started = False
        self._ended = False
        self._after_return = False  # the last chunk ended in a carriage return (CR)

    def copy(self) -> Keyboard:
        """Return a keyboard that is at the same place in the same input."""
        twin = Keyboard(self._source)
        vars(twin).update(vars(self), _partial=self._partial[:])
        return twin

    def peek(self, *, word: bool = False) -> str | None:
        """Return the next line (without its end) or the next word, or None at the end of input."""
        while self.position == len(self.buffer):
            if self._ended:
                return None
            self.buffer = _prepare_lines(self._receive(), word)
            self.position = 0
        end = self.buffer.index(b"\n", self.position)
        return self.buffer[self.position : end].decode()

    def take(self) -> None:
        """Consume the line or the word that `peek` returned."""
        self.position = self.buffer.index(b"\n", self.position) + 1

    def _receive(self) -> bytes:
        """Read one more chunk, and return the lines that it completes. There may be none."""
        chunk = self._source() if self._started else self._first_chunk()
        if not chunk:
            self._ended = True
            last_line = bytes(self._partial).rstrip(END_OF_FILE_MARK.encode())
            return last_line + b"\n" if last_line else b""
        if self._decoder:
            chunk = self._decoder.decode(chunk).encode()
        chunk = self._normalize_line_ends(chunk)

        complete = chunk.rfind(b"\n") + 1  # how many bytes of the chunk are in complete lines
        first_line_bytes = chunk.find(b"\n") if complete else len(chunk)
        if len(self._partial) + first_line_bytes > MAX_LINE_BYTES:
            raise LimitReached(
                "memory",
                f"a line of input is over {MAX_LINE_BYTES // MIB} MiB",
                has_option=False,
            )
        if not complete:
            self._partial += chunk
            return b""
        lines = bytes(self._partial) + chunk[:complete]
        self._partial = bytearray(chunk[complete:])
        return lines

    def _normalize_line_ends(self, chunk: bytes) -> bytes:
        if self._after_return:  # a CR LF may be split between two chunks
            chunk = chunk.removeprefix(b"\n")
        self._after_return = chunk.endswith(b"\r")
        if b"\r" in chunk:
            chunk = chunk.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        return chunk

    def _first_chunk(self) -> bytes:
        """Read the first chunk, and find the input's encoding from it."""
        chunk = self._source()
        self._started = True
        while chunk in _PARTIAL_BYTE_ORDER_MARKS:
            more = self._source()
            if not more:
                break
            chunk += more
        codec = wide_encoding(chunk)
        if codec:
            self._decoder = codecs.getincrementaldecoder(codec)("replace")
        if chunk == codecs.BOM_UTF8:  # returning no bytes would mean the end of input
            return self._source()
        return chunk.removeprefix(codecs.BOM_UTF8)


def _prepare_lines(lines: bytes, by_words: bool) -> bytes:
    """Convert whole lines to UTF-8. With `by_words`, also put each word on a line of its own."""
    if not lines.isascii():  # each line may have an encoding, and a byte-order mark, of its own
        texts = (decode_8_bit(line).lstrip("\ufeff") for line in lines.split(b"\n"))
        lines = "\n".join(texts).encode()
    if by_words and not _has_one_number_on_each_line(lines):
        words = lines.decode().split()
        return "\n".join([*words, ""]).encode()
    return lines


def _has_one_number_on_each_line(lines: bytes) -> bool:
    """Recognise the most common input, which needs no splitting into words."""
    other_characters = lines.translate(None, delete=b"+-.0123456789\n")
    if other_characters:
        return False
    has_empty_line = b"\n\n" in b"\n" + lines
    return not has_empty_line
