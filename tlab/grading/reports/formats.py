"""The reports for scripts: JSON, JUnit XML, CSV and Gradescope's.

Users' text stays text in them.
"""

import csv
import io
import json
from collections.abc import Iterable, Iterator
from html import escape

from tlab.grading.marking.grades import Verdict
from tlab.grading.reports.entries import Entry
from tlab.grading.reports.gradebook import Gradebook, Sheet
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
_FORMULA_STARTS = ("=", "+", "-", "@")


def markup_safe(text: str) -> str:
    """A text as XML or HTML. Making it printable removes every character that XML forbids."""
    return "\n".join(escape(printable(line)) for line in text.split("\n"))


def extra_totals(sheet: Sheet, book: Gradebook) -> dict[str, float | None]:
    """The totals that a report has only if the class's file uses them. They come after the rest."""
    totals: dict[str, float | None] = {}
    if book.has_penalties:
        totals["penalty"] = sheet.decisions.penalty
    if book.scale is not None:
        totals["mark"] = sheet.mark
    return totals


def _totals(sheet: Sheet, book: Gradebook) -> dict[str, float | None]:
    return {
        "points": sheet.points,
        "max_points": sheet.max_points,
        "undecided_points": sheet.undecided_points,
        **extra_totals(sheet, book),
    }


def as_json(book: Gradebook) -> Iterator[str]:
    """The JSON report, in pieces, with a line for each case."""
    summary = {
        "total": book.counts.total(),
        "passed": book.counts[Verdict.PASSED],
        "failed": book.failed,
        "unchecked": book.counts[Verdict.UNCHECKED],
        "updated": book.counts[Verdict.UPDATED],
        "undecided_points": book.undecided_points,
    }
    head = {"version": JSON_VERSION, "interrupted": book.interrupted, "summary": summary}
    if book.has_class:
        head["students"] = [{"student": x.student, **_totals(x, book)} for x in book.sheets()]
    yield json.dumps(head).removesuffix("}") + ', "cases": ['
    separator = "\n"
    for entry in book:
        case = {key: getattr(entry, key) for key in _CASE_KEYS}
        if entry.diagnosis:
            case["diagnosis"] = entry.diagnosis
        yield separator + json.dumps(case)
        separator = ",\n"
    yield "\n]}\n"


def as_junit(book: Gradebook) -> Iterator[str]:
    """The JUnit report, in pieces. A student is a class of tests, and points are properties."""
    counts = f'tests="{book.counts.total()}" failures="{book.failed}" errors="0"'
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<testsuites {counts}>\n'
    yield f'<testsuite name="tlab grade" {counts} skipped="{book.counts[Verdict.UNCHECKED]}">\n'
    if book.has_class:
        totals = (
            (f"{sheet.student}: {name}", value)
            for sheet in book.sheets()
            for name, value in _totals(sheet, book).items()
            if value is not None
        )
        yield _properties(totals) + "\n"
    yield from map(_test_case, book)
    yield "</testsuite>\n</testsuites>\n"


def _test_case(entry: Entry) -> str:
    group, name = _attribute(entry.student or "cases"), _attribute(entry.case)
    inside = _properties([("points", entry.points), ("max_points", entry.max_points)])
    if entry.verdict.is_failure:
        inside += f'<failure message="{entry.verdict}">{markup_safe(entry.details)}</failure>'
    elif entry.verdict is Verdict.UNCHECKED:
        inside += f'<skipped message="{entry.verdict}"/>'
    elif entry.verdict is Verdict.BY_HAND:
        inside += f"<system-out>{markup_safe(entry.message)}</system-out>"
    attributes = f'classname="{group}" name="{name}" time="{entry.seconds:.4f}"'
    return f"<testcase {attributes}>{inside}</testcase>\n"


def _attribute(text: str) -> str:
    return escape(printable(text))


def _properties(pairs: Iterable[tuple[str, float]]) -> str:
    tags = (f'<property name="{_attribute(name)}" value="{value}"/>' for name, value in pairs)
    return f"<properties>{''.join(tags)}</properties>"


def as_gradescope(book: Gradebook) -> Iterator[str]:
    """Gradescope's results.json. Students read it."""
    results = {"score": book.score()[0], "tests": list(map(_for_gradescope, book))}
    remarks = [remark for sheet in book.sheets() for remark in teachers_remarks(sheet)]
    if points := book.undecided_points:
        remarks.append(f"The score is not final: {counted(points, 'point')} still undecided.")
    if remarks:
        results |= {"output": "\n".join(remarks), "output_format": "text"}
    yield json.dumps(results, indent=1) + "\n"


def teachers_remarks(sheet: Sheet) -> list[str]:
    """The penalty and the comment that the teacher gave a student, if there are any."""
    decisions = sheet.decisions
    remarks = [decisions.comment]
    if decisions.penalty:
        penalty = f"Penalty: {counted(decisions.penalty, 'point')}. {decisions.penalty_comment}"
        remarks.insert(0, penalty.strip())
    return [remark for remark in remarks if remark]


def _for_gradescope(entry: Entry) -> dict[str, object]:
    output = f"{entry.verdict}\n{entry.for_student().details}".strip()
    test: dict[str, object] = {"name": entry.case, "output": output, "output_format": "text"}
    if entry.is_hidden:  # with `hidden`, a student could work the result out from the total
        test["visibility"] = "after_published"
    if entry.verdict.is_mark:  # a case with no mark must not look failed
        is_full = not entry.verdict.is_failure and entry.points == entry.max_points
        test["status"] = "passed" if is_full else "failed"
        test["score"], test["max_score"] = entry.points, entry.max_points
    return test


def as_csv(book: Gradebook) -> Iterator[str]:
    """A row for each case. For a class, a row for each student and a column for each case.

    Scripts count these columns, so the points are added only when they differ from the passes.
    """
    point_columns = ["points", "max_points"] if book.is_weighted else []
    if not book.has_class:
        columns = ["case", "verdict", "steps", "seconds", "details", *point_columns]
        yield _csv_row(columns)
        for entry in book:
            yield _csv_row(getattr(entry, column) for column in columns)
        return
    for number, sheet in enumerate(book.sheets()):
        totals = {name: getattr(sheet, name) for name in point_columns} | extra_totals(sheet, book)
        if number == 0:
            yield _csv_row(["student", "passed", *book.columns, *totals])
        verdicts = (entry.verdict for entry in sheet.entries)
        yield _csv_row([sheet.student, sheet.passed, *verdicts, *totals.values()])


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
