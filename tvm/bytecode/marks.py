"""Source marks: comments that link a compiler's output to the lines of the compiler's source.

A compiler may write comments like these in the assembly that it generates:

    // @line 12 "sum.c"
    iconst 1
    // @line 13
    iprint

The instructions after a mark come from that line. A mark without a file name keeps the file of the
mark before it. Error reports and the debugger can then show the line of sum.c.

We cannot trust a mark, because anybody's compiler may have written it. So only the last part of its
file name is kept, and it cannot name a file in another folder.
"""

import os
import re
from bisect import bisect_right
from collections.abc import Callable

from tvm.base.encoding import decode, shorten
from tvm.base.errors import CommandError
from tvm.base.files import read_file
from tvm.base.limits import MAX_SOURCE_BYTES

_MARK = (
    r"(?://|[#;])\s*@line\s+"
    r"(?P<line>[1-9][0-9]{0,8})"
    r'(?:\s+"(?P<file>[^"]{1,4096})"|(?!\s+"))'  # a whole name in quotes, or no quote at all
    r"(?:\s|$)"
)
_LONGEST_SHOWN = 100  # characters of a file's name, and of a source line


class Marks:
    """The source marks of one program."""

    def __init__(self) -> None:
        self.addresses: list[int] = []  # of the first instruction after each mark, in order
        self.places: list[tuple[str, int]] = []  # the file and the line that each mark names
        self.read_from(lambda _name: None)

    def read_from(self, read: Callable[[str], str | None]) -> None:
        """Set how source files are read. `read(name)` returns the text, or None."""
        self._read = read
        self._lines: dict[str, list[str]] = {}

    def note(self, comment: str, address: int) -> None:
        """Record a comment if it is a mark. `address` is that of the instruction after it."""
        found = re.match(_MARK, comment)
        if not found:
            return
        name = ""
        if found["file"]:
            name = re.split(r"[/\\:]", found["file"])[-1]
        elif self.places:
            name, _ = self.places[-1]
        if name:
            self.addresses.append(address)
            self.places.append((name, int(found["line"])))

    def place(self, address: int) -> tuple[str, int] | None:
        """Return the file and the line that an instruction came from, or None if it has no mark."""
        index = bisect_right(self.addresses, address)
        return self.places[index - 1] if index else None

    def lines_of(self, name: str) -> list[str]:
        """Return the lines of a source file, or no lines if it cannot be read."""
        if name not in self._lines:
            text = self._read(name)
            self._lines[name] = [] if text is None else text.split("\n")
        return self._lines[name]

    def origin(self, address: int) -> list[str]:
        """Return a report's line such as `from sum.c:12: n = n + 1;`, or no line without a mark."""
        place = self.place(address)
        if not place:
            return []
        name, line = place
        text = "".join(self.lines_of(name)[line - 1 : line]).strip().expandtabs(1)
        where = f"from {shorten(name, _LONGEST_SHOWN)}:{line}"
        return [f"{where}: {shorten(text, _LONGEST_SHOWN)}" if text else where]


def beside(assembly: str) -> Callable[[str], str | None]:
    """Make a function for `Marks.read_from` that reads from the folder of the file `assembly`.

    It reads only regular files, and follows no link.
    """

    def read(name: str) -> str | None:
        path = os.path.join(os.path.dirname(assembly), name)
        try:
            if not os.path.isfile(path) or os.path.islink(path):
                return None
            return decode(read_file(os.path.abspath(path), MAX_SOURCE_BYTES))
        except CommandError:
            return None

    return read
