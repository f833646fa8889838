"""Finds the cases: each source file, with the files that say what it should do."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fnmatch import fnmatch
from pathlib import Path

from tassembler.languages import detection
from tassembler.source.text import read_source
from tlab.grading.plan import Plan
from tvm.base.errors import CommandError
from tvm.base.files import readable, reason

EXPECTATIONS = (".out", ".exit", ".err")
_BYTECODE = (".tbc", ".bc")
_MAYBE_SOURCE = (".txt", ".asm", "")
_COMPANION = re.compile(r"(?s)(.*?)(?:\.(\d+))?(\.(?:in|out|exit|err))")


@dataclass
class Case:
    name: str
    files: dict[str, Path]  # those that exist, by suffix
    stem: Path  # where expected files go, less the suffix

    @property
    def has_expectation(self) -> bool:
        return any(suffix in self.files for suffix in EXPECTATIONS)


@dataclass
class Task:
    """One source and its cases. It is assembled or compiled once for them all."""

    source: Path
    cases: list[Case]
    student: Path | None = None

    @property
    def student_name(self) -> str | None:
        return readable(self.student.name) if self.student else None


def find_tasks(plan: Plan) -> Iterator[Task]:
    """In a stable order, a folder at a time, so that memory does not grow with their number."""
    for student in _students(plan):
        for task in _tasks(plan):
            yield replace(task, student=student)


def natural_order(name: str) -> str:
    """A sort key that puts case2 before case10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name) + "\0" + name


def _students(plan: Plan) -> list[Path | None]:
    if plan.submissions is None:
        return [None]
    folders, _ = _listing(plan.submissions)
    if not folders:
        raise CommandError(f"{plan.submissions} has no subfolder; it needs one for each student")
    return [plan.submissions / name for name in folders]


def _tasks(plan: Plan) -> Iterator[Task]:
    folders = [os.path.abspath(path if path.is_dir() else path.parent) for path in plan.paths]
    try:
        root = os.path.commonpath(folders)
    except ValueError:
        raise CommandError("the paths must be on one drive") from None
    for path, folder in zip(plan.paths, folders, strict=True):
        place = Path(os.path.relpath(folder, root))
        if path.is_dir():
            yield from _walk(plan, path, place)
        else:
            yield from _in_folder(plan, path.parent, place, _listing(path.parent)[1], path.name)


def _walk(plan: Plan, folder: Path, place: Path) -> Iterator[Task]:
    subfolders, files = _listing(folder)
    yield from _in_folder(plan, folder, place, files)
    for name in subfolders:
        inner = folder / name
        if not inner.is_symlink() and not (plan.submissions and inner.samefile(plan.submissions)):
            yield from _walk(plan, inner, place / name)


def _listing(folder: Path) -> tuple[list[str], list[str]]:
    folders: list[str] = []
    files: list[str] = []
    try:
        with os.scandir(folder) as entries:
            for entry in entries:
                if entry.name.startswith(".") or entry.name == "__MACOSX":
                    continue
                if entry.is_dir() or entry.is_file():  # a pipe or a device could block for ever
                    (folders if entry.is_dir() else files).append(entry.name)
    except OSError as error:
        raise CommandError(f"cannot read {folder}: {reason(error)}") from None
    return sorted(folders, key=natural_order), files


def _in_folder(
    plan: Plan, folder: Path, place: Path, files: list[str], chosen: str | None = None
) -> Iterator[Task]:
    home = plan.expected / place if plan.expected else folder
    at_home = files if home is folder else _listing(home)[1] if home.is_dir() else []
    # An input may stay beside its source when the expected files are kept apart.
    companions = dict.fromkeys((name for name in files if name.endswith(".in")), folder)
    companions |= dict.fromkeys(filter(_COMPANION.fullmatch, at_home), home)
    others = [name for name in files if not _COMPANION.fullmatch(name)]
    stems = {os.path.splitext(name)[0] for name in others if not name.endswith(_BYTECODE)}
    assembly_suffixes = (*detection.SUFFIXES, ".asm", ".txt")
    assembly_stems = {os.path.splitext(n)[0] for n in others if n.endswith(assembly_suffixes)}
    numbers: dict[str, set[str]] = {}
    for match in filter(None, map(_COMPANION.fullmatch, companions)):
        if match[2] and f"{match[1]}.{match[2]}" not in stems:
            numbers.setdefault(match[1], set()).add(match[2])

    def case(name: str, stem: str) -> Case:
        names = {suffix: stem + suffix for suffix in (".in", *EXPECTATIONS)}
        found = {suffix: companions[n] / n for suffix, n in names.items() if n in companions}
        return Case(readable((place / name).as_posix()), found, home / stem)

    for name in [chosen] if chosen else sorted(others, key=natural_order):
        stem, suffix = os.path.splitext(name)
        plain = case(name, stem)
        cases = [
            case(f"{name} [{n}]", f"{stem}.{n}") for n in sorted(numbers.get(stem, ()), key=int)
        ]
        if plain.files or not cases:
            cases.insert(0, plain)
        is_built_from_source = suffix in _BYTECODE and stem in assembly_stems
        if chosen or (not is_built_from_source and _is_source(plan, folder / name, cases)):
            yield Task(folder / name, cases)


def _is_source(plan: Plan, path: Path, cases: list[Case]) -> bool:
    if plan.patterns:
        return any(fnmatch(path.name, pattern) or path.match(pattern) for pattern in plan.patterns)
    if detection.by_suffix(path.name) or path.suffix in _BYTECODE:
        return True
    if path.suffix.lower() not in _MAYBE_SOURCE:
        return False
    if any(case.has_expectation for case in cases):
        # Notes on X.tasm may be kept in X.txt.
        return not any(path.with_suffix(suffix).exists() for suffix in detection.SUFFIXES)
    try:
        return detection.by_content(read_source(str(path)), share=0.8) is not None
    except CommandError:
        return False
