"""Notices if a case's file or a submission changes during a run, which would spoil its marks."""

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import zip_longest
from tempfile import TemporaryFile

from tlab.grading.cases import all_cases
from tlab.grading.plan import Plan
from tlab.grading.students.roster import Student
from tvm.base.errors import CommandError

_NAMES_SHOWN = 10
_LONE = b"\0"  # before the paths of a submission that is in no class


class Watch:
    """The stamps wait in a file, so that memory stays flat."""

    def __init__(self, plan: Plan, students: list[Student]) -> None:
        self.plan = plan
        self.students = students
        self._before = TemporaryFile()  # noqa: SIM115
        self._before.writelines(self._stamps())

    def close(self) -> None:
        self._before.close()

    def complaint(self) -> CommandError | None:
        self._before.seek(0)
        if all(old == new for old, new in zip_longest(self._before, self._stamps())):
            return None
        self._before.seek(0)
        before, now = (
            dict(x.rsplit(b"\0", 1) for x in lines) for lines in (self._before, self._stamps())
        )
        changed = [path for path in before | now if before.get(path) != now.get(path)]
        # A lone submission is the teacher's working folder, where logs appear and grow.
        paths = (p for p in changed if not (p.startswith(_LONE) and _is_log(p, before.get(p))))
        names = list(dict.fromkeys(os.fsdecode(path.removeprefix(_LONE)) for path in paths))
        if len(names) > _NAMES_SHOWN:
            names[_NAMES_SHOWN:] = [f"and {len(names) - _NAMES_SHOWN} more"]
        message = f"these changed during grading, so the marks may be wrong: {', '.join(names)}"
        return CommandError(message, "put them back, and grade again") if names else None

    def _stamps(self) -> Iterator[bytes]:
        with suppress(CommandError):  # a folder has gone, and its files will be missed
            for case in all_cases(self.plan):
                files = () if self.plan.update else case.files.values()
                yield from (_stamp(str(path)) for path in (case.source, *files))
        if self.plan.submissions and self.plan.submissions.is_file():
            yield _stamp(str(self.plan.submissions))
        for student in self.students:
            if student.loose_files:
                yield from (_stamp(str(path)) for path in student.loose_files.values())
            elif student.name is not None:
                yield from _stamps_in(str(student.folder))
            elif student.recipe.command and not (student.is_in_place or self.plan.update):
                yield from (_LONE + stamp for stamp in _stamps_in(str(student.folder)))


def _is_log(path: bytes, stamp_before: bytes | None) -> bool:
    """It was new or empty, or the grader's own output goes to it."""
    with suppress(OSError):
        status = os.stat(path.removeprefix(_LONE))
        if path.endswith(b".log") or any(os.path.samestat(status, os.fstat(n)) for n in (1, 2)):
            return True
    return stamp_before is None or stamp_before.startswith(b"0 ")


def _stamps_in(folder: str) -> Iterator[bytes]:
    with suppress(OSError), os.scandir(folder) as listed:
        for entry in list(listed):
            if not entry.is_dir(follow_symlinks=False):
                yield _stamp(entry.path.removeprefix(f".{os.sep}"), follow=False)
            elif entry.name not in (".git", "__pycache__"):
                yield from _stamps_in(entry.path)


def _stamp(path: str, *, follow: bool = True) -> bytes:
    try:
        status = os.stat(path, follow_symlinks=follow)
        stamp = f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
    except OSError:
        stamp = "gone"
    return os.fsencode(f"{path}\0{stamp}".replace("\n", "\\n") + "\n")
