"""What `tlab grade` does once its options are understood."""

import signal
from collections.abc import Iterator
from contextlib import closing
from itertools import groupby

from tlab.grading.cases import find_tasks
from tlab.grading.marking import without_bare_errors
from tlab.grading.plan import Plan, names
from tlab.grading.reports import writing
from tlab.grading.reports.gradebook import Gradebook
from tlab.grading.reports.screen import Screen, with_progress
from tlab.grading.students.roster import Student, find_students
from tlab.grading.workers.capacity import processors
from tlab.grading.workers.pool import Pool
from tlab.grading.workers.worker import Batch
from tvm.base.errors import CommandError, Status
from tvm.base.files import STANDARD_STREAM
from tvm.cli.terminal import complain, print_warning

_STUDENTS_PER_WORKER = 2  # with fewer, one submission's cases are shared out too


def grade(plan: Plan, jobs: int | None, reports: dict[str, str]) -> int:
    """`reports` gives a path for each report's option."""
    writing.check_paths(reports, plan)
    students = find_students(plan, print_warning)
    for student in students:
        if student.name is not None and not student.recipe.command:
            who = f" for {student.name}" * bool(plan.recipes)
            raise CommandError(f"--submissions needs --compile, --run or --against{who}")
    if "gradescope" in reports and len(students) > 1:
        raise CommandError(f"--gradescope is for one submission, and there are {len(students)}")
    total = _count_cases(plan) * len(students)
    pool = Pool(plan, jobs or processors())
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), lambda *_: setattr(pool, "interrupted", True))
    screen = Screen(has_output=STANDARD_STREAM not in reports.values())
    with closing(Gradebook(is_weighted=bool(plan.points))) as book:
        by_student = groupby(pool.grade(_batches(plan, students, pool.jobs)), lambda g: g.student)
        grades = (grade for _, own in by_student for grade in without_bare_errors(own))
        for result in with_progress(grades, total):
            result.max_points = plan.max_points(result.case)
            book.add(result)
            screen.show(result)
        book.interrupted = pool.interrupted
        screen.conclude(book)
        failures = filter(None, [screen.failure, *writing.write_all(reports, book)])
        if statuses := [complain(failure) for failure in failures]:
            return max(statuses)
    return Status.INTERRUPTED if pool.interrupted else Status.WRONG_PROGRAM * bool(book.failed)


def _count_cases(plan: Plan) -> int:
    """This first look at them also gives the warnings."""
    count, unused = 0, list(plan.points)
    for task in find_tasks(plan, print_warning):
        count += len(task.cases)
        unused = [p for p in unused if not any(names(p, case.name) for case in task.cases)]
    if not count:
        help = "name the sources' pattern with --sources" * (not plan.patterns)
        raise CommandError(f"found no case in {', '.join(map(str, plan.paths))}", help)
    for pattern in unused:
        print_warning(f"the pattern {pattern} under [points] matches no case")
    return count


def _batches(plan: Plan, students: list[Student], jobs: int) -> Iterator[Batch]:
    """Each worker that gets a part of a submission pays for a copy of it.

    A build is never shared out, since it may have recorded the path that it ran at.
    """
    tasks = list(find_tasks(plan)) if plan.submissions else None
    for student in students:
        is_whole = len(students) >= _STUDENTS_PER_WORKER * jobs or student.recipe.build
        if is_whole or student.is_in_place:
            yield Batch(student, tasks or list(find_tasks(plan)))
        else:
            yield from (Batch(student, [task]) for task in tasks or find_tasks(plan))
