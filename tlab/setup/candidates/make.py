"""Programs that make builds. Which they are shows only once it has run."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from tlab.setup.candidates.programs import Files, Name, Program, argument, likelihood

_COMPILED = (".c", ".cc", ".cpp", ".h", ".l", ".y", ".ml", ".mly", ".hs", ".go", ".rs", ".in")


def programs(files: Files) -> Iterator[Program]:
    for file in files.names:
        if file.name in ("Makefile", "makefile", "GNUmakefile"):
            sources = (
                name for name in files.ending(*_COMPILED) if name.is_relative_to(file.parent)
            )
            text = "\n".join(map(files.text, sources))
            # -B, so that a binary that was handed in is not taken as up to date.
            builds = [["make", "-B"], ["make"]]
            yield Program(file, file.parent, [], text, likelihood(file, text) + 2, builds)


def built(makefile: Program, root: Path, written: list[Path]) -> Iterator[Program]:
    runnable = (p for p in written if p.is_relative_to(root) and os.access(p, os.X_OK))
    files = (Name(path.relative_to(root).as_posix()) for path in runnable if path.suffix != ".so")
    for file in sorted(files, key=lambda file: (-likelihood(file, ""), file)):
        path = argument(file, makefile.folder)
        yield replace(makefile, file=file, start=[path if "/" in path else f"./{path}"])
