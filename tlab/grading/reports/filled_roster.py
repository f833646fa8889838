"""--filled-roster: writes the roster back with the final marks in it, ready to upload."""

import csv
import io
import re
from collections.abc import Iterator

from tlab.grading.handins.matching import Matching
from tlab.grading.handins.roster import Roster
from tlab.grading.handins.roster_rows import PARTICIPANT
from tlab.grading.reports.gradebook import Gradebook

_HEADING = "Grade"
_MOODLE_HEADINGS = (
    "nota",
    "note",
    "calificación",
    "avaliação",
    "bewertung",
)  # in the courses' other languages
_MAXIMUM = re.compile(r"maximum grade|\w+ m[aá]xima(?:le)?|bestwertung")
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
        elif (
            index in matching.labels and index not in student_of
        ):  # it is not sure whose work is theirs
            row[column] = ""

    form, text = roster.form, io.StringIO()
    # The writer quotes a cell that has a character of its line end. A cell may have either one.
    for row in [*roster.title_rows, headings, *rows]:
        line = io.StringIO()
        csv.writer(line, delimiter=form.separator, lineterminator="\r\n").writerow(
            map(_as_text, row)
        )
        text.write(line.getvalue().removesuffix("\r\n") + form.line_end)
    yield form.byte_order_mark + (form.first_line + text.getvalue()).encode(form.encoding)


def _grade_column(roster: Roster) -> int | None:
    """The column for the marks. `Note` may mean a remark, except in a worksheet of Moodle's."""
    names = [_HEADING.lower()]
    if PARTICIPANT.fullmatch(roster.rows[0][0]):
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
    for heading, cell in zip(roster.headings, roster.rows[0], strict=True):
        theirs = cell.replace(",", ".")
        is_maximum = _MAXIMUM.fullmatch(heading.strip().lower()) and re.fullmatch(
            r"\d+(?:\.\d+)?", theirs
        )
        if is_maximum and float(theirs) != highest_mark:
            yield (
                f"the highest mark is {highest_mark:g}, but the roster's {heading} is"
                f" {float(theirs):g}: write scale = {float(theirs):g} in the class's file"
            )
