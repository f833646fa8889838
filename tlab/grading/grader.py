"""What `tlab grade` does once its command line is understood."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from textwrap import indent

import typer

from tassembler.languages import detection
from tlab.grading.cases import EXPECTATIONS, find_tasks
from tlab.grading.external import mentions
from tlab.grading.gradebook import Gradebook
from tlab.grading.grades import Grade, Verdict
from tlab.grading.page import as_html
from tlab.grading.plan import Plan
from tlab.grading.pool import Pool
from tlab.grading.reports import as_csv, as_json, as_junit
from tvm import machines
from tvm.base.encoding import printable
from tvm.base.errors import CommandError, Status
from tvm.base.files import STANDARD_STREAM, identity, write_file
from tvm.cli.terminal import ClosedPipe, print_error, print_output

FORMATS = {"json": as_json, "junit": as_junit, "csv": as_csv, "html": as_html}
_LETTERS = dict(zip(Verdict, ".?=WAETSMOC!", strict=True))


def grade(plan: Plan, jobs: int | None, reports: dict[str, str]) -> int:
    """`reports` gives a file for each format that is wanted."""
    _check_plan(plan)
    _check_reports(plan, list(reports.values()))
    if next(find_tasks(plan), None) is None:
        help = "name the sources' pattern with --sources" * (not plan.patterns)
        raise CommandError(f"found no case in {', '.join(map(str, plan.paths))}", help)
    pool = Pool(plan, jobs or _processors())
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), lambda *_: setattr(pool, "interrupted", True))
    say = print_error if STANDARD_STREAM in reports.values() else _print_while_read
    with closing(Gradebook()) as book:
        for result in _with_progress(pool.grade(find_tasks(plan)), plan):
            book.add(result)
            if result.student is None or result.verdict.is_failure:
                say(_describe(result))
        book.interrupted = pool.interrupted
        for line in _class_table(book) if book.class_cases else ():
            say(line + "\n")
        say(book.summary() + "\n")
        for format, path in reports.items():
            _write_report(path, FORMATS[format](book))
    return Status.INTERRUPTED if pool.interrupted else Status.WRONG_PROGRAM * bool(book.failed)


def _check_plan(plan: Plan) -> None:
    for path in filter(
        None, [*plan.paths, plan.submissions, None if plan.update else plan.expected]
    ):
        if not os.path.exists(path):
            raise CommandError(f"cannot read {path}: no such file or directory")
    machine, profile = plan.settings.machine, plan.settings.profile
    profiles = (name for m in machines.NAMES for name in machines.instruction_set(m).profiles)
    mistakes = {
        f"there is no machine {machine}": machine and machine not in machines.NAMES,
        f"there is no profile {profile}": profile and profile not in profiles,
        "--expected takes a folder": plan.expected and plan.expected.is_file(),
        "give --compile or --against, not both": plan.compile and plan.against,
        "--compile needs --sources, such as '*.pas'": (
            plan.compile and not plan.patterns and any(path.is_dir() for path in plan.paths)
        ),
        "--against needs {src} in its command": plan.against
        and not mentions(plan.against, "{src}"),
        "--submissions needs --compile or --against": plan.submissions
        and not (plan.compile or plan.against),
        "--update cannot go with --submissions or --against": plan.update
        and (plan.submissions or plan.against),
    }
    for message, is_made in mistakes.items():
        if is_made:
            raise CommandError(message)


def _check_reports(plan: Plan, paths: list[str]) -> None:
    """Now, rather than after the whole run."""
    if len(set(map(identity, paths))) < len(paths):
        raise CommandError("two reports cannot go to one file")
    for path in map(Path, paths):
        if not path.parent.is_dir() or path.is_dir():
            raise CommandError(f"cannot write {path}: it must be a file in a folder that exists")
        is_input = path.suffix in (".in", *EXPECTATIONS, *detection.SUFFIXES)
        if path.exists() and (
            is_input or any(task.source.samefile(path) for task in find_tasks(plan))
        ):
            raise CommandError(f"the report would overwrite {path}")


def _processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _print_while_read(text: str) -> None:
    with suppress(ClosedPipe):  # `| head` must not cost the reports or the exit status
        print_output(text)


def _with_progress(grades: Iterator[Grade], plan: Plan) -> Iterator[Grade]:
    if not os.isatty(2):
        yield from grades
        return
    total = sum(len(task.cases) for task in find_tasks(plan))
    with typer.progressbar(length=total, label="grading", show_pos=True, file=sys.stderr) as bar:
        for result in grades:
            print_error(f"\r{'':78}\r")  # the result's line takes the bar's place
            yield result
            bar.update(1)


def _describe(result: Grade) -> str:
    details = indent(result.details, "    ") + "\n" if result.details else ""
    return f"{printable(result.title)}: {result.verdict}\n{details}"


def _class_table(book: Gradebook) -> Iterator[str]:
    yield ""
    yield from (f"{number:3} {printable(case)}" for number, case in enumerate(book.class_cases, 1))
    width = max(len(printable(student)) for student, _, _ in book.by_student())
    numbers = "".join(f"{number:4}" for number in range(1, len(book.class_cases) + 1))
    yield f"\n{'':{width}}{numbers}  passed"
    for student, verdicts, passed in book.by_student():
        marks = "".join(f"{_LETTERS[verdict] if verdict else '':>4}" for verdict in verdicts)
        yield f"{printable(student):{width}}{marks}  {passed}/{len(verdicts)}"
    yield "\n" + "   ".join(
        f"{_LETTERS[verdict]} {verdict}" for verdict in Verdict if book.counts[verdict]
    )


def _write_report(path: str, pieces: Iterator[str]) -> None:
    if path == STANDARD_STREAM:
        for piece in pieces:
            print_output(piece)
    else:
        write_file(path, (piece.encode() for piece in pieces))
