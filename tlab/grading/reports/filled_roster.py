"""--filled-roster: writes the roster back with the final marks in it, ready to upload."""

import csv
import io
import re
from collections.abc import Iterator

from tlab.grading.handins.matching import Matching
from tlab.grading.handins.roster import Roster
from tlab.grading.reports.gradebook import Gradebook

_HEADING = "Grade"
_MOODLE_HEADINGS = ("nota", "note", "calificación", "avaliação")  # in the courses' other languages
_MOODLE_FIRST_CELL = re.compile(r"(?i)participant\w*\s*\d+")
_DECIMAL_COMMA = re.compile(r"\d+,\d+")
# A spreadsheet would run this. A lone `-`, a negative number and a telephone number are harmless.
_FORMULA = re.compile(r"(?s)\s*(?:[=@].|[-+].*[^\d\s.,()+-])")


def as_filled_roster(book: Gradebook, roster: Roster, matching: Matching) -> Iterator[bytes]:
    """The roster in its own separator and encoding. A mark that is not final is left empty."""
    marks = {sheet.student: sheet.mark for sheet in book.sheets()}
    student_of = matching.hand_in_of | matching.absent
    headings, rows = list(roster.headings), [list(row) for row in roster.rows]
    column = _grade_column(roster)
    if column is None:
        column = len(headings)
        headings.append(_HEADING)
        rows = [[*row, ""] for row in rows]
    decimal_point = _decimal_point(roster)
    for index, row in enumerate(rows):
        if student_of.get(index) in marks:
            mark = marks[student_of[index]]
            row[column] = "" if mark is None else str(mark).replace(".", decimal_point)

    form, text = roster.form, io.StringIO()
    # The writer quotes a cell that has a character of its line end. A cell may have either one.
    for row in [headings, *rows]:
        line = io.StringIO()
        csv.writer(line, delimiter=form.separator, lineterminator="\r\n").writerow(
            map(_as_text, row)
        )
        text.write(line.getvalue().removesuffix("\r\n") + form.line_end)
    yield form.byte_order_mark + (form.first_line + text.getvalue()).encode(form.encoding)


def _grade_column(roster: Roster) -> int | None:
    """The column for the marks. `Note` may mean a remark, except in a worksheet of Moodle's."""
    names = [_HEADING.lower()]
    if _MOODLE_FIRST_CELL.fullmatch(roster.rows[0][0]):
        names += _MOODLE_HEADINGS
    headings = [heading.strip().lower() for heading in roster.headings]
    return next((headings.index(name) for name in names if name in headings), None)


def _decimal_point(roster: Roster) -> str:
    """The sign that the roster's own numbers have.

    Spreadsheets that write 1,5 separate with `;`.
    """
    cells = [cell for row in roster.rows for cell in row]
    if any(map(_DECIMAL_COMMA.fullmatch, cells)):
        return ","
    has_decimal_dot = any(re.fullmatch(r"\d+\.\d\d?", cell) for cell in cells)
    return "," if roster.form.separator == ";" and not has_decimal_dot else "."


def _as_text(cell: str) -> str:
    return f"'{cell}" if _FORMULA.match(cell) else cell


def scale_warnings(roster: Roster, highest_mark: float) -> Iterator[str]:
    """Moodle's worksheet says what its highest mark is. Marks on another scale would be wrong."""
    headings = [heading.strip().lower() for heading in roster.headings]
    if "maximum grade" in headings:
        theirs = roster.rows[0][headings.index("maximum grade")].replace(",", ".")
        if re.fullmatch(r"\d+(?:\.\d+)?", theirs) and float(theirs) != highest_mark:
            yield (
                f"the highest mark is {highest_mark:g}, but the roster's Maximum Grade is"
                f" {float(theirs):g}: write scale = {float(theirs):g} in the class's file"
            )
