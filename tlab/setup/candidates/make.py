"""Proposes what a Makefile builds. Which programs those are shows only once it has run."""

import os
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from tlab.setup.candidates.programs import Files, Name, Program, argument, likelihood

_MAKEFILES = ("Makefile", "makefile", "GNUmakefile")
_COMPILED = (".c", ".cc", ".cpp", ".h", ".l", ".y", ".ml", ".mly", ".hs", ".go", ".rs", ".in")
_BUILDS = (("make", "-B"), ("make",))  # with -B, a binary that was handed in is built again


def programs(files: Files) -> Iterator[Program]:
    """A program for each Makefile, as yet with no command to start it."""
    for file in files.names:
        if file.name in _MAKEFILES:
            sources = (x for x in files.ending(*_COMPILED) if x.is_relative_to(file.parent))
            text = "\n".join(map(files.text, sources))
            yield Program(file, file.parent, (), text, likelihood(file, text) + 2, _BUILDS)


def built(makefile: Program, root: Path, written: list[Path]) -> Iterator[Program]:
    """The programs among the files that a build wrote under `root`."""
    files = [
        Name(path.relative_to(root).as_posix())
        for path in written
        if path.is_relative_to(root) and _is_program(path)
    ]
    for file in sorted(files, key=lambda file: (-likelihood(file, ""), file)):
        path = argument(file, makefile.folder)
        if sys.platform == "win32":
            path = path.removesuffix(".exe")  # so the same command works on Linux too
        yield replace(makefile, file=file, start=(path if "/" in path else f"./{path}",))


def _is_program(path: Path) -> bool:
    if sys.platform == "win32":  # there, every file may be executed
        return path.suffix.lower() in (".exe", ".bat", ".cmd")
    return os.access(path, os.X_OK) and path.suffix != ".so"
