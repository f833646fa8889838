"""The grades as one HTML page, with no script and nothing to fetch."""

from collections.abc import Iterator

from tlab.grading.gradebook import Gradebook
from tlab.grading.grades import Grade, Verdict
from tlab.grading.reports import markup_safe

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
a { color: inherit; }
h3 { font-size: 1rem; margin: 1.4rem 0 .3rem; }
h3 span { font-weight: normal; padding: .1rem .5rem; margin-left: .5rem; border-radius: .3rem; }
pre { border: 1px solid var(--rule); border-radius: .3rem; margin: 0; padding: .6rem; }
section:target pre { outline: 2px solid Highlight; }
</style>
"""


def as_html(book: Gradebook) -> Iterator[str]:
    yield f'{_HEAD}<h1>{book.summary()}</h1>\n<div class="scroll"><table>\n'
    yield from _class_table(book) if book.class_cases else _case_table(book)
    yield "</table></div>\n" + "<h2>Failures</h2>\n" * bool(book.failed)
    for number, grade in enumerate(book):
        if grade.verdict.is_failure:
            yield _failure(number, grade)
    yield "</html>\n"


def _heading(*titles: str) -> str:
    return (
        "<tr>"
        + "".join(f'<th scope="col">{markup_safe(title)}</th>' for title in titles)
        + "</tr>\n"
    )


def _cell(number: int, verdict: Verdict | None) -> str:
    if verdict and verdict.is_failure:
        return f'<td class="bad"><a href="#case{number}">{verdict}</a></td>'
    return (
        '<td class="good">passed</td>' if verdict is Verdict.PASSED else f"<td>{verdict or ''}</td>"
    )


def _case_table(book: Gradebook) -> Iterator[str]:
    yield _heading("Case", "Verdict", "Steps", "Seconds")
    for number, grade in enumerate(book):
        steps = "" if grade.steps is None else f"{grade.steps:,}"
        yield f"<tr><td>{markup_safe(grade.case)}</td>{_cell(number, grade.verdict)}"
        yield f'<td class="number">{steps}</td><td class="number">{grade.seconds:.2f}</td></tr>\n'


def _class_table(book: Gradebook) -> Iterator[str]:
    yield _heading("Student", "Passed", *book.class_cases)
    number = 0
    for student, verdicts, passed in book.by_student():
        yield f'<tr><th scope="row">{markup_safe(student)}</th>'
        yield f'<td class="number">{passed}/{len(verdicts)}</td>'
        for verdict in verdicts:
            yield _cell(number, verdict)
            number += verdict is not None
        yield "</tr>\n"


def _failure(number: int, grade: Grade) -> str:
    lines = [markup_safe(grade.message)] * bool(grade.message)
    for line in filter(None, markup_safe(grade.diff).split("\n")):
        tag = {"-": "del", "+": "ins"}.get(line[0])
        lines.append(f"<{tag}>{line}</{tag}>" if tag else line)
    title = f'<h3>{markup_safe(grade.title)}<span class="bad">{grade.verdict}</span></h3>'
    return f'<section id="case{number}">{title}<pre>' + "\n".join(lines) + "</pre></section>\n"
