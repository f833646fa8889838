"""What `tlab grade` does once its options are understood."""

from collections.abc import Iterator
from contextlib import closing
from itertools import groupby

from tassembler.source.spelling import nearest
from tlab.grading.cases import all_cases, find_tasks
from tlab.grading.marking import mark_all
from tlab.grading.needs import read_needs
from tlab.grading.plan import Plan, names
from tlab.grading.reports import writing
from tlab.grading.reports.gradebook import Gradebook
from tlab.grading.reports.keeping import keep
from tlab.grading.reports.screen import Screen, with_progress
from tlab.grading.students import access
from tlab.grading.students.roster import Student, chosen, students_of
from tlab.grading.tampering import Watch
from tlab.grading.workers.capacity import processors
from tlab.grading.workers.pool import Pool
from tlab.grading.workers.worker import Batch
from tvm.base.errors import CommandError, Status
from tvm.base.files import STANDARD_STREAM
from tvm.cli.terminal import complain, print_error, print_warning

_STUDENTS_PER_WORKER = 2  # with fewer, one submission's cases are shared out too


def grade(plan: Plan, jobs: int | None, reports: dict[str, str]) -> int:
    """`reports` gives a path for each report's option."""
    writing.check_paths(reports, plan)
    with students_of(plan, print_warning) as everybody:
        students = chosen(everybody, plan.students)
        _check_students(students, plan, reports)
        cases, has_needs = _survey(
            plan, students, is_for_students=plan.has_pages or "gradescope" in reports
        )
        needs, unasked = read_needs(plan) if has_needs else ({}, set())
        cases += len(unasked)
        if plan.sandbox:
            access.settle(plan.sandbox, plan, everybody, print_warning)
        elif plan.submissions:
            print_error("note: students' commands run as you; --sandbox confines them\n")
        pool = Pool(plan, jobs or processors())
        pool.stop_on_signals()
        screen = Screen(has_output=STANDARD_STREAM not in reports.values())
        by_name = {student.name: student for student in students}
        unkept: CommandError | None = None
        is_weighted = bool(plan.points) or any(student.marks for student in students)
        with (
            closing(Gradebook(is_weighted=is_weighted)) as book,
            closing(Watch(plan, students)) as watch,
        ):
            trials = pool.trials(_batches(plan, students, pool.jobs))
            shown = with_progress(trials, cases * len(students), "grading")
            for name, own in groupby(shown, lambda trial: trial.student):
                for trial, result in mark_all(own, by_name[name], plan, needs, cases):
                    if result.case in unasked:
                        continue
                    book.add(result)
                    screen.show(result)
                    if plan.keep and result.verdict.is_failure and not unkept:
                        unkept = keep(result, trial.expected.case, trial.files, plan)
            book.interrupted = pool.interrupted
            screen.conclude(book)
            failures = [screen.failure, unkept, watch.complaint()]
            failures += writing.write_all(reports, book, plan.debugger)
    if statuses := [complain(failure) for failure in failures if failure]:
        return max(statuses)
    if pool.interrupted:
        return Status.INTERRUPTED
    return Status.WRONG_PROGRAM if book.failed else Status.DONE


def _check_students(students: list[Student], plan: Plan, reports: dict[str, str]) -> None:
    for student in students:
        if student.name is not None and not (student.recipe.command or student.skip):
            who = f" for {student.name}" if plan.tables else ""
            raise CommandError(f"--submissions needs --compile, --run or --against{who}")
    if "gradescope" in reports and len(students) > 1:
        raise CommandError(f"--gradescope is for one submission, and there are {len(students)}")


def _survey(plan: Plan, students: list[Student], *, is_for_students: bool) -> tuple[int, bool]:
    """How many cases there are, and whether any needs another. It also gives the warnings."""
    count, unused, has_needs = 0, [*plan.points, *plan.hidden], False
    for case in all_cases(plan, print_warning):
        count += 1
        unused = [pattern for pattern in unused if not names(pattern, case.name)]
        has_needs |= ".needs" in case.files
    if not count:
        help = "" if plan.patterns else "name the sources' pattern with --sources"
        raise CommandError(f"found no case in {', '.join(map(str, plan.paths))}", help)
    for pattern in unused:
        where = "under [points]" if pattern in plan.points else "of --hide"
        message = f"the pattern {pattern} {where} matches no case"
        if is_for_students and pattern in plan.hidden:  # a secret case might go out under its name
            help = "names start below the folder that is graded; --hide '' hides nothing"
            raise CommandError(message, help)
        print_warning(message)
    if marked := [student for student in students if student.marks]:
        _check_marks(marked, [case.name for case in all_cases(plan)], plan)
    return count, has_needs


def _check_marks(students: list[Student], cases: list[str], plan: Plan) -> None:
    for student in students:
        where = f"[students.{student.name}.marks]"
        for case, points in student.marks.items():
            if case not in cases and not any(path.is_dir() for path in plan.paths):
                print_warning(f"{where}: {case} is not among the cases named")
            elif case not in cases:
                raise CommandError(f"{where}: there is no case {case}", nearest(case, cases))
            elif points > plan.max_points(case):
                raise CommandError(f"{where}: {case} is worth at most {plan.max_points(case)}")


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
