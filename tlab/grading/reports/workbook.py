"""The grades as an Excel workbook: marks are numbers, and names are never formulas."""

from collections.abc import Callable, Iterable, Iterator
from io import BytesIO
from typing import Any

from tlab.grading.grades import Grade, Verdict
from tlab.grading.reports.gradebook import Gradebook
from tvm.base.encoding import printable
from tvm.base.errors import CommandError

Row = Iterable[str | float | Grade | None]  # a grade stands for its points


def as_xlsx(book: Gradebook) -> Iterator[bytes]:
    from xlsxwriter import Workbook

    data = BytesIO()
    with Workbook(data, {"in_memory": True}) as workbook:
        if book.class_cases:
            _add_sheet(workbook, "Points", _class_rows(book, lambda grade: grade))
            _add_sheet(workbook, "Verdicts", _class_rows(book, lambda grade: grade.verdict))
        else:
            rows: list[Row] = [
                [grade.case, grade.verdict, grade, grade.max_points] for grade in book
            ]
            _add_sheet(workbook, "Points", [["case", "verdict", "points", "max_points"], *rows])
    yield data.getvalue()


def _class_rows(book: Gradebook, shown: Callable[[Grade], Grade | str]) -> Iterator[Row]:
    last = ["undecided_points"] if book.undecided_points else []  # so that no other column moves
    yield ["student", "points", "max_points", *book.class_cases, *last]
    for sheet in book.sheets():
        cells = (grade and shown(grade) for grade in book.row(sheet))
        yield [
            sheet.student,
            sheet.points,
            sheet.max_points,
            *cells,
            *(getattr(sheet, key) for key in last),
        ]


def _add_sheet(workbook: Any, title: str, rows: Iterable[Row]) -> None:
    sheet, bold = workbook.add_worksheet(title), workbook.add_format({"bold": True})
    highlighted = workbook.add_format({"bg_color": "#FFE699"})
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                status = sheet.write_string(row, column, printable(cell), None if row else bold)
            elif not isinstance(cell, Grade):
                status = 0 if cell is None else sheet.write_number(row, column, cell)
            elif cell.verdict.is_mark:
                status = sheet.write_number(row, column, cell.points)
                if cell.verdict is Verdict.BY_HAND:
                    sheet.write_comment(row, column, cell.cause)
            else:
                status = sheet.write_blank(row, column, None, highlighted)
            if status:
                raise CommandError("the table is too large for a workbook")
    sheet.freeze_panes(1, 1)
    sheet.autofit()
