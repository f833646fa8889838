"""Checks that the reports can be written, and that they would overwrite nothing precious.

This is done before grading starts, so that a mistake does not cost a whole run.
"""

import os
from pathlib import Path
from tempfile import TemporaryFile

from tassembler.languages import detection
from tlab.grading.cases.case import COMPANION_SUFFIXES
from tlab.grading.cases.finding import CaseSelection, find_cases
from tlab.grading.handins.handin import ARCHIVE
from tlab.grading.reports.settings import ReportSettings
from tvm.base.errors import CommandError
from tvm.base.files import STANDARD_STREAM, identity, is_same_file, reason

_SUFFIXES_OF_INPUTS = (".toml", *COMPANION_SUFFIXES, *detection.SUFFIXES)


def check(
    reports: ReportSettings, cases: CaseSelection, results: Path | None, roster: Path | None
) -> None:
    """Raise an error if any report, or the results file, has a place that will not do."""
    names = [*reports.paths.values(), *([str(results)] if results else [])]
    if len(set(map(identity, names))) < len(names):
        raise CommandError("two reports cannot go to one file")
    if roster and identity(str(roster)) in map(identity, names):
        raise CommandError(
            f"the report would overwrite the roster {roster}", "give it another name"
        )
    if reports.keep:
        if any(_is_inside(Path(reports.keep), path) for path in cases.paths):
            message = f"{reports.keep} is among the cases, where what it keeps would be graded"
            raise CommandError(message)
        _check_folder_of_files(Path(reports.keep), cases)
    for option, name in reports.paths.items():
        if option == "feedback":
            _check_folder_of_files(Path(name), cases)
        elif name != STANDARD_STREAM:
            _check_file(Path(name), cases)
    if results:
        _check_file(results, cases)
        _check_results_are_apart(results, cases)


def _is_inside(path: Path, folder: Path) -> bool:
    return path.resolve().is_relative_to(folder.resolve())


def _check_results_are_apart(results: Path, cases: CaseSelection) -> None:
    """A file in a student's folder would change that submission with every run."""
    download, folder = cases.submissions, results.parent
    if download and _is_inside(folder, download) and not is_same_file(folder, download):
        raise CommandError(f"{results} is among the submissions, which are never written to")


def _check_folder_of_files(path: Path, cases: CaseSelection) -> None:
    if cases.submissions and _is_inside(path, cases.submissions):
        raise CommandError(f"{path} is among the submissions, which are never written to")
    nearest_existing = next(each for each in [path, *path.parents] if os.path.lexists(each))
    check_writable(path, nearest_existing)


def _check_file(path: Path, cases: CaseSelection) -> None:
    if path.is_dir():
        raise CommandError(f"cannot write {path}: it is a folder")
    if path.is_file() and _is_an_input(path, cases):
        raise CommandError(f"the report would overwrite {path}")
    is_device = str(path).startswith("/dev/") or (path.exists() and not path.is_file())
    if not is_device:
        check_writable(path, path.resolve().parent)


def _is_an_input(path: Path, cases: CaseSelection) -> bool:
    if path.suffix in _SUFFIXES_OF_INPUTS or ARCHIVE.search(path.name):
        return True
    return any(is_same_file(case.source, path) for case in find_cases(cases))


def check_writable(wanted: Path, folder: Path) -> None:
    """Raise an error about `wanted` if no file can be made in `folder`."""
    try:
        if not folder.is_dir():
            raise OSError(f"there is no folder {folder}")
        TemporaryFile(dir=folder).close()
    except OSError as error:
        raise CommandError(f"cannot write {wanted}: {reason(error)}") from None
