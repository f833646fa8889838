"""A submission's files, and a program that may be among them."""

import os
import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path, PurePosixPath

from tlab.grading.plan import Command
from tlab.grading.students.copies import files_in
from tvm import machines
from tvm.base.encoding import decode
from tvm.base.limits import MIB

Name = PurePosixPath  # of a file or folder, from the submission's root
_NOT_THEIRS = re.compile(r"(?:^|/)(?:\.|site-packages/|node_modules/|__pycache__/|venv/|ply/)")
_LIKELY_NAME = re.compile(r"(?i)main|compil|assembl|asm|vm|virtual|machine|maquina|yacc|pars")
_UNLIKELY_NAME = re.compile(r"(?i)test|demo|exa?e?mpl|(?<![a-z])old|backup|copy|lex(?:er)?\.")
_ENOUGH_MNEMONICS = 5


class Files:
    def __init__(self, root: Path) -> None:
        self.root = root
        names = (path.relative_to(root).as_posix() for path in files_in(root))
        # A name that the class's file cannot hold is of no use.
        self.names = sorted(Name(n) for n in names if n.isprintable() and not _NOT_THEIRS.search(n))
        self.text = cache(lambda name: decode(self.data(name)))

    def data(self, name: Name) -> bytes:
        with (self.root / name).open("rb") as file:
            return file.read(MIB)

    def ending(self, *suffixes: str) -> list[Name]:
        return [name for name in self.names if name.suffix.lower() in suffixes]


@dataclass
class Program:
    file: Name
    folder: Name  # where it is started
    start: Command
    text: str  # its source, for hints on what it takes
    likelihood: float
    builds: list[Command] = field(default_factory=list)  # to try in turn
    arguments: list[Command] = field(default_factory=list)  # those that a README shows


def likelihood(file: Name, reach: str) -> float:
    """`reach` is its source and that of all that it uses. A compiler names its instructions."""
    words = set(re.findall(r"[a-z]{4,}", re.sub(r"\\[nt]", " ", reach).lower()))
    tables = map(machines.instruction_set, machines.NAMES)
    known = max(len(words.intersection(op.name.lower() for op in table.ops)) for table in tables)
    score = 6 * min(1, max(0, known - 2) / _ENOUGH_MNEMONICS) - len(file.parts) / 10
    if _LIKELY_NAME.search(file.name):
        score += 1
    return score - 3 if _UNLIKELY_NAME.search(str(file)) else score


def argument(file: Name, folder: Name) -> str:
    """The file as a command in that folder names it: never as an option."""
    path = Path(os.path.relpath(file, folder)).as_posix()
    return path if re.match(r"[\w.]", path) else f"./{path}"
