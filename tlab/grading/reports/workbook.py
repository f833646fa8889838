"""The grades as an Excel workbook. Marks are numbers, and names are never formulas."""

from collections.abc import Callable, Iterable, Iterator
from io import BytesIO
from typing import Any

from tlab.grading.marking.grades import Verdict
from tlab.grading.reports.entries import Entry
from tlab.grading.reports.formats import extra_totals
from tlab.grading.reports.gradebook import Gradebook
from tvm.base.encoding import printable
from tvm.base.errors import CommandError

Cell = str | float | Entry | None  # an entry stands for its points


def as_xlsx(book: Gradebook) -> Iterator[bytes]:
    """The workbook: a sheet of points and, for a class, a sheet of verdicts."""
    from xlsxwriter import Workbook

    data = BytesIO()
    with Workbook(data, {"in_memory": True}) as workbook:
        if book.has_class:
            _add_sheet(workbook, "Points", _class_rows(book, lambda entry: entry))
            _add_sheet(workbook, "Verdicts", _class_rows(book, lambda entry: entry.verdict))
        else:
            _add_sheet(workbook, "Points", _case_rows(book))
    yield data.getvalue()


def _case_rows(book: Gradebook) -> Iterator[list[Cell]]:
    yield ["case", "verdict", "points", "max_points"]
    for entry in book:
        yield [entry.case, entry.verdict, entry, entry.max_points]


def _class_rows(book: Gradebook, cell_for: Callable[[Entry], Cell]) -> Iterator[list[Cell]]:
    has_undecided = bool(book.undecided_points)
    for number, sheet in enumerate(book.sheets()):
        last = extra_totals(sheet, book)  # these come last, so that no other column moves
        if has_undecided:
            last = {"undecided_points": sheet.undecided_points, **last}
        if number == 0:
            yield ["student", "points", "max_points", *book.columns, *last]
        cells = map(cell_for, sheet.entries)
        yield [sheet.student, sheet.points, sheet.max_points, *cells, *last.values()]


def _add_sheet(workbook: Any, title: str, rows: Iterable[list[Cell]]) -> None:
    sheet = workbook.add_worksheet(title)
    bold = workbook.add_format({"bold": True})
    highlighted = workbook.add_format({"bg_color": "#FFE699"})
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            value = _value_of(cell)
            if value is None:
                status = sheet.write_blank(row, column, None, highlighted)
            elif isinstance(value, str):
                status = sheet.write_string(row, column, printable(value), None if row else bold)
            else:
                status = sheet.write_number(row, column, value)
            if status:
                raise CommandError("the table is too large for a workbook")
            if isinstance(cell, Entry) and cell.verdict is Verdict.BY_HAND:
                sheet.write_comment(row, column, printable(f"{cell.cause}. {cell.comment}"))
    sheet.freeze_panes(1, 1)
    sheet.autofit()


def _value_of(cell: Cell) -> str | float | None:
    """What a cell holds. None stands for points that are undecided."""
    if isinstance(cell, Entry):
        return cell.points if cell.verdict.is_mark else None
    return cell
