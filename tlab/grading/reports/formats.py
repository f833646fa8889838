"""The grades as JSON, JUnit XML, CSV and for Gradescope. Names and output stay text in them."""

import csv
import io
import json
from collections.abc import Iterable, Iterator
from html import escape

from tlab.grading.grades import Grade, Verdict
from tlab.grading.reports.gradebook import Gradebook
from tvm.base.encoding import printable
from tvm.base.errors import counted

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
_TOTALS = ("points", "max_points", "undecided_points")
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
        "undecided_points": book.undecided_points,
    }
    head = {"version": JSON_VERSION, "interrupted": book.interrupted, "summary": summary}
    if book.class_cases:
        keys = "student", *_TOTALS
        head["students"] = [{key: getattr(sheet, key) for key in keys} for sheet in book.sheets()]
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
            for name in _TOTALS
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
        elif grade.verdict is Verdict.BY_HAND:
            yield f"<system-out>{markup_safe(grade.account)}</system-out>"
        yield "</testcase>\n"
    yield "</testsuite>\n</testsuites>\n"


def _properties(pairs: Iterable[tuple[str, float]]) -> str:
    tags = (f'<property name="{markup_safe(printable(n))}" value="{v}"/>' for n, v in pairs)
    return f"<properties>{''.join(tags)}</properties>"


def as_gradescope(book: Gradebook) -> Iterator[str]:
    results = {"score": book.score()[0], "tests": list(map(_for_gradescope, book))}
    if points := book.undecided_points:
        results["output"] = f"The score is not final: {counted(points, 'point')} still undecided."
    yield json.dumps(results, indent=1) + "\n"


def _for_gradescope(grade: Grade) -> dict[str, object]:
    """Students read this, and a case with no mark must not look failed."""
    output = f"{grade.verdict}\n{grade.for_student().details}".strip()
    test: dict[str, object] = {"name": grade.case, "output": output, "output_format": "text"}
    if grade.is_hidden:
        test["visibility"] = "hidden"
    if grade.verdict.is_mark:
        is_full = not grade.verdict.is_failure and grade.points == grade.max_points
        test["status"] = "passed" if is_full else "failed"
        test["score"], test["max_score"] = grade.points, grade.max_points
    return test


def as_csv(book: Gradebook) -> Iterator[str]:
    """A row for each case; for a class, a row for each student and a column for each case.

    Scripts count these columns, so the points are added only when they differ from the passes.
    """
    weights = ["points", "max_points"] if book.is_weighted else []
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
