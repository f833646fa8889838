"""What `tlab grade` does once its options are understood. Start reading here."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from tlab.grading.cases.case import matches
from tlab.grading.causes import Cause, Reason, cause
from tlab.grading.course import Course, open_course
from tlab.grading.execution.commands import for_shell
from tlab.grading.execution.own_code import is_library_folder
from tlab.grading.grading import Graded, Grading
from tlab.grading.handins.fingerprints import fingerprint
from tlab.grading.marking.grades import Verdict
from tlab.grading.marking.similarity import symptom_of
from tlab.grading.plan import Plan
from tlab.grading.reports import destinations, writing
from tlab.grading.reports.debug_commands import DebugCommands
from tlab.grading.reports.entries import EntryWriter
from tlab.grading.reports.gradebook import Gradebook
from tlab.grading.reports.keeping import FailureKeeper
from tlab.grading.reports.screen import FailedCase, Screen
from tlab.grading.reports.settings import ReportSettings
from tlab.grading.students import Student
from tlab.grading.tampering import Watch
from tlab.grading.workers.signals import stop_requests
from tvm.base.errors import Status
from tvm.cli.terminal import complain, print_error, print_warning

if TYPE_CHECKING:
    from tlab.grading.results.store import ResultsStore


@dataclass(frozen=True)
class RunResult:
    """How a run of the grader ended."""

    status: int  # for the command's exit
    was_stopped_by_signal: bool
    failed_cases: frozenset[str]  # only for --watch, which runs these first the next time


def grade(plan: Plan) -> RunResult:
    """Grade every case of every student, and write the reports."""
    destinations.check(plan.reports, plan.cases, plan.running.results, plan.students.roster)
    with ExitStack() as stack:
        course = stack.enter_context(open_course(plan, print_warning))
        store = stack.enter_context(open_results(plan.running.results))
        plan = replace(plan, reports=_reports_to_write(plan, course))
        if plan.students.download and not course.sandbox:
            print_error("note: students' commands run as you; --sandbox confines them\n")
        stop = stack.enter_context(stop_requests())
        watch = stack.enter_context(closing(Watch(plan, course.students)))
        book = stack.enter_context(closing(_new_gradebook(plan, course)))
        screen = Screen(has_standard_output=not plan.reports.use_standard_output)
        keeper = FailureKeeper(plan.reports, has_expected_tree=plan.cases.expected is not None)

        twins = _identical_hand_ins(course.students)
        grades = Grading(plan, course, store).grades(stop)
        for student, own in groupby(grades, lambda graded: graded.student):
            notes = _record(own, EntryWriter(student.name), plan, book, screen, keeper)
            notes = [*student.hand_in.notes, *twins.get(student.name, ()), *notes]
            book.add_student(student.name, student.settings.decisions, notes)
            screen.end_student(student.name, notes)
        if stop.has_come and not stop.is_from_signal:
            book.stopped_at_failure = any(entry.was_interrupted for entry in book)
        book.interrupted = stop.is_from_signal or book.stopped_at_failure
        screen.conclude(book)
        if plan.class_file and book.has_class and book.has_questions and not book.interrupted:
            command = for_shell(["tlab", "review", "--config", str(plan.class_file)])
            print_error(
                f"note: to decide the open cases and the suggested options, run: {command}\n"
            )

        failures = [screen.failure, keeper.failure, store and store.failure, watch.complaint()]
        enrolment = course.enrolment
        failures += writing.write_all(plan.reports, book, enrolment.roster, enrolment.matching)
        failed_cases = _failed_cases(book, plan) if plan.running.is_watching else frozenset()
    status = Status.WRONG_PROGRAM if book.failed else Status.DONE
    if statuses := [complain(failure) for failure in failures if failure]:
        status = max(statuses)
    elif stop.is_from_signal:
        status = Status.INTERRUPTED
    return RunResult(status, stop.is_from_signal, failed_cases)


def _failed_cases(book: Gradebook, plan: Plan) -> frozenset[str]:
    """The cases that failed when they were last run, which may have been before this run."""
    failed = set()
    for entry in book:
        if entry.was_interrupted and entry.case not in plan.running.run_first:
            continue
        if entry.verdict.is_failure:
            failed.add(entry.case)
    return frozenset(failed)


@contextmanager
def open_results(path: Path | None) -> Iterator["ResultsStore | None"]:
    """The results file, if there is one. It is locked until the `with` ends."""
    if path is None:
        yield None
        return
    from tlab.grading.results.store import ResultsStore

    with closing(ResultsStore(path)) as store:
        yield store


def _reports_to_write(plan: Plan, course: Course) -> ReportSettings:
    """The reports of this run. One with only a part of the marks must not look complete."""
    reports = plan.reports
    left_out = len(course.enrolment.students) - len(course.students)
    if left_out and (files := reports.files_for_the_class):
        if plan.running.results:  # then only --gradescope leaves students out
            print_warning(
                f"{', '.join(files)} will not be written: --gradescope is for one student"
            )
            return reports.without(files)
        print_warning(
            f"{', '.join(files)} will leave out the {left_out} that --student does not name;"
            " with --results FILE, the reports keep the whole class"
        )
    if plan.has_other_cases and plan.students.download:
        if roster := reports.paths.get("filled_roster"):
            print_warning(f"{roster} will not be written: these are not the class's own cases")
            reports = reports.without([roster])
        if files := reports.files_for_the_class:
            print_warning(f"{', '.join(files)} will have only the cases that you have named")
    return reports


def _new_gradebook(plan: Plan, course: Course) -> Gradebook:
    decisions = [student.settings.decisions for student in course.students]
    has_own_points = any(own.marks or own.penalty for own in decisions)
    is_weighted = bool(
        plan.scheme.points or plan.scheme.items or plan.scheme.scale or has_own_points
    )
    return Gradebook(
        is_weighted=is_weighted, scale=plan.scheme.scale, keeps_results=bool(plan.running.results)
    )


def _record(
    grades: Iterable[Graded],
    writer: EntryWriter,
    plan: Plan,
    book: Gradebook,
    screen: Screen,
    keeper: FailureKeeper,
) -> list[Cause]:
    """Put one student's grades into words, and pass them on. Return any notes on the student."""
    notes = []
    for graded in grades:
        is_hidden = any(matches(pattern, graded.grade.case) for pattern in plan.reports.hidden)
        entry = writer.entry(graded.grade, graded.evidence, is_hidden=is_hidden)
        book.add(entry, is_reused=graded.is_reused)
        screen.show(entry, _own_failure(graded, plan))
        if graded.evidence and graded.evidence.vm_warnings:
            screen.show_warnings(entry, graded.evidence.vm_warnings)
        if graded.case and graded.evidence:
            keeper.keep(entry, graded.case, graded.evidence.files)
            if graded.evidence.is_code_misplaced:
                notes.append(cause(Reason.CODE_NOT_BESIDE_SOURCE))
        if graded.grade.verdict_replaced is Verdict.PASSED and entry.points < entry.max_points:
            notes.append(cause(Reason.MARK_BELOW_WHAT_IT_EARNS, entry.case))
    return list(dict.fromkeys(notes))


def _own_failure(graded: Graded, plan: Plan) -> FailedCase | None:
    """What helps to look into a failure. A teacher has the pages and --keep for that instead."""
    student, case, evidence = graded.student, graded.case, graded.evidence
    if student.name is not None or not (case and evidence and graded.grade.verdict.is_failure):
        return None
    commands = DebugCommands(
        student.settings.recipe, plan.reports.options_to_debug, plan.cases.expected is not None
    )
    return FailedCase(symptom_of(graded.grade), case.source, commands.for_case(case, evidence))


def _identical_hand_ins(students: list[Student]) -> dict[str | None, list[Cause]]:
    """A note for each student whose files are exactly those of another."""
    by_fingerprint = defaultdict(list)
    for student in students if len(students) > 1 else ():
        if not student.hand_in.problem:
            key = fingerprint(student.hand_in, is_library_folder, ignores_archive_names=True)
            by_fingerprint[key].append(student.name)
    return {
        name: [cause(Reason.SAME_AS_ANOTHER, names[0])]
        for names in by_fingerprint.values()
        for name in names[1:]
    }
