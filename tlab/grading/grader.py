"""What `tlab grade` does once its options are understood. Start reading here."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from tlab.grading.cases.case import matches
from tlab.grading.causes import Cause, Reason, cause
from tlab.grading.course import Course, open_course
from tlab.grading.execution.commands import join_command
from tlab.grading.execution.own_code import is_library_folder
from tlab.grading.grading import Graded, Grading
from tlab.grading.handins.fingerprints import fingerprint
from tlab.grading.marking.grades import Verdict
from tlab.grading.plan import Plan
from tlab.grading.reports import destinations, writing
from tlab.grading.reports.entries import EntryWriter
from tlab.grading.reports.gradebook import Gradebook
from tlab.grading.reports.keeping import FailureKeeper
from tlab.grading.reports.screen import Screen
from tlab.grading.students import Student
from tlab.grading.tampering import Watch
from tlab.grading.workers.signals import stop_requests
from tvm.base.errors import Status
from tvm.cli.terminal import complain, print_error, print_warning

if TYPE_CHECKING:
    from tlab.grading.results.store import ResultsStore


def grade(plan: Plan) -> int:
    """Grade every case of every student, write the reports, and return the exit status."""
    destinations.check(plan.reports, plan.cases, plan.running.results, plan.students.roster)
    with ExitStack() as stack:
        course = stack.enter_context(open_course(plan, print_warning))
        store = stack.enter_context(open_results(plan.running.results))
        _give_notices(plan, course)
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
        book.interrupted = stop.has_come
        screen.conclude(book)
        if plan.class_file and book.has_class and book.has_questions and not book.interrupted:
            command = join_command(["tlab", "review", "--config", str(plan.class_file)])
            print_error(
                f"note: to decide the open cases and the suggested options, run: {command}\n"
            )

        failures = [screen.failure, keeper.failure, store and store.failure, watch.complaint()]
        enrolment = course.enrolment
        failures += writing.write_all(plan.reports, book, enrolment.roster, enrolment.matching)
    if statuses := [complain(failure) for failure in failures if failure]:
        return max(statuses)
    if book.interrupted:
        return Status.INTERRUPTED
    return Status.WRONG_PROGRAM if book.failed else Status.DONE


@contextmanager
def open_results(path: Path | None) -> Iterator["ResultsStore | None"]:
    """The results file, if there is one. It is locked until the `with` ends."""
    if path is None:
        yield None
        return
    from tlab.grading.results.store import ResultsStore

    with closing(ResultsStore(path)) as store:
        yield store


def _give_notices(plan: Plan, course: Course) -> None:
    if plan.students.download and not course.sandbox:
        print_error("note: students' commands run as you; --sandbox confines them\n")
    left_out = len(course.enrolment.students) - len(course.students)
    if left_out and (files := plan.reports.files_for_the_class):
        print_warning(
            f"{', '.join(files)} will leave out the {left_out} that --student does not name;"
            " with --results FILE, the reports keep the whole class"
        )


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
        screen.show(entry)
        if graded.case and graded.evidence:
            keeper.keep(entry, graded.case, graded.evidence.files)
            if graded.evidence.is_code_misplaced:
                notes.append(cause(Reason.CODE_NOT_BESIDE_SOURCE))
        if graded.grade.verdict_replaced is Verdict.PASSED and entry.points < entry.max_points:
            notes.append(cause(Reason.MARK_BELOW_WHAT_IT_EARNS, entry.case))
    return list(dict.fromkeys(notes))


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
