"""The grades as JSON, JUnit XML, CSV and for Gradescope. Names and output stay text in them."""

import csv
import io
import json
from collections.abc import Iterable, Iterator
from html import escape

from tlab.grading.grades import Verdict
from tlab.grading.reports.gradebook import Gradebook
from tvm.base.encoding import printable

JSON_VERSION = 1
_CASE_KEYS = (
    "case",
    "student",
    "verdict",
    "message",
    "diff",
    "steps",
    "seconds",
    "points",
    "max_points",
)
_FORMULA_STARTS = ("=", "+", "-", "@")


def markup_safe(text: str) -> str:
    """For XML and HTML. Making it printable removes every character that XML forbids."""
    return "\n".join(escape(printable(line)) for line in text.split("\n"))


def as_json(book: Gradebook) -> Iterator[str]:
    summary = {
        "total": book.counts.total(),
        "passed": book.counts[Verdict.PASSED],
        "failed": book.failed,
        "unchecked": book.counts[Verdict.UNCHECKED],
        "updated": book.counts[Verdict.UPDATED],
    }
    head = {"version": JSON_VERSION, "interrupted": book.interrupted, "summary": summary}
    if book.class_cases:
        head["students"] = [
            {"student": sheet.student, "points": sheet.points, "max_points": sheet.max_points}
            for sheet in book.sheets()
        ]
    yield json.dumps(head)[:-1] + ', "cases": ['
    for index, grade in enumerate(book):
        yield (
            ("," if index else "")
            + "\n"
            + json.dumps({key: getattr(grade, key) for key in _CASE_KEYS})
        )
    yield "\n]}\n"


def as_junit(book: Gradebook) -> Iterator[str]:
    counts = f'tests="{book.counts.total()}" failures="{book.failed}" errors="0"'
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<testsuites {counts}>\n'
    yield f'<testsuite name="tlab grade" {counts} skipped="{book.counts[Verdict.UNCHECKED]}">\n'
    if book.class_cases:
        totals = (
            (f"{sheet.student}: {name}", getattr(sheet, name))
            for sheet in book.sheets()
            for name in ("points", "max_points")
        )
        yield _properties(totals) + "\n"
    for grade in book:
        group, name = (
            markup_safe(printable(text)) for text in (grade.student or "cases", grade.case)
        )
        yield f'<testcase classname="{group}" name="{name}" time="{grade.seconds:.4f}">'
        yield _properties([("points", grade.points), ("max_points", grade.max_points)])
        if grade.verdict.is_failure:
            yield f'<failure message="{grade.verdict}">{markup_safe(grade.details)}</failure>'
        elif grade.verdict is Verdict.UNCHECKED:
            yield f'<skipped message="{grade.verdict}"/>'
        yield "</testcase>\n"
    yield "</testsuite>\n</testsuites>\n"


def _properties(pairs: Iterable[tuple[str, float]]) -> str:
    tags = (f'<property name="{markup_safe(printable(n))}" value="{v}"/>' for n, v in pairs)
    return f"<properties>{''.join(tags)}</properties>"


def as_gradescope(book: Gradebook) -> Iterator[str]:
    tests = [
        {
            "name": grade.case,
            "score": grade.points,
            "max_score": grade.max_points,
            "status": "passed" if grade.verdict is Verdict.PASSED else "failed",
            "output": f"{grade.verdict}\n{grade.details}".strip(),
            "output_format": "text",
        }
        for grade in book
    ]
    yield json.dumps({"score": book.score()[0], "tests": tests}, indent=1) + "\n"


def as_csv(book: Gradebook) -> Iterator[str]:
    """A row for each case; for a class, a row for each student and a column for each case.

    Scripts count these columns, so the points are added only when they differ from the passes.
    """
    weights = ["points", "max_points"] * book.is_weighted
    if book.class_cases:
        yield _csv_row(["student", "passed", *book.class_cases, *weights])
        for sheet in book.sheets():
            verdicts = (grade and grade.verdict for grade in book.row(sheet))
            yield _csv_row(
                [sheet.student, sheet.passed, *verdicts, *(getattr(sheet, w) for w in weights)]
            )
    else:
        columns = ["case", "verdict", "steps", "seconds", "details", *weights]
        yield _csv_row(columns)
        for grade in book:
            yield _csv_row(getattr(grade, column) for column in columns)


def _csv_row(cells: Iterable[object]) -> str:
    line = io.StringIO()
    # Quoting all text keeps a spreadsheet that splits at semicolons from starting a cell inside it.
    csv.writer(line, quoting=csv.QUOTE_NONNUMERIC).writerow(map(_csv_cell, cells))
    return line.getvalue()


def _csv_cell(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    text = "\n".join(map(printable, cell.split("\n")))
    return "'" + text if text.lstrip().startswith(_FORMULA_STARTS) else text
