"""What the user sees while the grader works, and the table at its end.

| who is graded | the lines go to | what is shown                                               |
| ------------- | --------------- | ----------------------------------------------------------- |
| a class       | anywhere        | each student's failures, with those of one kind together    |
| one folder    | a pipe or file  | a line for every case, at once. Scripts read these lines    |
| one folder    | a terminal      | only the failures, with those that look the same together   |
"""

import shutil
import sys
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from textwrap import indent
from typing import TypeVar

import typer

from tlab.grading.causes import Cause
from tlab.grading.evidence.attachments import numbered
from tlab.grading.execution.commands import for_shell
from tlab.grading.marking.grades import Verdict
from tlab.grading.reports.debug_commands import DebugCommand
from tlab.grading.reports.entries import Entry, grouped
from tlab.grading.reports.gradebook import Gradebook, Sheet, undecided
from tlab.grading.reports.wording import sentence, some_of
from tvm.base.encoding import decode, printable, shorten
from tvm.base.errors import CommandError
from tvm.base.files import read_file
from tvm.base.limits import MAX_SOURCE_BYTES
from tvm.cli.terminal import ClosedPipe, is_terminal, print_error, print_output

Item = TypeVar("Item")
_LETTERS = dict(zip(Verdict, ".-=WAETSMOC?BIHN", strict=True))
_COLUMN_WIDTH = 4
_WIDTH_WITHOUT_TERMINAL = 100
_SHORTEST_NAME = 12
_LINES_OF_A_SHORT_SOURCE = 20


@dataclass(frozen=True)
class FailedCase:
    """What helps a user to look into a failure of their own, besides its entry."""

    symptom: Hashable
    source: Path
    command: DebugCommand | None


class Screen:
    """Prints the entries of one run."""

    def __init__(self, *, has_standard_output: bool) -> None:
        self.failure: CommandError | None = None
        self._print = print_output if has_standard_output else print_error
        self._is_terminal = is_terminal(1 if has_standard_output else 2)
        self._entries: list[Entry] = []  # of the present student
        self._failed_cases: dict[str, FailedCase] = {}  # by name; only for a terminal
        self._first_command: tuple[str, DebugCommand] | None = None  # with its case; for a pipe
        self._has_shown_warnings = False

    def show(self, entry: Entry, failed: FailedCase | None = None) -> None:
        """Take the next entry. `failed` is given for a failure, if there is no class."""
        if entry.was_interrupted:  # the summary lists these
            return
        if entry.student is not None:
            if not (entry.is_item or entry.verdict is Verdict.BY_HAND):
                self._entries.append(entry)
        elif not self._is_terminal:
            self.say(_paragraph_for_group([entry]))
            if failed and failed.command and failed.command.has_own_compiler:
                self._first_command = self._first_command or (entry.case, failed.command)
        elif failed and entry.details:
            self._entries.append(replace(entry, kind=failed.symptom))
            self._failed_cases[entry.case] = failed
        elif entry.verdict is not Verdict.PASSED or entry.details:
            self.say(_paragraph_for_group([entry]))

    def show_warnings(self, entry: Entry, warnings: str) -> None:
        """Show what our VM said about the code of a user's own compiler, for the first pass only.

        Code that passes here may still stop on the course's own machine.
        """
        is_own_pass = entry.student is None and entry.verdict is Verdict.PASSED
        if is_own_pass and not self._has_shown_warnings:
            self._has_shown_warnings = True
            print_error(_paragraph(f"note: {entry.case} passes, but:", warnings.rstrip("\n")))

    def end_student(self, name: str | None, notes: list[Cause]) -> None:
        """Show a student's failures, with those that are alike as one."""
        for group in grouped(self._entries):
            if name is None:
                self.say(_paragraph_for_own_failures(group, self._failed_cases) + "\n")
            else:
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
        if self._first_command:
            case, command = self._first_command
            print_error(printable(f"note: {case}: {_invitation(command)}") + "\n")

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
    who = "" if first.student is None else f"{first.student}: "
    if not others:
        return _paragraph(f"{who}{first.case}: {first.verdict}", first.details)
    lines = [some_of([entry.case for entry in group])]
    if all(entry.explanation == first.explanation and not entry.diff for entry in group):
        lines.append(first.details)
    else:
        lines += f"for example, {first.case}:", indent(first.details, "  ")
    lines += (f"help: {advice}" for entry in others for advice in entry.advice)
    return _paragraph(f"{who}{len(group)} cases: {first.verdict}", "\n".join(lines))


def _paragraph_for_own_failures(group: list[Entry], failed_cases: dict[str, FailedCase]) -> str:
    """A group with the shortest of its sources as the example, since that is easiest to debug."""
    sources = {entry.case: _text_of(failed_cases[entry.case].source) for entry in group}
    group = sorted(group, key=lambda entry: len(sources[entry.case]))
    example = failed_cases[group[0].case]
    source = sources[group[0].case].rstrip()

    lines: list[str] = []
    if source and source.count("\n") < _LINES_OF_A_SHORT_SOURCE:
        lines += f"the source, {example.source}:", *numbered(source).split("\n")
    if example.command:
        lines.append(_invitation(example.command))
    return _paragraph_for_group(group) + "".join(f"    {printable(line)}\n" for line in lines)


def _text_of(source: Path) -> str:
    try:
        return decode(read_file(str(source.absolute()), MAX_SOURCE_BYTES))
    except CommandError:  # it has gone since it was graded, and the grader will say so
        return ""


def _invitation(command: DebugCommand) -> str:
    purpose = "to debug it" if command.opens_debugger else "to see all the messages"
    return f"{purpose}, run: {for_shell(command.words)}"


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
