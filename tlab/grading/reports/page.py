"""The grades as HTML pages: one for the teacher, and one for each student.

A page has no script, and fetches nothing. It starts with a table of verdicts. Each failure in the
table links to a section below it, and failures that are alike share one section.
"""

import re
from collections.abc import Iterable, Iterator

from tlab.grading.evidence.records import Listings
from tlab.grading.marking.grades import Verdict
from tlab.grading.reports.entries import Entry, grouped
from tlab.grading.reports.formats import markup_safe, teachers_remarks
from tlab.grading.reports.gradebook import Gradebook, Sheet, undecided
from tlab.grading.reports.wording import sentence, some_of

_ENDLESS = "Look for a loop or a recursion that never ends."
_WHAT_A_STUDENT_CAN_DO = {
    Verdict.WRONG_OUTPUT: "Run this source yourself, and compare the result with what is expected.",
    Verdict.REJECTED: "Look at the line of your code that the assembler names.",
    Verdict.INVALID_BYTECODE: "Compare the file that you write with the format of the bytecode.",
    Verdict.RUNTIME_ERROR: "Run this source yourself, and look at the place where it stops.",
    Verdict.COMPILER_FAILED: "Run your compiler on this source, and see why it does not finish.",
    Verdict.BUILD_FAILED: "Unpack what you handed in into an empty folder, and build it there.",
    Verdict.TIME_LIMIT: _ENDLESS,
    Verdict.STEP_LIMIT: _ENDLESS,
    Verdict.MEMORY_LIMIT: _ENDLESS,
    Verdict.OUTPUT_LIMIT: _ENDLESS,
    Verdict.NEEDED_CASE_FAILED: "Mend the case that this one needs.",
    Verdict.NOT_GRADED: "This is not a zero. Your teacher will decide the mark.",
}
_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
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
pre.message { white-space: pre-wrap; overflow-wrap: anywhere; }
section:target > pre { outline: 2px solid Highlight; }
summary { cursor: pointer; padding: .4rem 0; }
details pre { max-height: 30rem; }
details details { margin-left: 1rem; }
@media (max-width: 40rem) {
  pre { font-size: 12px; }
  .cases tr > :nth-child(n + 4) { display: none; }
}
</style>
"""


def class_page(book: Gradebook) -> Iterator[str]:
    """The teacher's page, in pieces."""
    remarks = [book.common_cause()]
    if open_cases := "\n".join(book.to_decide()):
        remarks.append(f"Not graded, and for you to decide:\n{open_cases}")
    yield _top("Grades", book.summary(), remarks)
    if book.has_class:
        yield from _class_table(book)
    for number, sheet in enumerate(book.sheets()):
        sections = _Sections(sheet.entries, number)
        if not book.has_class:
            yield from _case_table(sheet.entries, sections)
        notes = [f"note: {sentence(note)}" for note in sheet.notes]
        who = f"{sheet.student}: " if sheet.student else ""
        yield _paragraphs(who + remark for remark in [*notes, *teachers_remarks(sheet)])
        for anchor, group in sections.groups.items():
            yield _section(anchor, who, group, "", debugger=None)
    yield "</html>\n"


def student_page(sheet: Sheet, debugger: str, *, interrupted: bool) -> Iterator[str]:
    """One student's page, in pieces. It says nothing of anybody else."""
    entries = [entry.for_student() for entry in sheet.entries]
    score = f"{sheet.points} of {sheet.max_points} points{undecided(sheet.undecided_points)}"
    remarks = ["Grading was interrupted."] if interrupted else []
    if sheet.scale is not None and sheet.mark is not None:
        remarks.append(f"Your mark is {sheet.mark} out of {sheet.scale:g}.")
    remarks += teachers_remarks(sheet)
    notes = (sentence(note, for_student=True) for note in sheet.notes)
    remarks += (f"Note: {note}." for note in notes if note)
    heading = f"{sheet.student}: {score}" if sheet.student else score
    yield _top(sheet.student or "Grades", heading, remarks)
    sections = _Sections(entries, 0)
    yield from _case_table(entries, sections)
    for anchor, group in sections.groups.items():
        yield _section(
            anchor, "", group, _WHAT_A_STUDENT_CAN_DO.get(group[0].verdict, ""), debugger
        )
    yield "</html>\n"


def _top(title: str, heading: str, remarks: list[str]) -> str:
    top = f"{_HEAD}<title>{markup_safe(title)}</title>\n<h1>{markup_safe(heading)}</h1>\n"
    return top + _paragraphs(remarks)


def _paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p>{markup_safe(text)}</p>\n" for text in texts if text)


class _Sections:
    """One student's groups of failures, each under the name by which a link finds it."""

    def __init__(self, entries: list[Entry], student_number: int) -> None:
        groups = grouped(
            x for x in entries if x.verdict not in (Verdict.UNCHECKED, Verdict.UPDATED)
        )
        self.groups = {f"case{student_number}-{n}": group for n, group in enumerate(groups, 1)}
        self._anchors = {x.case: anchor for anchor, group in self.groups.items() for x in group}

    def cell(self, entry: Entry) -> str:
        """The table's cell for an entry, with a link if it has a section."""
        text = str(entry.verdict)
        if entry.case in self._anchors:
            text = f'<a href="#{self._anchors[entry.case]}">{text}</a>'
        return f'<td class="{_style(entry)}">{text}</td>'


def _style(entry: Entry) -> str:
    if not entry.verdict.is_mark or entry.verdict is Verdict.BY_HAND:
        return "open"
    return "bad" if entry.verdict.is_failure else "good"


# Tables


def _heading_row(*titles: str) -> str:
    cells = "".join(f'<th scope="col">{markup_safe(title)}</th>' for title in titles)
    return f"<tr>{cells}</tr>\n"


def _number_cells(*texts: str) -> str:
    return "".join(f'<td class="number">{text}</td>' for text in texts)


def _case_table(entries: list[Entry], sections: _Sections) -> Iterator[str]:
    yield '<div class="scroll"><table class="cases">\n'
    yield _heading_row("Case", "Verdict", "Points", "Steps", "Seconds")
    for entry in entries:
        points = f"{entry.points if entry.verdict.is_mark else '?'}/{entry.max_points}"
        steps = "" if entry.steps is None else f"{entry.steps:,}"
        seconds = f"{entry.seconds:.2f}" if entry.seconds else ""
        numbers = _number_cells(points, steps, seconds)
        yield f"<tr><td>{markup_safe(entry.case)}</td>{sections.cell(entry)}{numbers}</tr>\n"
    yield "</table></div>\n"


def _class_table(book: Gradebook) -> Iterator[str]:
    mark_title = [] if book.scale is None else ["Mark"]
    yield '<div class="scroll"><table>\n'
    yield _heading_row("Student", *mark_title, "Points", "Passed", *book.columns)
    for number, sheet in enumerate(book.sheets()):
        totals = [
            f"{sheet.points}/{sheet.max_points}{undecided(sheet.undecided_points)}",
            f"{sheet.passed}/{sheet.case_count}",
        ]
        if mark_title:
            totals.insert(0, "?" if sheet.mark is None else str(sheet.mark))
        cells = _number_cells(*totals) + "".join(
            map(_Sections(sheet.entries, number).cell, sheet.entries)
        )
        yield f'<tr><th scope="row">{markup_safe(sheet.student)}</th>{cells}</tr>\n'
    yield "</table></div>\n"


# Sections


def _section(anchor: str, who: str, group: list[Entry], tip: str, debugger: str | None) -> str:
    """A group of failures. The first is shown, and any that differ from it are folded.

    `debugger` is None on the teacher's page, which has no listings.
    """
    first, *others = group
    title = f"{len(group)} cases: {some_of([x.case for x in group])}" if others else first.case
    verdict = f'<span class="{_style(first)}">{first.verdict}</span>'
    parts = [f"<h3>{markup_safe(who + title)} {verdict}</h3>"]
    body = _body(first, debugger)
    bodies_of_others = {entry.case: _body(entry, debugger) for entry in others}
    if all(other == body for other in bodies_of_others.values()):
        parts.append(body)
    else:
        parts += _paragraphs([f"For example, {first.case}:"]), body
        parts += (_folded(case, other) for case, other in bodies_of_others.items())
    parts.append(_paragraphs([tip]))
    return f'<section id="{anchor}">{"".join(parts)}</section>\n'


def _body(entry: Entry, debugger: str | None) -> str:
    lines = [markup_safe(entry.message)] if entry.message else []
    for line in filter(None, markup_safe(entry.diff).split("\n")):
        tag = {"-": "del", "+": "ins"}.get(line[0])
        lines.append(f"<{tag}>{line}</{tag}>" if tag else line)
    if entry.diagnosis:
        lines.append(markup_safe(entry.diagnosis))
    body = '<pre class="message">' + "\n".join(lines) + "</pre>"
    if debugger is None or entry.listings is None:
        return body
    return body + _link(entry.listings, debugger) + _listings(entry.listings)


def _link(listings: Listings, debugger: str) -> str:
    if not debugger:
        return ""
    if listings.why_no_link:
        return _paragraphs([f"There is no link to the debugger: {sentence(listings.why_no_link)}."])
    address = markup_safe(f"{debugger.partition('#')[0]}#{listings.link}")
    return f'<p><a href="{address}">Open it in the debugger</a></p>'


def _listings(listings: Listings) -> str:
    texts = {
        "Source": listings.source,
        "Input": listings.input,
        "Your compiler's code": listings.code,
    }
    folded = []
    for title, text in texts.items():
        if text:
            lines = re.sub(r"(?m)^&gt;.*", r"<mark>\g<0></mark>", markup_safe(text))
            folded.append(_folded(title, f"<pre>{lines}</pre>"))
    return "".join(folded)


def _folded(title: str, html: str) -> str:
    return f"<details><summary>{markup_safe(title)}</summary>{html}</details>\n"
