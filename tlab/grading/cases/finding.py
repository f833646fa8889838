"""Finds the cases under the paths that are to be graded.

They come in a stable order, one folder at a time, so memory does not grow with their number.
"""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

from tassembler.languages import detection
from tassembler.source.text import read_source
from tlab.grading.cases.case import Case
from tlab.grading.cases.companions import BYTECODE_SUFFIXES, FolderFiles, stem_of
from tlab.grading.folders import listing, natural_order
from tvm.base.encoding import shorten
from tvm.base.errors import CommandError
from tvm.base.files import is_same_file, readable
from tvm.runtime.options import EDITIONS

Warn = Callable[[str], object]
_SUFFIXES_THAT_MAY_BE_ASSEMBLY = (".txt", ".asm", "")


@dataclass(frozen=True)
class CaseSelection:
    """Where the cases are."""

    paths: tuple[Path, ...]  # folders, or single sources
    source_patterns: tuple[str, ...] = ()  # without any, the sources are for our own machines
    expected: Path | None = None  # a parallel tree with the expected files
    submissions: Path | None = None  # it may be inside a folder of cases, but holds none
    needed: tuple[Path, ...] = ()  # sources outside the paths, which an X.needs names


def find_cases(selection: CaseSelection, warn: Warn = lambda _message: None) -> Iterator[Case]:
    """Every case, once. The runs of one source come together."""
    root = _common_folder(selection.paths)
    finder = _Finder(selection, root, warn)
    paths = [*selection.paths, *selection.needed]
    may_overlap = len(paths) > 1
    seen: set[tuple[str, str]] = set()
    for path in paths:
        for cases in finder.sources_at(path):
            if may_overlap:
                source = cases[0].source
                identity = os.path.realpath(source.parent), source.name
                if identity in seen:
                    continue
                seen.add(identity)
            yield from cases


def _common_folder(paths: tuple[Path, ...]) -> Path:
    """The folder at which the names of the cases start."""
    folders = [os.path.abspath(path if path.is_dir() else path.parent) for path in paths]
    try:
        return Path(os.path.commonpath(folders))
    except ValueError:
        raise CommandError("the paths must be on one drive") from None


@dataclass(frozen=True)
class _Finder:
    """In these methods, `place` is the path of a folder from `root`."""

    selection: CaseSelection
    root: Path
    warn: Warn

    def sources_at(self, path: Path) -> Iterator[list[Case]]:
        """The cases of each source under a folder, or those of one source."""
        if path.is_dir():
            yield from self._walk(path, Path(os.path.relpath(path, self.root)))
            return
        place = Path(os.path.relpath(path.parent, self.root))
        folder = path.parent
        files = FolderFiles(folder, listing(folder)[1], self._expected_folder(folder, place))
        yield self._cases_of(path, place, files)

    def _walk(self, folder: Path, place: Path) -> Iterator[list[Case]]:
        subfolders, names = listing(folder)
        yield from self._sources_in(folder, place, names)
        expected_folder = self._expected_folder(folder, place)
        if self.selection.expected and expected_folder.is_dir():
            for name in listing(expected_folder)[0]:
                if name not in subfolders:
                    self.warn(f"{expected_folder / name} has no folder of sources")
        for name in subfolders:
            if self._may_hold_cases(folder / name):
                yield from self._walk(folder / name, place / name)

    def _may_hold_cases(self, folder: Path) -> bool:
        others = (self.selection.submissions, self.selection.expected)
        is_another = any(other and is_same_file(folder, other) for other in others)
        return not (folder.is_symlink() or is_another)

    def _expected_folder(self, folder: Path, place: Path) -> Path:
        if self.selection.expected:
            return self.selection.expected / place
        return folder

    def _sources_in(self, folder: Path, place: Path, names: list[str]) -> Iterator[list[Case]]:
        """The cases of each source that is directly in a folder."""
        files = FolderFiles(folder, names, self._expected_folder(folder, place))
        source_by_stem: dict[str, str] = {}
        for name in sorted(files.possible_sources, key=natural_order):
            cases = self._cases_of(folder / name, place, files)
            if files.is_assembled_from_another(name) or not self._is_source(folder / name, cases):
                continue
            first = source_by_stem.setdefault(stem_of(name), name)
            if first != name and any(case.has_expectation for case in cases):
                self.warn(f"{folder / first} and {name} share their expected files")
            yield cases
        if orphans := files.expected_files_without(set(source_by_stem)):
            self.warn(f"no source in {folder} goes with {shorten(', '.join(orphans), 200)}")

    def _cases_of(self, source: Path, place: Path, files: FolderFiles) -> list[Case]:
        """The runs of one source. With numbered runs, the plain one needs a file of its own."""
        plain = self._case(source, "", place, files)
        numbered = [
            self._case(source, run, place, files) for run in files.runs_of(stem_of(source.name))
        ]
        has_own_files = plain.companions.keys() - {".needs"} or plain.misnamed
        if has_own_files or not numbered:
            return [plain, *numbered]
        return numbered

    def _case(self, source: Path, run: str, place: Path, files: FolderFiles) -> Case:
        name, run_stem = source.name, stem_of(source.name)
        if run:
            name, run_stem = f"{name} [{run}]", f"{run_stem}.{run}"
        innermost_first = reversed([self.root.name, *place.parts])
        return Case(
            name=readable((place / name).as_posix()),
            source=source,
            companions=files.companions_of(run_stem, stem_of(source.name)),
            stem=self._expected_folder(source.parent, place) / run_stem,
            misnamed=files.misnamed_of(run_stem),
            edition=next((folder for folder in innermost_first if folder in EDITIONS), None),
            run=run,
        )

    def _is_source(self, path: Path, cases: list[Case]) -> bool:
        if patterns := self.selection.source_patterns:
            return any(fnmatch(path.name, pattern) or path.match(pattern) for pattern in patterns)
        if detection.by_suffix(path.name) or path.suffix in BYTECODE_SUFFIXES:
            return True
        if path.suffix.lower() not in _SUFFIXES_THAT_MAY_BE_ASSEMBLY:
            return False
        if any(case.has_expectation or case.misnamed for case in cases):
            # Notes on X.tasm may be kept in X.txt.
            return not any(path.with_suffix(suffix).exists() for suffix in detection.SUFFIXES)
        try:
            return detection.by_content(read_source(str(path)), share=0.8) is not None
        except CommandError:
            return False
