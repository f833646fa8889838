"""The grades as HTML pages, with no script and nothing to fetch."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from tlab.grading.grades import Grade, Verdict
from tlab.grading.reports.formats import markup_safe
from tlab.grading.reports.gradebook import Gradebook, Sheet, undecided

_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Grades</title>
<style>
:root { color-scheme: light dark; --good: #1a7f3726; --bad: #cf222e26; --rule: #8885; }
body { font: 15px/1.45 system-ui, sans-serif; margin: 2rem auto; max-width: 75rem; padding: 1rem; }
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
pre { border: 1px solid var(--rule); border-radius: .3rem; margin: 0; padding: .6rem; }
section:target pre { outline: 2px solid Highlight; }
</style>
"""


def as_html(book: Gradebook) -> Iterator[str]:
    table = _class_table(book) if book.class_cases else _case_table(book)
    open_cases = "\n".join(book.to_decide())
    remark = open_cases and f"Not graded, and for you to decide:\n{open_cases}"
    return _page(book.summary(), f"{book.common_cause()}\n{remark}".strip(), table, book)


def feedback(sheet: Sheet, *, interrupted: bool) -> Iterator[str]:
    """One student's page. It says nothing of anybody else."""
    grades = [replace(grade, student=None, advice=[]) for grade in sheet.grades.values()]
    score = f"{sheet.points} of {sheet.max_points} points{undecided(sheet.undecided_points)}"
    title = f"{sheet.student}: {score}" if sheet.student else score
    return _page(
        title, "Grading was interrupted." if interrupted else "", _case_table(grades), grades
    )


def _page(title: str, remark: str, table: Iterator[str], grades: Iterable[Grade]) -> Iterator[str]:
    yield f"{_HEAD}<h1>{markup_safe(title)}</h1>\n"
    if remark:
        yield f"<p>{markup_safe(remark)}</p>\n"
    yield '<div class="scroll"><table>\n'
    yield from table
    yield "</table></div>\n"
    for number, grade in enumerate(grades):
        if _has_details(grade):
            yield _details(number, grade)
    yield "</html>\n"


def _has_details(grade: Grade) -> bool:
    return grade.verdict.is_failure or (grade.verdict.is_mark and bool(grade.message))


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


def _cell(number: int, grade: Grade | None) -> str:
    if grade is None:
        return "<td></td>"
    text = f'<a href="#case{number}">{grade.verdict}</a>' if _has_details(grade) else grade.verdict
    return f'<td class="{_style(grade)}">{text}</td>'


def _numbers(*texts: str) -> str:
    return "".join(f'<td class="number">{text}</td>' for text in texts)


def _case_table(grades: Iterable[Grade]) -> Iterator[str]:
    yield _heading("Case", "Verdict", "Points", "Steps", "Seconds")
    for number, grade in enumerate(grades):
        steps = "" if grade.steps is None else f"{grade.steps:,}"
        yield f"<tr><td>{markup_safe(grade.case)}</td>{_cell(number, grade)}"
        points = f"{grade.points if grade.verdict.is_mark else '?'}/{grade.max_points}"
        yield _numbers(points, steps, f"{grade.seconds:.2f}") + "</tr>\n"


def _class_table(book: Gradebook) -> Iterator[str]:
    yield _heading("Student", "Points", "Passed", *book.class_cases)
    number = 0
    for sheet in book.sheets():
        yield f'<tr><th scope="row">{markup_safe(sheet.student)}</th>'
        yield _numbers(
            f"{sheet.points}/{sheet.max_points}{undecided(sheet.undecided_points)}",
            f"{sheet.passed}/{len(book.class_cases)}",
        )
        for grade in book.row(sheet):
            yield _cell(number, grade)
            number += grade is not None
        yield "</tr>\n"


def _details(number: int, grade: Grade) -> str:
    lines = [markup_safe(grade.message)] if grade.message else []
    for line in filter(None, markup_safe(grade.diff).split("\n")):
        tag = {"-": "del", "+": "ins"}.get(line[0])
        lines.append(f"<{tag}>{line}</{tag}>" if tag else line)
    title = (
        f'<h3>{markup_safe(grade.title)}<span class="{_style(grade)}">{grade.verdict}</span></h3>'
    )
    return f'<section id="case{number}">{title}<pre>' + "\n".join(lines) + "</pre></section>\n"
