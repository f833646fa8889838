"""Finds the cases: each source file, with the files that say what it should do."""

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

from tassembler.languages import detection
from tassembler.source.text import read_source
from tlab.grading.expectations import SUFFIXES, Case
from tlab.grading.plan import Plan
from tvm.base.encoding import shorten
from tvm.base.errors import CommandError
from tvm.base.files import readable, reason
from tvm.runtime.options import EDITIONS

Warn = Callable[[str], object]
_BYTECODE = (".tbc", ".bc")
_MAYBE_SOURCE = (".txt", ".asm", "")
_COMPANION = re.compile(r"(?s)(.*?)(?:\.(\d+))?(\.(?:in|out|exit|err|needs))")
_NEAR_SUFFIXES = {
    ".out": "out|output|stdout|exp|expect|expected|expected[._-]out(?:put)?|ans",
    ".in": "in|input|stdin",
    ".err": "err|stderr",
    ".exit": "exit",
    ".needs": "needs",
}
_NEAR_NAME = re.compile(
    rf"(?is)(.*?)(\.\d+)?[._-](?:({')|('.join(_NEAR_SUFFIXES.values())}))(\.txt)?"
)


@dataclass
class Task:
    """One source and its cases. It is assembled or compiled once for them all."""

    source: Path
    cases: list[Case]
    edition: str | None = None  # if a folder is named after one


def find_tasks(plan: Plan, warn: Warn = lambda _: None) -> Iterator[Task]:
    """In a stable order, a folder at a time, so that memory does not grow with their number."""
    folders = [os.path.abspath(path if path.is_dir() else path.parent) for path in plan.paths]
    try:
        root = os.path.commonpath(folders)
    except ValueError:
        raise CommandError("the paths must be on one drive") from None
    found: set[tuple[str, str]] = set()
    folders += (os.path.abspath(path.parent) for path in plan.needed)
    for path, folder in zip([*plan.paths, *plan.needed], folders, strict=True):
        place = Path(os.path.relpath(folder, root))
        if path.is_dir():
            tasks = _walk(plan, path, place, warn)
        else:
            tasks = _in_folder(plan, path.parent, place, listing(path.parent)[1], warn, path.name)
        for task in tasks:
            source = os.path.realpath(task.source.parent), task.source.name
            if source not in found:
                inwards = [Path(root).name, *task.cases[0].name.split("/")[:-1]]
                task.edition = next((name for name in inwards[::-1] if name in EDITIONS), None)
                yield task
            if len(plan.paths) > 1 or plan.needed:  # which may overlap
                found.add(source)


def all_cases(plan: Plan, warn: Warn = lambda _: None) -> Iterator[Case]:
    return (case for task in find_tasks(plan, warn) for case in task.cases)


def natural_order(name: str) -> str:
    """A sort key that puts case2 before case10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name) + "\0" + name


def _walk(plan: Plan, folder: Path, place: Path, warn: Warn) -> Iterator[Task]:
    subfolders, files = listing(folder)
    yield from _in_folder(plan, folder, place, files, warn)
    if plan.expected and (plan.expected / place).is_dir():
        for name in listing(plan.expected / place)[0]:
            if name not in subfolders:
                warn(f"{plan.expected / place / name} has no folder of sources")
    for name in subfolders:
        inner = folder / name
        apart = [path for path in (plan.submissions, plan.expected) if path and path.exists()]
        if not (inner.is_symlink() or any(map(inner.samefile, apart))):
            yield from _walk(plan, inner, place / name, warn)


def listing(folder: Path) -> tuple[list[str], list[str]]:
    """The names of the folders and of the files in it that are not hidden."""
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
    plan: Plan, folder: Path, place: Path, files: list[str], warn: Warn, chosen: str | None = None
) -> Iterator[Task]:
    home = plan.expected / place if plan.expected else folder
    at_home = files if home is folder else listing(home)[1] if home.is_dir() else []
    # An input may stay beside its source when the expected files are kept apart.
    companions = dict.fromkeys((name for name in files if name.endswith(".in")), folder)
    companions |= dict.fromkeys(filter(_COMPANION.fullmatch, at_home), home)
    others = [name for name in files if not _COMPANION.fullmatch(name)]
    misnamed = _misnamed([*files, *at_home], others, companions)
    others = [name for name in others if name not in misnamed]
    strays: dict[str, dict[str, str]] = {}
    for name, right in misnamed.items():
        strays.setdefault(os.path.splitext(right)[0], {})[name] = right
    stems = {os.path.splitext(name)[0] for name in others if not name.endswith(_BYTECODE)}
    assembly_suffixes = (*detection.SUFFIXES, ".asm", ".txt")
    assembly_stems = {os.path.splitext(n)[0] for n in others if n.endswith(assembly_suffixes)}
    numbers: dict[str, set[str]] = {}
    for match in filter(None, map(_COMPANION.fullmatch, [*companions, *misnamed.values()])):
        if match[2] and f"{match[1]}.{match[2]}" not in stems:
            numbers.setdefault(match[1], set()).add(match[2])

    def case(source: str, number: str = "") -> Case:
        stem = common = os.path.splitext(source)[0]
        name, stem = (f"{source} [{number}]", f"{stem}.{number}") if number else (source, stem)
        names = {suffix: stem + suffix for suffix in (".in", *SUFFIXES, ".needs")}
        if names[".needs"] not in companions:
            names[".needs"] = common + ".needs"
        found = {suffix: companions[n] / n for suffix, n in names.items() if n in companions}
        name = readable((place / name).as_posix())
        return Case(name, folder / source, found, home / stem, strays.get(stem, {}))

    owners: dict[str, str] = {}  # the source of each stem
    for name in [chosen] if chosen else sorted(others, key=natural_order):
        stem, suffix = os.path.splitext(name)
        plain = case(name)
        cases = [case(name, number) for number in sorted(numbers.get(stem, ()), key=int)]
        if plain.files.keys() - {".needs"} or plain.misnamed or not cases:
            cases.insert(0, plain)
        is_built_from_source = suffix in _BYTECODE and stem in assembly_stems
        if chosen or (not is_built_from_source and _is_source(plan, folder / name, cases)):
            if owners.setdefault(stem, name) != name and any(c.has_expectation for c in cases):
                warn(f"{folder / owners[stem]} and {name} share their expected files")
            yield Task(folder / name, cases)
    runs = {f"{stem}.{n}" for stem in numbers.keys() & owners for n in numbers[stem]}
    orphans = sorted(
        stem + suffix
        for stem, suffix in map(os.path.splitext, companions)
        if suffix in SUFFIXES
        and stem not in owners
        and stem not in runs
        and stem + suffix not in misnamed
    )
    if orphans and not chosen:
        warn(f"no source in {folder} goes with {shorten(', '.join(orphans), 200)}")


def _misnamed(names: list[str], sources: list[str], companions: dict[str, Path]) -> dict[str, str]:
    """The files that are nearly named as a case's missing file would be, each with that name."""
    near = [found for found in map(_NEAR_NAME.fullmatch, names) if found]
    stems = {os.path.splitext(name)[0] for name in sources if not _NEAR_NAME.fullmatch(name)}
    near = [found for found in near if not (found[0] in companions and found[1] in stems)]
    if not near:
        return {}
    owners = {name.lower(): os.path.splitext(name)[0] for name in sources}  # as in sum.pas.out
    owners |= {stem.lower(): stem for stem in stems}
    misnamed = {}
    for found in near:
        suffix = next(
            s for s, text in zip(_NEAR_SUFFIXES, found.groups()[2:], strict=False) if text
        )
        if (stem := owners.get(found[1].lower())) in stems:
            right = f"{stem}{found[2] or ''}{suffix}"
            own = os.path.splitext(found[0])[0]  # sum_in.out may be that of sum_in.pas
            is_a_source = own in stems or (
                found[0] not in companions and f"{own}.out" in companions
            )
            if right not in companions and right != found[0] and (own == stem or not is_a_source):
                misnamed[found[0]] = right
    return misnamed


def _is_source(plan: Plan, path: Path, cases: list[Case]) -> bool:
    if plan.patterns:
        return any(fnmatch(path.name, pattern) or path.match(pattern) for pattern in plan.patterns)
    if detection.by_suffix(path.name) or path.suffix in _BYTECODE:
        return True
    if path.suffix.lower() not in _MAYBE_SOURCE:
        return False
    if any(case.has_expectation or case.misnamed for case in cases):
        # Notes on X.tasm may be kept in X.txt.
        return not any(path.with_suffix(suffix).exists() for suffix in detection.SUFFIXES)
    try:
        return detection.by_content(read_source(str(path)), share=0.8) is not None
    except CommandError:
        return False
