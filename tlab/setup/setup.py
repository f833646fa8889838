"""What `tlab setup` does once its options are understood."""

import multiprocessing
import os
import signal
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from tassembler.languages import detection
from tlab.grading.plan import Plan, as_flag
from tlab.grading.reports.screen import with_progress
from tlab.grading.students import access
from tlab.grading.students.commands import join_command
from tlab.grading.students.roster import Student, named, students_of
from tlab.setup import class_file
from tlab.setup.evidence import choose_probes, wrong_sources
from tlab.setup.findings import Finding
from tlab.setup.search import Search, Setting
from tvm.base.encoding import printable
from tvm.base.errors import Status
from tvm.cli.terminal import print_output, print_warning


def set_up(
    plan: Plan, output: Path, header: dict[str, Any], python: str, jars: list[str], jobs: int
) -> int:
    with (
        students_of(plan, print_warning) as everybody,
        TemporaryDirectory(prefix="tlab-", ignore_cleanup_errors=True) as temporary,
    ):
        scratch = os.path.realpath(temporary)
        tables = {named(name, everybody).name: table for name, table in plan.tables.items()}
        students = [s for s in everybody if not class_file.is_settled(tables.get(s.name))]
        for student in students:
            student.recipe = replace(student.recipe, compile=[python])
            student.skip = "" if student.skip.startswith(class_file.OUR_SKIP) else student.skip
        probes = choose_probes(plan, Path(scratch))
        if plan.sandbox:
            access.settle(plan.sandbox, plan, everybody, print_warning)
        wants_pair = not plan.patterns or bool(detection.by_suffix(probes[0].source.name))
        plan.keeps_output, plan.has_pages = True, False
        setting = Setting(probes, wrong_sources(plan), python, jars, wants_pair, plan, scratch)
        findings = {
            s.name or "": Finding(skip="it was interrupted; run it again") for s in students
        }
        status = Status.DONE
        try:
            for name, finding in with_progress(
                _found(students, setting, jobs), len(students), "trying"
            ):
                findings[name] = finding
                print_output(
                    printable(f"{name}: {'skipped' if finding.skip else finding.evidence}") + "\n"
                )
        except KeyboardInterrupt:
            status = Status.INTERRUPTED
            signal.signal(signal.SIGINT, signal.SIG_IGN)
        class_file.write(output, header, findings)
    print_output("".join(f"{printable(x)}\n" for x in _summary(findings, len(everybody), output)))
    return status


def _found(students: list[Student], setting: Setting, jobs: int) -> Iterator[tuple[str, Finding]]:
    with ProcessPoolExecutor(jobs, initializer=_ignore_ctrl_c) as pool:
        try:
            futures = {pool.submit(_search, student, setting): student for student in students}
            for future in as_completed(futures):
                is_lost = isinstance(future.exception(), BrokenExecutor)
                lost = Finding(skip="the process that was trying it died; run it again")
                yield futures[future].name or "", lost if is_lost else future.result()
        finally:
            for worker in multiprocessing.active_children():
                worker.terminate()


def _ignore_ctrl_c() -> None:
    signal.signal(signal.SIGINT, lambda *_: None)  # the parent decides what it does


def _search(student: Student, setting: Setting) -> Finding:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # unwinding ends the command
    try:
        return Search(student, setting).finding()
    except KeyboardInterrupt:
        os._exit(1)
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _summary(findings: dict[str, Finding], everybody: int, output: Path) -> Iterator[str]:
    found = [name for name, finding in findings.items() if not finding.skip]
    yield ""
    yield f"Found {len(found)} of {len(findings)}" + (f": {', '.join(found)}" if found else "")
    if everybody > len(findings):
        yield f"Kept as they were: {everybody - len(findings)}"
    for name, finding in findings.items():
        if finding.skip:
            yield f"Skipped {name}: {finding.skip}"
        yield from (f"Check {name}: {doubt}" for doubt in finding.doubts)
        if flags := " ".join(as_flag(*option) for option in finding.suggestions.items()):
            yield f"Check {name}: more would pass with {flags}; see the file's comment"
    skips = " ".join(finding.skip for finding in findings.values())
    if "package" in skips or "newer Python" in skips:
        yield "--python names a Python that has the packages, and --jar a library for Java."
    file = join_command([str(output)])
    yield f"Next: tlab grade --config {file} --xlsx grades.xlsx --feedback pages"
