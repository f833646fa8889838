"""Notices if a case's file or a submission changes during a run, which would spoil its marks.

Each file has a stamp: its size and its times. The stamps are taken before the run and again after
it.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import zip_longest
from tempfile import TemporaryFile

from tlab.grading.cases.finding import find_cases
from tlab.grading.folders import walk
from tlab.grading.plan import Plan
from tlab.grading.students import OwnPaths, Student
from tvm.base.errors import CommandError
from tvm.base.files import is_open_as, reason

_NAMES_SHOWN = 10
_IN_WORKING_FOLDER = b"\0"  # stands before such a file's path, since logs may grow there


class Watch:
    """The first stamps wait in a file, a line for each, so that memory stays flat."""

    def __init__(self, plan: Plan, students: list[Student]) -> None:
        self._cases = plan.cases
        self._is_update = plan.running.is_update
        self._is_watching = plan.running.is_watching
        self._own_paths = OwnPaths(plan.own_paths)
        self._students = students
        try:
            self._before = TemporaryFile()  # noqa: SIM115
            self._before.writelines(self._stamps())
            self._before.flush()
        except OSError as error:
            raise CommandError(f"cannot write a temporary file: {reason(error)}") from None

    def close(self) -> None:
        """Remove the file of stamps."""
        self._before.close()

    def complaint(self) -> CommandError | None:
        """An error that names the files that have changed, if any has."""
        self._before.seek(0)
        if all(old == new for old, new in zip_longest(self._before, self._stamps())):
            return None
        self._before.seek(0)
        before, now = _by_path(self._before), _by_path(self._stamps())
        changed = [
            os.fsdecode(path.removeprefix(_IN_WORKING_FOLDER))
            for path in before | now
            if before.get(path) != now.get(path) and not _is_log(path, before.get(path))
        ]
        names = list(dict.fromkeys(changed))
        if not names:
            return None
        if len(names) > _NAMES_SHOWN:
            names[_NAMES_SHOWN:] = [f"and {len(names) - _NAMES_SHOWN} more"]
        message = f"these changed during grading, so the marks may be wrong: {', '.join(names)}"
        if self._is_watching:  # the user is expected to go on editing
            return CommandError(message)
        return CommandError(message, "put them back, and grade again with --fresh")

    def _stamps(self) -> Iterator[bytes]:
        with suppress(CommandError):  # a folder has gone, and so its files will be missed
            for case in find_cases(self._cases):
                yield _stamp(str(case.source))
                if not self._is_update:
                    yield from (_stamp(str(path)) for path in case.companions.values())
        if self._cases.submissions and self._cases.submissions.is_file():
            yield _stamp(str(self._cases.submissions))
        for student in self._students:
            yield from self._stamps_of(student)

    def _stamps_of(self, student: Student) -> Iterator[bytes]:
        hand_in = student.hand_in
        yield from (_stamp(str(path)) for path in hand_in.loose_files.values())
        if hand_in.folder is None:
            return
        entries = walk(hand_in.folder, lambda name: name in (".git", "__pycache__"))
        paths = (entry.path.removeprefix(f".{os.sep}") for entry in entries)
        if hand_in.name is not None:
            yield from (_stamp(path, follow=False) for path in paths)
        elif student.settings.recipe.command and not (
            hand_in.is_too_large_to_copy or self._is_update
        ):
            for path in paths:
                if path not in self._own_paths:
                    yield _IN_WORKING_FOLDER + _stamp(path, follow=False)


def _stamp(path: str, *, follow: bool = True) -> bytes:
    try:
        status = os.stat(path, follow_symlinks=follow)
        stamp = f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
    except OSError:
        stamp = "gone"
    return os.fsencode(f"{path}\0{stamp}".replace("\n", "\\n") + "\n")


def _by_path(lines: Iterable[bytes]) -> dict[bytes, bytes]:
    return {path: stamp for path, _, stamp in (line.rpartition(b"\0") for line in lines)}


def _is_log(path: bytes, stamp_before: bytes | None) -> bool:
    """Whether a file in the working folder was new or empty, or takes the grader's own output."""
    if not path.startswith(_IN_WORKING_FOLDER):
        return False
    if stamp_before is None or stamp_before.startswith(b"0 ") or path.endswith(b".log"):
        return True
    file = os.fsdecode(path.removeprefix(_IN_WORKING_FOLDER))
    return any(is_open_as(file, stream) for stream in (1, 2))
