"""Source marks: comments with which a compiler ties its instructions to its own source's lines."""

import os
import re
from bisect import bisect_right
from collections.abc import Callable

from tvm.base.encoding import decode, shorten
from tvm.base.errors import CommandError
from tvm.base.files import read_file
from tvm.base.limits import MAX_SOURCE_BYTES

_MARK = r'(?://|[#;])\s*@line\s+([1-9][0-9]{0,8})(?:\s+"([^"]{1,4096})"|(?!\s+"))(?:\s|$)'


class Marks:
    """A mark is a stranger's data, so all that is kept of its file's name is the last part."""

    def __init__(self) -> None:
        self.addresses: list[int] = []
        self.places: list[tuple[str, int]] = []
        self.read_from(lambda _name: None)

    def read_from(self, read: Callable[[str], str | None]) -> None:
        """Say where the sources are.

        `read` gives the text of a file, or None if it is not there.
        """
        self._read = read
        self._lines: dict[str, list[str]] = {}

    def note(self, comment: str, address: int) -> None:
        """The instructions from `address` on follow the comment, which may be a mark."""
        if found := re.match(_MARK, comment):
            last = self.places[-1][0] if self.places else ""
            if name := re.split(r"[/\\:]", found[2])[-1] if found[2] else last:
                self.addresses.append(address)
                self.places.append((name, int(found[1])))

    def place(self, address: int) -> tuple[str, int] | None:
        index = bisect_right(self.addresses, address)
        return self.places[index - 1] if index else None

    def lines_of(self, name: str) -> list[str]:
        if name not in self._lines:
            text = self._read(name)
            self._lines[name] = [] if text is None else text.split("\n")
        return self._lines[name]

    def origin(self, address: int) -> list[str]:
        """A line for a report, if the instruction has a mark."""
        if not (place := self.place(address)):
            return []
        name, line = place
        text = "".join(self.lines_of(name)[line - 1 : line]).strip().expandtabs(1)
        where = f"from {shorten(name, 100)}:{line}"
        return [f"{where}: {shorten(text, 100)}" if text else where]


def beside(assembly: str) -> Callable[[str], str | None]:
    """Reads sources from the folder of this file."""

    def read(name: str) -> str | None:
        path = os.path.join(os.path.dirname(assembly), name)
        try:
            is_plain = os.path.isfile(path) and not os.path.islink(path)
            return decode(read_file(os.path.abspath(path), MAX_SOURCE_BYTES)) if is_plain else None
        except CommandError:
            return None

    return read
