"""Works out what a sandboxed command may read, and checks that no answer is among it."""

import os
import re
import shutil
import site
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from tlab.grading.cases.case import Case
from tlab.grading.cases.finding import Warn
from tlab.grading.execution import sandbox
from tlab.grading.execution.commands import redirected, steps_of
from tlab.grading.execution.recipe import Recipe
from tlab.grading.execution.sandbox import Sandbox
from tlab.grading.handins.handin import HandIn
from tvm.base.errors import CommandError

# Not all of /proc: there, root could read the grader's own environment.
_SYSTEM = """/usr /bin /sbin /lib /lib32 /lib64 /etc /nix/store /snap /sys/devices/system
    /sys/fs/cgroup /sys/kernel/mm /proc/cpuinfo /proc/meminfo /proc/stat /proc/cgroups /proc/sys"""
_USUAL_TOOLS = ("python3", "python", "java", "javac", "node", "cc", "make")
_HARMLESS_VARIABLES = ("PATH", "TZ", "JAVA_HOME", "PYENV_VERSION")


def complete_sandbox(
    allowed: Sandbox, programs: Iterable[str], cases: Iterable[Case], warn: Warn
) -> Sandbox:
    """Add the system and these programs to the paths and variables that the teacher allowed."""
    _warn_of_old_kernel(warn)
    for path in allowed.readable:
        if not path.exists():
            raise CommandError(f"cannot allow {path}: no such file or directory")
    paths = [*allowed.readable, *map(Path, _SYSTEM.split()), *_toolchains(programs)]
    readable = tuple(sorted({path.resolve() for path in paths if os.path.exists(path)}))
    hidden: set[str] = set()
    for case in cases:
        _refuse_if_readable([case.source, *case.companions.values()], "the cases", readable)
        hidden.update(str(path.resolve()) for path in case.companions.values())
    return Sandbox(readable, (*allowed.variables, *_HARMLESS_VARIABLES), frozenset(hidden))


def _warn_of_old_kernel(warn: Warn) -> None:
    if gaps := sandbox.gaps():
        warn(f"on this kernel the sandbox does not stop {'; '.join(gaps)}")
    if sandbox.refuses_moves():
        warn(
            "on this kernel (before Linux 5.19) a sandboxed program cannot move a file to another"
            " folder, even in its own copy; a case that fails for that reason is not graded"
        )


def check_class_is_hidden(completed: Sandbox, download: Path, hand_ins: list[HandIn]) -> None:
    """Raise an error if one student could read another's work."""
    folders = [hand_in.folder.resolve() for hand_in in hand_ins if hand_in.folder]
    loose_files = [path for hand_in in hand_ins for path in hand_in.loose_files.values()]
    _refuse_if_readable([download, *folders, *loose_files], "the submissions", completed.readable)
    for path in completed.readable:
        if not set(folders).isdisjoint(path.parents):
            raise CommandError(f"the sandbox would let all read {path}, in a submission")


def _refuse_if_readable(paths: list[Path], what: str, readable: tuple[Path, ...]) -> None:
    for path in map(Path.resolve, paths):
        for holder in {path, *path.parents}.intersection(readable):
            message = f"the sandbox lets students read {holder}, which holds {what}"
            help = f"move {what}, or leave that folder out of --allow and PATH"
            raise CommandError(message, help)


def programs_of(recipe: Recipe, hand_in: HandIn) -> Iterator[str]:
    """The programs that a recipe starts, apart from those that the student handed in."""
    place = os.path.normpath(hand_in.place.absolute())
    for command in filter(None, [*steps_of(recipe.build), recipe.command, recipe.execute]):
        program = redirected(command).command[0]
        path = os.path.normpath(os.path.join(place, recipe.folder, program))
        if not os.path.dirname(program):
            yield program
        elif not Path(path).is_relative_to(place):
            yield path


def _toolchains(programs: Iterable[str]) -> Iterator[Path]:
    """The folders that these programs, and the usual ones, need."""
    yield from map(Path, (sys.prefix, sys.base_prefix, site.getusersitepackages()))
    for folder in [*os.get_exec_path(), os.getenv("JAVA_HOME", "")]:
        if os.path.isabs(folder):
            yield Path(folder)
    for program in {*programs, *_USUAL_TOOLS}:
        found = shutil.which(program)
        if found and os.path.isabs(found):
            yield from _installation(Path(found))


def _installation(program: Path) -> Iterator[Path]:
    """A program, and the folders with its libraries. A virtual environment has two."""
    yield program
    folders = [program.parent, program.resolve().parent]
    with suppress(OSError, UnicodeError):
        settings = (program.parent.parent / "pyvenv.cfg").read_text()
        folders += map(Path, re.findall(r"(?m)^home = (.*)", settings))
    for folder in folders:
        prefix = folder.parent
        has_libraries = folder.name == "shims" or (
            folder.name == "bin" and (prefix / "lib").is_dir()
        )
        is_personal = prefix.name == ".local" or Path.home().is_relative_to(prefix)
        if has_libraries and not is_personal:
            yield prefix
