"""What the teacher sees while the grader works, and the table at its end."""

import shutil
import sys
from collections import Counter
from collections.abc import Iterator
from textwrap import indent
from typing import TypeVar

import typer

from tlab.grading.causes import Cause
from tlab.grading.marking.grades import Verdict
from tlab.grading.reports.entries import Entry, grouped
from tlab.grading.reports.gradebook import Gradebook, Sheet, undecided
from tlab.grading.reports.wording import sentence, some_of
from tvm.base.encoding import printable, shorten
from tvm.base.errors import CommandError
from tvm.cli.terminal import ClosedPipe, is_terminal, print_error, print_output

Item = TypeVar("Item")
_LETTERS = dict(zip(Verdict, ".-=WAETSMOC?BIHN", strict=True))
_COLUMN_WIDTH = 4
_WIDTH_WITHOUT_TERMINAL = 100
_SHORTEST_NAME = 12


class Screen:
    """Without a class, each case gets a line at once. In a class, failures come by student."""

    def __init__(self, *, has_standard_output: bool) -> None:
        self.failure: CommandError | None = None
        self._print = print_output if has_standard_output else print_error
        self._entries: list[Entry] = []  # of the present student

    def show(self, entry: Entry) -> None:
        """Take the next entry."""
        if entry.was_interrupted:  # the summary lists these
            return
        if entry.student is None:
            self.say(_paragraph(f"{entry.case}: {entry.verdict}", entry.details))
        elif not (entry.is_item or entry.verdict is Verdict.BY_HAND):
            self._entries.append(entry)

    def end_student(self, name: str | None, notes: list[Cause]) -> None:
        """Show a student's failures, with those that are alike as one."""
        for group in grouped(self._entries):
            self.say(_paragraph_for_group(group))
        self._entries = []
        for note in notes:
            who = "" if name is None else f"{name}: "
            self.say(printable(f"{who}note: {sentence(note)}") + "\n")

    def conclude(self, book: Gradebook) -> None:
        """Show the class's table, the summary, and what is left for the teacher to decide."""
        lines = list(_class_table(book)) if book.has_class else []
        if cause := book.common_cause():
            lines.append(f"note: {cause}")
        lines.append(book.summary())
        if open_cases := [f"  {printable(line)}" for line in book.to_decide()]:
            lines += "", "Not graded, and for you to decide:", *open_cases
        self.say("\n".join(lines) + "\n")

    def say(self, text: str) -> None:
        """Print a text. Neither `| head` nor a full disk may cost the reports."""
        try:
            self._print(text)
        except ClosedPipe:
            pass
        except CommandError as error:
            self.failure = error


def _paragraph(heading: str, details: str) -> str:
    lines = [printable(heading), *(f"    {printable(x)}" for x in details.split("\n") if details)]
    return "\n".join(lines) + "\n"


def _paragraph_for_group(group: list[Entry]) -> str:
    first, *others = group
    if not others:
        return _paragraph(f"{first.student}: {first.case}: {first.verdict}", first.details)
    lines = [some_of([entry.case for entry in group])]
    if all(entry.explanation == first.explanation and not entry.diff for entry in group):
        lines.append(first.details)
    else:
        lines += f"for example, {first.case}:", indent(first.details, "  ")
    lines += (f"help: {advice}" for entry in others for advice in entry.advice)
    return _paragraph(f"{first.student}: {len(group)} cases: {first.verdict}", "\n".join(lines))


def with_progress(items: Iterator[Item], total: int, label: str) -> Iterator[Item]:
    """Pass the items on, and show on a terminal how many of them have come."""
    if not is_terminal(2):
        yield from items
        return
    with typer.progressbar(length=total, label=label, show_pos=True, file=sys.stderr) as bar:
        for item in items:
            print_error(f"\r{'':78}\r")  # a result's line takes the bar's place
            yield item
            bar.update(1)


def _class_table(book: Gradebook) -> Iterator[str]:
    """A row for each student. It has a column for each case only if the terminal has room."""
    width = shutil.get_terminal_size((_WIDTH_WITHOUT_TERMINAL, 0)).columns
    rows = [
        (printable(sheet.student), _letters(sheet), _score(sheet, book)) for sheet in book.sheets()
    ]
    heading = "passed  points" if book.is_weighted else "passed"
    score_width = max(len(heading), *(len(score) for _, _, score in rows))
    name_width = max(len(name) for name, _, _ in rows)
    if name_width + _COLUMN_WIDTH * len(book.columns) + 2 + score_width <= width:
        yield ""
        for number, case in enumerate(book.columns, 1):
            yield shorten(f"{number:3} {printable(case)}", width)
        numbers = "".join(f"{n:{_COLUMN_WIDTH}}" for n in range(1, len(book.columns) + 1))
        yield from ("", f"{'':{name_width}}{numbers}  {heading}")
        for name, letters, score in rows:
            cells = "".join(letter.rjust(_COLUMN_WIDTH) for letter in letters)
            yield f"{name:{name_width}}{cells}  {score}"
    else:
        name_width = min(name_width, max(_SHORTEST_NAME, width - score_width - 2))
        yield from ("", f"{'':{name_width}}  {heading}")
        for name, letters, score in rows:
            row = f"{shorten(name, name_width):{name_width}}  {score:{score_width}}"
            yield shorten(f"{row}  {_counted(letters)}".rstrip(), width)
    yield ""
    yield from _legend(book, width)


def _letters(sheet: Sheet) -> str:
    return "".join(_LETTERS[entry.verdict] for entry in sheet.entries)


def _counted(letters: str) -> str:
    """How often each verdict but `passed` occurs, as in `12 W  1 ?`."""
    counts = Counter(letters.replace(_LETTERS[Verdict.PASSED], ""))
    return "  ".join(f"{count} {letter}" for letter, count in counts.most_common())


def _score(sheet: Sheet, book: Gradebook) -> str:
    score = f"{sheet.passed}/{sheet.case_count}"
    if book.is_weighted:
        score = f"{score:6}  {sheet.points}/{sheet.max_points}"
    if book.scale is not None and sheet.mark is not None:
        score += f"  mark {sheet.mark}"
    return score + undecided(sheet.undecided_points)


def _legend(book: Gradebook, width: int) -> Iterator[str]:
    line = ""
    for item in (f"{_LETTERS[verdict]} {verdict}" for verdict in Verdict if book.counts[verdict]):
        if line and len(f"{line}   {item}") > width:
            yield line
            line = ""
        line = f"{line}   {item}" if line else item
    yield line
