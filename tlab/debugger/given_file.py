"""Reads the file that the debugger was started on, with the input and the output of its case.

All the tabs share one `GivenFile`. When one tab presses Reload or Compile again, the tabs that are
opened later start on what it read. The tabs that are open already keep what they have.
"""

import os
from collections.abc import Callable
from dataclasses import dataclass, field

from tlab.compiled_code import CompiledCode
from tlab.debugger.expectation import Conditions
from tvm.base.files import STANDARD_STREAM, read_file
from tvm.base.limits import MAX_BYTECODE_BYTES

Stamp = tuple[int, int]  # a file's time of change, and its size


@dataclass(frozen=True)
class CaseTexts:
    """What a test case puts in the Input and Expected boxes, and how its output is compared."""

    input: str = ""
    expected: str = ""
    conditions: Conditions = field(default_factory=Conditions)


@dataclass(frozen=True)
class FileVersion:
    """The file and its case, as they were at one time."""

    stamp: Stamp | None
    content: bytes | CompiledCode  # the file itself, or what the user's compiler made of it
    case: CaseTexts


@dataclass
class GivenFile:
    """The file on the command line."""

    path: str
    compile: Callable[[], CompiledCode] | None  # runs the user's compiler on it, if there is one
    read_case: Callable[[], CaseTexts]
    latest: FileVersion | None = None  # the latest version that any tab has opened

    def read(self) -> FileVersion:
        """Read the file and its case again. Raise CommandError if it cannot be read or compiled."""
        stamp = self.stamp()
        content = self.compile() if self.compile else read_file(self.path, MAX_BYTECODE_BYTES)
        return FileVersion(stamp, content, self.read_case())

    def stamp(self) -> Stamp | None:
        """The file's stamp now, or None if there is no file."""
        if self.path == STANDARD_STREAM:
            return None
        try:
            status = os.stat(self.path)
        except OSError:
            return None  # editors delete and rename as they save
        return status.st_mtime_ns, status.st_size
