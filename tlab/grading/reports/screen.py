"""The grades as the teacher sees them arrive."""

import sys
from collections.abc import Iterator
from textwrap import indent
from typing import TypeVar

import typer

from tlab.grading.grades import Grade, Verdict
from tlab.grading.reports.gradebook import Gradebook, undecided
from tvm.base.encoding import printable
from tvm.base.errors import CommandError
from tvm.cli.terminal import ClosedPipe, is_terminal, print_error, print_output

Item = TypeVar("Item")
_LETTERS = dict(zip(Verdict, ".-=WAETSMOC?BIH", strict=True))


class Screen:
    def __init__(self, *, has_output: bool) -> None:
        """Without standard output, which a report may have taken, it uses standard error."""
        self._print = print_output if has_output else print_error
        self._last: Grade | None = None
        self.failure: CommandError | None = None

    def show(self, grade: Grade) -> None:
        if grade.student is not None and not (grade.verdict.is_failure or grade.message):
            return
        last, self._last = self._last, grade
        details = indent(grade.details, "    ") + "\n" if grade.details else ""
        is_again = last and (last.student, last.account, last.diff) == (
            grade.student,
            grade.account,
            grade.diff,
        )
        if grade.student and is_again and not grade.advice:
            details = ""  # a failed build's log, once again
        self._say(f"{printable(grade.title)}: {grade.verdict}\n{details}")

    def conclude(self, book: Gradebook) -> None:
        lines = [*(_class_table(book) if book.class_cases else ()), book.summary()]
        if cause := book.common_cause():
            lines.insert(-1, f"note: {cause}")
        if open_cases := [f"  {printable(line)}" for line in book.to_decide()]:
            lines += "", "Not graded, and for you to decide:", *open_cases
        self._say("\n".join(lines) + "\n")

    def _say(self, text: str) -> None:
        """Neither `| head` nor a full disk may cost the reports."""
        try:
            self._print(text)
        except ClosedPipe:
            pass
        except CommandError as error:
            self.failure = error


def with_progress(items: Iterator[Item], total: int, label: str) -> Iterator[Item]:
    if not is_terminal(2):
        yield from items
        return
    with typer.progressbar(length=total, label=label, show_pos=True, file=sys.stderr) as bar:
        for item in items:
            print_error(f"\r{'':78}\r")  # a result's line takes the bar's place
            yield item
            bar.update(1)


def _class_table(book: Gradebook) -> Iterator[str]:
    yield ""
    yield from (f"{number:3} {printable(case)}" for number, case in enumerate(book.class_cases, 1))
    width = max(len(printable(sheet.student)) for sheet in book.sheets())
    numbers = "".join(f"{number:4}" for number in range(1, len(book.class_cases) + 1))
    yield f"\n{'':{width}}{numbers}  passed" + ("  points" if book.is_weighted else "")
    for sheet in book.sheets():
        marks = "".join(f"{_LETTERS[g.verdict] if g else '':>4}" for g in book.row(sheet))
        passed = f"{sheet.passed}/{len(book.class_cases)}"
        score = f"{passed:6}  {sheet.points}/{sheet.max_points}" if book.is_weighted else passed
        score += undecided(sheet.undecided_points)
        yield f"{printable(sheet.student):{width}}{marks}  {score}"
    yield "\n" + "   ".join(
        f"{_LETTERS[verdict]} {verdict}" for verdict in Verdict if book.counts[verdict]
    )
