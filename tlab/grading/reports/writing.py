"""Checks where the reports are to go, and writes them. Both take a path for each option's name."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile

from tassembler.languages import detection
from tlab.grading import expectations
from tlab.grading.cases import find_tasks
from tlab.grading.plan import Plan
from tlab.grading.reports.formats import as_csv, as_gradescope, as_json, as_junit
from tlab.grading.reports.gradebook import Gradebook
from tlab.grading.reports.page import as_html, feedback
from tlab.grading.reports.workbook import as_xlsx
from tlab.grading.students.handins import ARCHIVE
from tvm.base.errors import CommandError
from tvm.base.files import STANDARD_STREAM, identity, reason, write_file
from tvm.cli.terminal import ClosedPipe, write_output

_FORMATS: dict[str, Callable[[Gradebook], Iterable[str | bytes]]] = {
    "json": as_json,
    "junit": as_junit,
    "csv": as_csv,
    "html": as_html,
    "xlsx": as_xlsx,
    "gradescope": as_gradescope,
}
OPTIONS = (*_FORMATS, "feedback")
_INPUT_SUFFIXES = (".in", ".needs", ".toml", *expectations.SUFFIXES, *detection.SUFFIXES)


def check_paths(reports: dict[str, str], plan: Plan) -> None:
    """Now, rather than after the whole run."""
    if len(set(map(identity, reports.values()))) < len(reports):
        raise CommandError("two reports cannot go to one file")
    if plan.keep and any(Path(plan.keep).resolve().is_relative_to(p.resolve()) for p in plan.paths):
        raise CommandError(f"{plan.keep} is among the cases, where what it keeps would be graded")
    for option, name in (reports | ({"keep": plan.keep} if plan.keep else {})).items():
        path = Path(name)
        if option in ("feedback", "keep"):
            if plan.submissions and path.resolve().is_relative_to(plan.submissions.resolve()):
                raise CommandError(f"{path} is among the submissions, which are never written to")
            check_folder(path, next(p for p in [path, *path.parents] if os.path.lexists(p)))
        elif name != STANDARD_STREAM:
            _check_file(path, plan)


def _check_file(path: Path, plan: Plan) -> None:
    if path.is_dir():
        raise CommandError(f"cannot write {path}: it is a folder")
    if path.is_file() and (
        path.suffix in _INPUT_SUFFIXES
        or ARCHIVE.search(path.name)
        or any(t.source.samefile(path) for t in find_tasks(plan))
    ):
        raise CommandError(f"the report would overwrite {path}")
    is_device = str(path).startswith("/dev/") or (path.exists() and not path.is_file())
    if not is_device:
        check_folder(path, path.resolve().parent)


def check_folder(wanted: Path, folder: Path) -> None:
    try:
        if not folder.is_dir():
            raise OSError(f"there is no folder {folder}")
        TemporaryFile(dir=folder).close()
    except OSError as error:
        raise CommandError(f"cannot write {wanted}: {reason(error)}") from None


def write_all(reports: dict[str, str], book: Gradebook, debugger: str) -> Iterator[CommandError]:
    """Try every one, and give the errors of those that fail."""
    for option, name in reports.items():
        if option != "feedback":
            yield from _write(name, _FORMATS[option](book))
            continue
        with suppress(OSError):  # each page then says so
            os.makedirs(name, exist_ok=True)
        for sheet in book.sheets():
            path = os.path.join(name, f"{sheet.student or 'feedback'}.html")
            yield from _write(path, feedback(sheet, debugger, interrupted=book.interrupted))


def _write(path: str, pieces: Iterable[str | bytes]) -> Iterator[CommandError]:
    data = (piece.encode() if isinstance(piece, str) else piece for piece in pieces)
    try:
        if path != STANDARD_STREAM:
            write_file(path, data)
            return
        with suppress(ClosedPipe):
            for piece in data:
                write_output(piece)
    except CommandError as error:
        yield error
