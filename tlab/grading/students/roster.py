"""Who is in the class, and what each handed in."""

import os
from dataclasses import dataclass
from pathlib import Path

from tassembler.source.spelling import nearest
from tlab.grading.cases import Warn, listing, natural_order
from tlab.grading.plan import Plan, Recipe
from tvm.base.errors import CommandError
from tvm.base.files import readable
from tvm.base.limits import MIB

_OTHER_ARCHIVES = (".rar", ".7z", ".tar", ".gz", ".tgz", ".bz2", ".xz")
_MOST_FILES, _MOST_BYTES = 20_000, 512 * MIB


@dataclass
class Student:
    name: str | None  # None if there is no class
    place: Path  # the folder from which relative paths start, or would if it were unpacked
    recipe: Recipe
    archive: Path | None = None
    is_in_place: bool = False  # too large to copy


def find_students(plan: Plan, warn: Warn) -> list[Student]:
    if plan.submissions is None:
        return [_only_student(plan, warn)]
    folders, files = listing(plan.submissions)
    found = {name: _zip_alone_in(plan.submissions / name) for name in folders}
    for file in sorted(files):
        stem, suffix = os.path.splitext(file)
        if suffix.lower() == ".zip":
            found[file if stem in found else stem] = plan.submissions / file
        elif suffix.lower() in _OTHER_ARCHIVES:
            warn(f"{plan.submissions / file} is not graded: unpack it, or make it a .zip")
    if not found:
        raise CommandError(f"{plan.submissions} needs a subfolder or a .zip for each student")
    names = {name: readable(name) for name in sorted(found, key=natural_order)}
    recipes = {_known(name, list(names.values())): own for name, own in plan.recipes.items()}
    return [
        Student(text, plan.submissions / name, recipes.get(text, plan.recipe), found[name])
        for name, text in names.items()
    ]


def _known(name: str, names: list[str]) -> str:
    """macOS stores an accent apart from its letter, where an editor writes the two as one."""
    from unicodedata import normalize

    spellings = {normalize("NFC", known): known for known in names}
    for wanted in (name, name.removesuffix(".zip")):
        if known := spellings.get(normalize("NFC", wanted)):
            return known
    raise CommandError(f"the class has no student {name}", nearest(name, names))


def _zip_alone_in(folder: Path) -> Path | None:
    try:
        folders, files = listing(folder)
    except CommandError:
        return None  # which costs only this student's marks, when the folder is copied
    is_alone = not folders and len(files) == 1 and files[0].lower().endswith(".zip")
    return folder / files[0] if is_alone else None


def _only_student(plan: Plan, warn: Warn) -> Student:
    """The submission is the current folder, which may be somebody's whole home."""
    student = Student(None, plan.home, plan.recipe)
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
