"""Who is in the class, and what each handed in."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from tempfile import TemporaryDirectory
from unicodedata import normalize

from tassembler.languages import detection
from tassembler.source.spelling import nearest
from tlab.grading.cases import Warn, listing, natural_order
from tlab.grading.plan import Plan, Recipe
from tlab.grading.students.handins import ARCHIVE, DOCUMENT
from tvm.base.errors import CommandError
from tvm.base.files import identity, readable
from tvm.base.limits import MIB

_CANVAS = re.compile(r"(?s)(.+?)(?:_LATE|_late)?_(\d+)_\d+_(.+)")  # with the student's number
_MOST_FILES, _MOST_BYTES = 20_000, 512 * MIB


@dataclass
class Student:
    name: str | None  # None if there is no class
    place: Path  # the folder from which relative paths start, or would if it were unpacked
    recipe: Recipe
    folder: Path  # where it really is, unless it came as loose files
    loose_files: dict[str, Path] = field(default_factory=dict)  # by the student's names for them
    skip: str = ""  # why nothing is run
    marks: dict[str, float] = field(default_factory=dict)
    is_in_place: bool = False  # too large to copy


@contextmanager
def students_of(plan: Plan, warn: Warn) -> Iterator[list[Student]]:
    """A class that came as one archive stays unpacked until this is left."""
    if plan.submissions is None:
        yield [_only_student(plan, warn)]
    elif plan.submissions.is_dir():
        yield _class_in(plan.submissions, plan.submissions, plan, warn)
    else:
        from tlab.grading.students.archives import Unpacker

        with TemporaryDirectory(prefix="tlab-", ignore_cleanup_errors=True) as scratch:
            Unpacker().unpack(plan.submissions, top := Path(scratch, "class"))
            yield _class_in(_within_wrapper(top), plan.submissions, plan, warn)


def _within_wrapper(top: Path) -> Path:
    """A lone folder is the class, unless it looks more like one student's work."""
    folders, files = listing(top)
    if len(folders) != 1 or not all(map(DOCUMENT.search, files)):
        return top
    inner_folders, files = listing(top / folders[0])
    handed_in = [name for name in files if ARCHIVE.search(name) or _CANVAS.match(name)]
    programs = [name for name in files if not (name in handed_in or DOCUMENT.search(name))]
    return top / folders[0] if len(inner_folders) + len(handed_in) > len(programs) else top


def _class_in(home: Path, given: Path, plan: Plan, warn: Warn) -> list[Student]:
    folders, files = listing(home)
    found = {name: Student(name, given / name, plan.recipe, home / name) for name in folders}
    own_files = set(map(identity, map(str, plan.own_files)))
    # Numbers that differ show namesakes, or a name that only looks like one of Canvas's.
    numbers = Counter(n for n, _ in {m.group(1, 2) for m in map(_CANVAS.fullmatch, files) if m})
    for file in sorted(files, key=lambda name: (not ARCHIVE.search(name), name)):
        canvas, is_archive = _CANVAS.fullmatch(file), ARCHIVE.search(file)
        name, own_name = _stem(file), file
        if canvas and numbers[canvas[1]] == 1:
            name, own_name = canvas[1], canvas[3]
        elif canvas and not is_archive:
            name, own_name = f"{canvas[1]}_{canvas[2]}", canvas[3]
        if identity(str(home / file)) in own_files or (
            name in folders and not is_archive and not canvas
        ):
            continue
        if not (canvas or is_archive or name in found) and _is_the_teachers(file, plan):
            warn(f"{given / file} is not taken for a submission")
            continue
        name = file if name in folders else name
        student = found.setdefault(name, Student(name, given / name, plan.recipe, home))
        if own_name in student.loose_files:
            student.skip = (
                f"there are rival files\ntwo are called {own_name}: leave the one that counts"
            )
        student.loose_files[own_name] = home / file
    for student in found.values():
        if student.loose_files and not any(map(_is_submission, student.loose_files.items())):
            names = ", ".join(student.loose_files)
            student.skip = f"a loose file is no submission\n{names}: a folder or archive is needed"
    if all(student.skip for student in found.values()):
        raise CommandError(f"{given} needs a subfolder or an archive for each student")
    return _with_tables([found[name] for name in sorted(found, key=natural_order)], plan)


def _is_submission(file: tuple[str, Path]) -> bool:
    name, path = file
    return bool(ARCHIVE.search(name) or (_CANVAS.match(path.name) and not DOCUMENT.search(name)))


def _stem(file: str) -> str:
    return ARCHIVE.sub("", file) if ARCHIVE.search(file) else os.path.splitext(file)[0]


def _is_the_teachers(file: str, plan: Plan) -> bool:
    """Such as a library that the commands name, or code that an earlier run left."""
    recipes = [plan.recipe, *(table.recipe for table in plan.tables.values())]
    words = (word for r in recipes for word in (*r.build, *r.command, *r.execute))
    return bool(detection.by_suffix(file)) or any(f"/{file}" in word for word in words)


def _with_tables(students: list[Student], plan: Plan) -> list[Student]:
    for student in students:
        student.name = readable(student.name or "")
    for name, table in plan.tables.items():
        student = named(name, students)
        student.recipe, student.marks = table.recipe, table.marks
        student.skip = table.skip or student.skip
    return students


def chosen(students: list[Student], patterns: list[str]) -> list[Student]:
    def matches(student: Student, pattern: str) -> bool:
        name, pattern = normalize("NFC", student.name or ""), normalize("NFC", pattern)
        return name == pattern or fnmatchcase(name, pattern)

    for pattern in patterns:
        if not any(matches(student, pattern) for student in students):
            names = [student.name or "" for student in students]
            raise CommandError(f"the class has no student {pattern}", nearest(pattern, names))
    return [s for s in students if not patterns or any(matches(s, p) for p in patterns)]


def named(name: str, students: list[Student]) -> Student:
    """macOS stores an accent apart from its letter, where an editor writes the two as one."""
    spellings = {normalize("NFC", student.name or ""): student for student in students}
    for wanted in (name, ARCHIVE.sub("", name)):
        if student := spellings.get(normalize("NFC", wanted)):
            return student
    raise CommandError(f"the class has no student {name}", nearest(name, list(spellings)))


def _only_student(plan: Plan, warn: Warn) -> Student:
    """The submission is the current folder, which may be somebody's whole home."""
    student = Student(None, plan.home, plan.recipe, plan.home)
    if plan.recipe.command and _is_too_large(plan.home):
        problem = f"{plan.home.absolute()} is too large to copy"
        if plan.recipe.build or plan.recipe.source_as or plan.recipe.product:
            raise CommandError(problem, "grade from the submission's own folder")
        warn(f"{problem}: the command runs in it, and only {{out}} and its output are read")
        student.is_in_place = True
    return student


def _is_too_large(folder: Path) -> bool:
    files = size = 0
    for parent, folders, names in os.walk(folder):
        folders[:] = (name for name in folders if name != ".git")
        files += len(names) + 1
        paths = filter(os.path.isfile, (os.path.join(parent, name) for name in names))
        size += sum(os.lstat(path).st_size for path in paths)
        if files > _MOST_FILES or size > _MOST_BYTES:
            return True
    return False
