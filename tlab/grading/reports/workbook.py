"""The grades as an Excel workbook: marks are numbers, and names are never formulas."""

from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import Any

from tlab.grading.reports.gradebook import Gradebook
from tvm.base.encoding import printable
from tvm.base.errors import CommandError

Row = Iterable[str | float | None]


def as_xlsx(book: Gradebook) -> Iterator[bytes]:
    from xlsxwriter import Workbook

    data = BytesIO()
    with Workbook(data, {"in_memory": True}) as workbook:
        if book.class_cases:
            _add_sheet(workbook, "Points", _class_rows(book, "points"))
            _add_sheet(workbook, "Verdicts", _class_rows(book, "verdict"))
        else:
            columns = ["case", "verdict", "points", "max_points"]
            rows = ([getattr(grade, column) for column in columns] for grade in book)
            _add_sheet(workbook, "Points", [columns, *rows])
    yield data.getvalue()


def _class_rows(book: Gradebook, field: str) -> Iterator[Row]:
    yield ["student", "points", "max_points", *book.class_cases]
    for sheet in book.sheets():
        cells = (getattr(grade, field, None) for grade in book.row(sheet))
        yield [sheet.student, sheet.points, sheet.max_points, *cells]


def _add_sheet(workbook: Any, title: str, rows: Iterable[Row]) -> None:
    sheet, bold = workbook.add_worksheet(title), workbook.add_format({"bold": True})
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                status = sheet.write_string(row, column, printable(cell), None if row else bold)
            else:
                status = 0 if cell is None else sheet.write_number(row, column, cell)
            if status:
                raise CommandError("the table is too large for a workbook")
    sheet.freeze_panes(1, 1)
    sheet.autofit()
