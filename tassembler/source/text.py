"""A source file as text, its lines, and places in it."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from tvm.base.encoding import decode, normalize
from tvm.base.errors import FileTooLarge
from tvm.base.files import STANDARD_STREAM, read_file, readable
from tvm.base.limits import MAX_SOURCE_BYTES, MIB

if TYPE_CHECKING:
    from antlr4 import Token

Span = tuple[int, int, int]  # a place in the file: its line from 1, its column from 0, its length

# In Paris, one `Line` may be several lines of the file, as when a string runs on. This character
# stands between them, because the grammar would take "\n" for the end. Decoding leaves no other.
INNER_BREAK = "\r"


class Source:
    """The text of a file, in whatever encoding it was saved, with "\\n" for every line end."""

    def __init__(self, path: str, content: str | bytes) -> None:
        self.path = path
        self.name = "<stdin>" if path == STANDARD_STREAM else readable(path)
        if len(content) > MAX_SOURCE_BYTES:
            raise FileTooLarge(f"{path} is larger than the limit of {MAX_SOURCE_BYTES // MIB} MiB")
        if isinstance(content, str):
            self.text = normalize(content.encode("utf-8", "replace").decode())
        else:
            self.text = decode(content)
        self.lines = self.text.split("\n")


def read_source(path: str) -> Source:
    """Read a source from a file, or from standard input if the path is `-`."""
    return Source(path, read_file(path, MAX_SOURCE_BYTES))


def are_neighbours(first: Any, second: Any) -> bool:
    """Whether one token comes right after another."""
    return bool(second.tokenIndex == first.tokenIndex + 1)


class Line:
    """What the grammars call a line: its text without the indent, and later its parse tree."""

    __slots__ = ("_breaks", "indent", "number", "text", "tree")

    def __init__(self, number: int, text: str) -> None:
        self.number = number
        self.text = text.lstrip()
        self.indent = len(text) - len(self.text)
        self.tree: Any = None
        self._breaks: Sequence[int] = ()  # the offset of each INNER_BREAK
        if INNER_BREAK in text:
            self._breaks = [offset for offset, char in enumerate(self.text) if char == INNER_BREAK]

    def span(self, token: "Token") -> Span:
        """Where one of this line's tokens is in the file."""
        return self.span_at(token.column, token.stop - token.start + 1)

    def span_at(self, offset: int, length: int) -> Span:
        """Where a part of `text` is in the file."""
        breaks_before = bisect_left(self._breaks, offset)
        if breaks_before == 0:
            return self.number, self.indent + offset, length
        start_of_its_line = self._breaks[breaks_before - 1] + 1
        return self.number + breaks_before, offset - start_of_its_line, length
