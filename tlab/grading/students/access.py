"""Works out what a sandboxed command may read, and checks that no answer is among it."""

import os
import re
import shutil
import site
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from tlab.grading.cases import Warn, all_cases
from tlab.grading.plan import Plan, Sandbox
from tlab.grading.students import sandbox
from tlab.grading.students.roster import Student
from tvm.base.errors import CommandError

# Not all of /proc: there, root could read the grader's own environment.
_SYSTEM = """/usr /bin /sbin /lib /lib32 /lib64 /etc /nix/store /snap /sys/devices/system
    /sys/fs/cgroup /sys/kernel/mm /proc/cpuinfo /proc/meminfo /proc/stat /proc/cgroups /proc/sys"""
_USUAL_TOOLS = ("python3", "python", "java", "javac", "node", "cc", "make")
_HARMLESS = re.compile(r"PATH|LANG|LANGUAGE|LC_[A-Z]+|TZ|TERM|JAVA_HOME|PYENV_VERSION")


def settle(wanted: Sandbox, plan: Plan, students: list[Student], warn: Warn) -> None:
    """Completes `wanted`, which comes with only the teacher's own paths and variables."""
    if gaps := sandbox.gaps():
        warn(f"on this kernel the sandbox does not stop {'; '.join(gaps)}")
    for path in wanted.readable:
        if not path.exists():
            raise CommandError(f"cannot allow {path}: no such file or directory")
    if students[0].is_in_place:
        raise CommandError("the sandbox needs a copy", "grade from the submission's own folder")
    paths = [*wanted.readable, *map(Path, _SYSTEM.split()), *_toolchains(students)]
    wanted.readable = sorted({path.resolve() for path in paths if os.path.exists(path)})
    wanted.variables += filter(_HARMLESS.fullmatch, os.environ)
    for case in all_cases(plan):
        _refuse_if_readable([case.source, *case.files.values()], "the cases", wanted)
        wanted.hidden.update(str(path.resolve()) for path in case.files.values())
    if plan.submissions:
        handed_in = [student.folder for student in students]
        _refuse_if_readable([plan.submissions, *handed_in], "the submissions", wanted)
        own_folders = {student.folder.resolve() for student in students if not student.loose_files}
        for path in wanted.readable:
            if not own_folders.isdisjoint(path.parents):
                raise CommandError(f"the sandbox would let all read {path}, in a submission")


def _refuse_if_readable(paths: list[Path], what: str, wanted: Sandbox) -> None:
    for path in map(Path.resolve, paths):
        for holder in {path, *path.parents}.intersection(wanted.readable):
            message = f"the sandbox lets students read {holder}, which holds {what}"
            raise CommandError(
                message, f"move {what}, or leave that folder out of --allow and PATH"
            )


def _toolchains(students: list[Student]) -> Iterator[Path]:
    yield from map(Path, (sys.prefix, sys.base_prefix, site.getusersitepackages()))
    yield from (
        Path(x) for x in [*os.get_exec_path(), os.getenv("JAVA_HOME", "")] if os.path.isabs(x)
    )
    programs = set(_USUAL_TOOLS)
    for student in students:
        recipe, place = student.recipe, student.place.absolute()
        for program, *_ in filter(None, [recipe.build, recipe.command, recipe.execute]):
            path = os.path.normpath(place / recipe.folder / program)
            if not os.path.dirname(program):
                programs.add(program)
            elif not Path(path).is_relative_to(os.path.normpath(place)):  # else a student chose it
                programs.add(path)
    for found in filter(None, map(shutil.which, programs)):
        if os.path.isabs(found):
            yield from _installation(Path(found))


def _installation(program: Path) -> Iterator[Path]:
    """The program, and the folders with its libraries: a virtual environment has two."""
    yield program
    programs = [program, program.resolve()]
    with suppress(OSError, UnicodeError):
        settings = (program.parent.parent / "pyvenv.cfg").read_text()
        programs += (Path(home, "python") for home in re.findall(r"(?m)^home = (.*)", settings))
    for folder in (path.parent for path in programs):
        prefix = folder.parent
        has_libraries = (prefix / "lib").is_dir() or folder.name == "shims"
        is_personal = prefix.name == ".local" or Path.home().is_relative_to(prefix)
        if folder.name in ("bin", "shims") and has_libraries and not is_personal:
            yield prefix
