"""Writes the reports. One that cannot be written costs no other."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from tlab.grading.reports.formats import as_csv, as_gradescope, as_json, as_junit
from tlab.grading.reports.gradebook import Gradebook
from tlab.grading.reports.page import class_page, student_page
from tlab.grading.reports.settings import ReportSettings
from tlab.grading.reports.workbook import as_xlsx
from tvm.base.errors import CommandError
from tvm.base.files import STANDARD_STREAM, write_file
from tvm.cli.terminal import ClosedPipe, print_warning, write_output

if TYPE_CHECKING:
    from tlab.grading.handins.matching import Matching
    from tlab.grading.handins.roster import Roster

Pieces = Iterable[str | bytes]
_FORMATS: dict[str, Callable[[Gradebook], Pieces]] = {
    "json": as_json,
    "junit": as_junit,
    "csv": as_csv,
    "html": class_page,
    "xlsx": as_xlsx,
    "gradescope": as_gradescope,
}


def write_all(
    settings: ReportSettings, book: Gradebook, roster: "Roster | None", matching: "Matching | None"
) -> list[CommandError]:
    """Write every report that is wanted, and return the errors of those that failed."""
    errors = []
    for path, pieces in _files(settings, book, roster, matching):
        try:
            _write(path, pieces)
        except CommandError as error:
            errors.append(error)
    return errors


def _files(
    settings: ReportSettings, book: Gradebook, roster: "Roster | None", matching: "Matching | None"
) -> Iterator[tuple[str, Pieces]]:
    for option, path in settings.paths.items():
        if option == "feedback":
            with suppress(OSError):  # each page then says what is wrong
                os.makedirs(path, exist_ok=True)
            for sheet in book.sheets():
                page = student_page(sheet, settings.debugger, interrupted=book.interrupted)
                yield os.path.join(path, f"{sheet.student or 'feedback'}.html"), page
        elif option == "filled_roster":
            from tlab.grading.reports.filled_roster import as_filled_roster, scale_warnings

            assert roster and matching
            for warning in scale_warnings(roster, book.scale or next(book.sheets()).max_points):
                print_warning(warning)
            yield path, as_filled_roster(book, roster, matching)
        else:
            yield path, _FORMATS[option](book)


def _write(path: str, pieces: Pieces) -> None:
    data = (piece.encode() if isinstance(piece, str) else piece for piece in pieces)
    if path != STANDARD_STREAM:
        write_file(path, data)
        return
    with suppress(ClosedPipe):
        for piece in data:
            write_output(piece)
