"""The grades as JSON, JUnit XML and CSV. Names and output are never anything but text in them."""

import csv
import io
import json
from collections.abc import Iterable, Iterator
from html import escape

from tlab.grading.gradebook import Gradebook
from tlab.grading.grades import Verdict
from tvm.base.encoding import printable

JSON_VERSION = 1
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
    yield json.dumps(head)[:-1] + ', "cases": ['
    for index, grade in enumerate(book):
        yield ("," if index else "") + "\n" + json.dumps(vars(grade))
    yield "\n]}\n"


def as_junit(book: Gradebook) -> Iterator[str]:
    counts = f'tests="{book.counts.total()}" failures="{book.failed}" errors="0"'
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<testsuites {counts}>\n'
    yield f'<testsuite name="tlab grade" {counts} skipped="{book.counts[Verdict.UNCHECKED]}">\n'
    for grade in book:
        group, name = (
            markup_safe(printable(text)) for text in (grade.student or "cases", grade.case)
        )
        yield f'<testcase classname="{group}" name="{name}" time="{grade.seconds:.4f}">'
        if grade.verdict.is_failure:
            yield f'<failure message="{grade.verdict}">{markup_safe(grade.details)}</failure>'
        elif grade.verdict is Verdict.UNCHECKED:
            yield f'<skipped message="{grade.verdict}"/>'
        yield "</testcase>\n"
    yield "</testsuite>\n</testsuites>\n"


def as_csv(book: Gradebook) -> Iterator[str]:
    """A row for each case; for a class, a row for each student and a column for each case."""
    if book.class_cases:
        yield _csv_row(["student", "passed", *book.class_cases])
        for student, verdicts, passed in book.by_student():
            yield _csv_row([student, passed, *verdicts])
    else:
        yield _csv_row(["case", "verdict", "steps", "seconds", "details"])
        for grade in book:
            yield _csv_row([grade.case, grade.verdict, grade.steps, grade.seconds, grade.details])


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
