"""The code that the user's own compiler made of a source, for `tlab run` and the debugger."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class CompiledCode:
    """Assembly or bytecode, and how to read it."""

    name: str  # of the file that the compiler wrote, or "<stdout>"
    data: bytes
    machine: str | None
    profile: str | None
    read_source: Callable[[str], str | None]  # gives the text of a file that a source mark names
