"""A source file as text, and its lines."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

from tvm.base.encoding import decode, normalize
from tvm.base.errors import FileTooLarge
from tvm.base.files import STANDARD_STREAM, read_file, readable
from tvm.base.limits import MAX_SOURCE_BYTES, MIB

# Stands for a line break inside a Line, where "\n" would end it. Decoding leaves no other "\r".
INNER_BREAK = "\r"


class Source:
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
    return Source(path, read_file(path, MAX_SOURCE_BYTES))


class Word:
    """A token as it stands on one line. Lines share parse trees, so the tree's own will not do."""

    __slots__ = ("column", "index", "text")

    def __init__(self, text: str, column: int, index: int) -> None:
        self.text = text
        self.column = column
        self.index = index  # consecutive for neighbouring tokens


class Line:
    """What the grammars call a line: its text without the indent, and then its parse tree."""

    __slots__ = ("_breaks", "indent", "number", "text", "tree")

    def __init__(self, number: int, text: str) -> None:
        self.number = number
        self.text = text.lstrip()
        self.indent = len(text) - len(self.text)
        self.tree: Any = None
        self._breaks: Sequence[int] = ()
        if INNER_BREAK in text:
            self._breaks = [at for at, char in enumerate(self.text) if char == INNER_BREAK]

    def word(self, token: Any) -> Word:
        column = token.column
        return Word(
            self.text[column : column + token.stop - token.start + 1] or "\n",
            column,
            token.tokenIndex,
        )

    def locate(self, offset: int) -> tuple[int, int]:
        """The line number and column (from 0) in the file of `self.text[offset]`."""
        breaks = bisect_left(self._breaks, offset)
        column = offset - self._breaks[breaks - 1] - 1 if breaks else self.indent + offset
        return self.number + breaks, column
