"""A submission's files, and a program that may be among them."""

import os
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path, PurePosixPath

from tlab.grading.execution.commands import Command
from tlab.grading.execution.own_code import is_library_folder
from tlab.grading.folders import is_hidden, walk
from tvm import machines
from tvm.base.encoding import decode
from tvm.base.limits import MIB

Name = PurePosixPath  # of a file or a folder, from the top of the submission
_LIKELY_NAME = re.compile(r"(?i)main|compil|assembl|asm|vm|virtual|machine|maquina|yacc|pars")
_UNLIKELY_NAME = re.compile(r"(?i)test|demo|exa?e?mpl|(?<![a-z])old|backup|copy|lex(?:er)?\.")
_CHANCE_MNEMONICS = 2  # any program has a few words such as `read` and `stop`
_ENOUGH_MNEMONICS = 7


class Files:
    """The files that a student wrote. Each is read at most once."""

    def __init__(self, root: Path) -> None:
        self.root = root
        entries = (x for x in walk(root, is_library_folder) if x.is_file(follow_symlinks=False))
        paths = (
            Path(x.path).relative_to(root).as_posix() for x in entries if not is_hidden(x.name)
        )
        # A name that the class's file cannot hold is of no use.
        self.names = sorted(Name(path) for path in paths if path.isprintable())
        self.text = cache(lambda name: decode(self.data(name)))

    def data(self, name: Name) -> bytes:
        """The contents of a file, or the start of a huge one."""
        with (self.root / name).open("rb") as file:
            return file.read(MIB)

    def ending(self, *suffixes: str) -> list[Name]:
        """The files that have one of these suffixes."""
        return [name for name in self.names if name.suffix.lower() in suffixes]


@dataclass(frozen=True)
class Program:
    """Something in a submission that can be started."""

    file: Name
    folder: Name  # where it is started
    start: Command  # empty for a Makefile, whose programs show only once it has run
    text: str  # its source, for hints on the arguments that it takes
    likelihood: float  # that it is the compiler; only the order of these numbers matters
    builds: tuple[Command, ...] = ((),)  # to try in turn; an empty one builds nothing
    arguments: tuple[Command, ...] = ()  # those that a README shows

    @property
    def build(self) -> Command:
        """The first of its builds."""
        return self.builds[0]


def likelihood(file: Name, source: str) -> float:
    """How likely a file is to start the compiler. `source` is its text and that of all it uses.

    A compiler names the instructions of its machine, and homework beside it does not.
    """
    mnemonics = min(count_mnemonics(source), _ENOUGH_MNEMONICS) - _CHANCE_MNEMONICS
    score = 6 * max(0, mnemonics) / (_ENOUGH_MNEMONICS - _CHANCE_MNEMONICS) - len(file.parts) / 10
    if _LIKELY_NAME.search(file.name):
        score += 1
    if has_unlikely_name(file):
        score -= 3
    return score


def has_unlikely_name(file: Name) -> bool:
    """Whether a file's name says that it is a test, an example, a lexer or an old version."""
    return bool(_UNLIKELY_NAME.search(str(file)))


def count_mnemonics(source: str) -> int:
    """How many instructions of one machine a source names."""
    words = set(re.findall(r"[a-z]{4,}", re.sub(r"\\[nt]", " ", source).lower()))
    tables = map(machines.instruction_set, machines.NAMES)
    return max(len(words.intersection(op.name.lower() for op in table.ops)) for table in tables)


def core_file(files: Files) -> Name | None:
    """The source file that names most instructions, if any names enough. The project is there."""
    sources = files.ending(".py", ".java", ".c", ".cc", ".cpp", ".y", ".ml", ".js", ".hs", ".rs")
    counts = {x: count_mnemonics(files.text(x)) for x in sources if not has_unlikely_name(x)}
    best = max(counts, key=lambda name: counts[name], default=None)
    return best if best and counts[best] >= _ENOUGH_MNEMONICS else None


def argument(file: Name, folder: Name) -> str:
    """A file as a command in that folder names it. It never looks like an option."""
    path = Path(os.path.relpath(file, folder)).as_posix()
    return path if re.match(r"[\w.]", path) else f"./{path}"
