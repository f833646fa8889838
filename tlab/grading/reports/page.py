"""The grades as HTML pages, with no script and nothing to fetch."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from operator import itemgetter

from tlab.grading.grades import Exhibit, Grade, Verdict
from tlab.grading.reports.formats import markup_safe
from tlab.grading.reports.gradebook import Gradebook, Sheet, undecided

_OF_A_WHOLE_SUBMISSION = (Verdict.BUILD_FAILED, Verdict.NOT_GRADED, Verdict.TIME_LIMIT)
_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Grades</title>
<style>
:root { color-scheme: light dark; --good: #1a7f3726; --bad: #cf222e26; --rule: #8885; }
body { font: 15px/1.45 system-ui, sans-serif; margin: auto; max-width: 75rem; padding: 1rem; }
h1 { font-size: 1.5rem; }
h1, h3, p, .cases td:first-child { overflow-wrap: anywhere; }
.scroll, pre { overflow-x: auto; }
table { border-collapse: collapse; }
th, td { border: 1px solid var(--rule); padding: .3rem .7rem; text-align: left; }
th[scope="row"] { position: sticky; left: 0; background: Canvas; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.good, del { background: var(--good); }
.bad, ins { background: var(--bad); }
ins, del { text-decoration: none; }
p { white-space: pre-wrap; }
.open { background: #d4a72c40; }
a { color: inherit; }
h3 { font-size: 1rem; margin: 1.4rem 0 .3rem; }
h3 span { font-weight: normal; padding: .1rem .5rem; margin-left: .5rem; border-radius: .3rem; }
h3 span { white-space: nowrap; }
pre { border: 1px solid var(--rule); border-radius: .3rem; margin: 0; padding: .6rem; }
section > pre { white-space: pre-wrap; overflow-wrap: anywhere; }
section:target > pre { outline: 2px solid Highlight; }
summary { cursor: pointer; padding: .4rem 0; }
details pre { max-height: 30rem; }
@media (max-width: 40rem) {
  pre { font-size: 12px; }
  .cases tr > :nth-child(n + 4) { display: none; }
}
</style>
"""


def as_html(book: Gradebook) -> Iterator[str]:
    open_cases = "\n".join(book.to_decide())
    remark = open_cases and f"Not graded, and for you to decide:\n{open_cases}"
    table = _class_table(book) if book.class_cases else _case_table(book)
    details = (_details(number, grade) for number, grade in _sections(book))
    return _page(book.summary(), f"{book.common_cause()}\n{remark}".strip(), table, details)


def feedback(sheet: Sheet, debugger: str, *, interrupted: bool) -> Iterator[str]:
    """One student's page. It says nothing of anybody else."""
    grades = [grade.for_student() for grade in sheet.grades.values()]
    score = f"{sheet.points} of {sheet.max_points} points{undecided(sheet.undecided_points)}"
    title = f"{sheet.student}: {score}" if sheet.student else score
    details = (
        _details(number, grade, _exhibited(grade.exhibit, debugger))
        for number, grade in _sections(grades)
    )
    return _page(
        title, "Grading was interrupted." if interrupted else "", _case_table(grades), details
    )


def _page(title: str, remark: str, table: Iterator[str], details: Iterator[str]) -> Iterator[str]:
    yield f"{_HEAD}<h1>{markup_safe(title)}</h1>\n"
    if remark:
        yield f"<p>{markup_safe(remark)}</p>\n"
    yield '<div class="scroll">'
    yield from table
    yield "</table></div>\n"
    yield from details
    yield "</html>\n"


def _anchors(grades: Iterable[Grade]) -> Iterator[tuple[int | None, Grade]]:
    """Each grade with the number of its section, if any. What stops a whole submission has one."""
    last, number = None, 0
    for grade in grades:
        if not grade.details or grade.verdict in (Verdict.UNCHECKED, Verdict.UPDATED):
            yield None, grade
            continue
        is_general = not (grade.diff or grade.exhibit) and grade.verdict in _OF_A_WHOLE_SUBMISSION
        this = (grade.student, grade.verdict, grade.account) if is_general else None
        if this is None or this != last:
            number += 1
        last = this
        yield number, grade


def _sections(grades: Iterable[Grade]) -> Iterator[tuple[int, Grade]]:
    for number, own in groupby(filter(itemgetter(0), _anchors(grades)), itemgetter(0)):
        (_, grade), *others = own
        if others:
            grade = replace(grade, case=f"{len(others) + 1} cases, from {grade.case}")
        yield number, grade


def _heading(*titles: str) -> str:
    return (
        "<tr>"
        + "".join(f'<th scope="col">{markup_safe(title)}</th>' for title in titles)
        + "</tr>\n"
    )


def _style(grade: Grade) -> str:
    if not grade.verdict.is_mark or grade.verdict is Verdict.BY_HAND:
        return "open"
    return "bad" if grade.verdict.is_failure else "good"


def _cell(number: int | None, grade: Grade | None) -> str:
    if grade is None:
        return "<td></td>"
    text = f'<a href="#case{number}">{grade.verdict}</a>' if number else grade.verdict
    return f'<td class="{_style(grade)}">{text}</td>'


def _numbers(*texts: str) -> str:
    return "".join(f'<td class="number">{text}</td>' for text in texts)


def _case_table(grades: Iterable[Grade]) -> Iterator[str]:
    yield '<table class="cases">\n' + _heading("Case", "Verdict", "Points", "Steps", "Seconds")
    for number, grade in _anchors(grades):
        steps = "" if grade.steps is None else f"{grade.steps:,}"
        yield f"<tr><td>{markup_safe(grade.case)}</td>{_cell(number, grade)}"
        points = f"{grade.points if grade.verdict.is_mark else '?'}/{grade.max_points}"
        yield _numbers(points, steps, f"{grade.seconds:.2f}" if grade.seconds else "") + "</tr>\n"


def _class_table(book: Gradebook) -> Iterator[str]:
    yield "<table>\n" + _heading("Student", "Points", "Passed", *book.class_cases)
    numbers = iter([number for number, _ in _anchors(book)])
    for sheet in book.sheets():
        yield f'<tr><th scope="row">{markup_safe(sheet.student)}</th>'
        yield _numbers(
            f"{sheet.points}/{sheet.max_points}{undecided(sheet.undecided_points)}",
            f"{sheet.passed}/{len(book.class_cases)}",
        )
        for grade in book.row(sheet):
            yield _cell(next(numbers) if grade else None, grade)
        yield "</tr>\n"


def _details(number: int, grade: Grade, more: str = "") -> str:
    lines = [markup_safe(grade.message)] if grade.message else []
    for line in filter(None, markup_safe(grade.diff).split("\n")):
        tag = {"-": "del", "+": "ins"}.get(line[0])
        lines.append(f"<{tag}>{line}</{tag}>" if tag else line)
    verdict = f'<span class="{_style(grade)}">{grade.verdict}</span>'
    text = "\n".join(lines)
    title = f"<h3>{markup_safe(grade.title)} {verdict}</h3>"
    return f'<section id="case{number}">{title}<pre>{text}</pre>{more}</section>\n'


def _exhibited(exhibit: Exhibit | None, debugger: str) -> str:
    if exhibit is None:
        return ""
    parts = []
    if debugger and exhibit.link:
        address = markup_safe(f"{debugger.partition('#')[0]}#{exhibit.link}")
        parts.append(f'<p><a href="{address}">Open it in the debugger</a></p>')
    elif debugger and exhibit.is_link_too_long:
        parts.append("<p>There is no link to the debugger: this case is too long for one.</p>")
    for title, text in exhibit.texts.items():
        lines = re.sub(r"(?m)^&gt;.*", r"<mark>\g<0></mark>", markup_safe(text))
        parts.append(f"<details><summary>{title}</summary><pre>{lines}</pre></details>")
    return "\n".join(parts)
