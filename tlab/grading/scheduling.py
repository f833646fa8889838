"""Gets the evidence on every student and case: from the workers, or from the kept results."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, tee
from typing import TYPE_CHECKING

from tlab.grading.cases.case import Case
from tlab.grading.cases.finding import find_cases
from tlab.grading.causes import Reason, cause
from tlab.grading.course import Course
from tlab.grading.evidence.gathering import Extras
from tlab.grading.evidence.records import Evidence
from tlab.grading.examining import Batch, CaseOrder, Examination, ExaminerFactory, recover_batch
from tlab.grading.students import Student
from tlab.grading.workers.pool import Pool, Task, Work
from tlab.grading.workers.signals import StopRequest

if TYPE_CHECKING:
    from tlab.grading.reusing import Reuser

CaseRank = Callable[[Case], tuple[bool, ...]]  # cases of a lower rank are run first
_STUDENTS_PER_WORKER = 2  # with fewer than this, one submission's cases are shared out too
_SECONDS_TO_COPY = 300  # the most that unpacking and copying a submission should take
_RUNS_OF_A_CASE = 12  # a generous count of the runs, each with its limit, that one case may take


@dataclass(frozen=True)
class Examined:
    """The evidence on one student's attempt at one case."""

    student: Student
    case: Case
    evidence: Evidence
    is_reused: bool = False


def examine_all(
    course: Course,
    workers: int,
    extras: Extras,
    reuser: "Reuser | None",
    stop: StopRequest,
    rank: CaseRank | None,
) -> Iterator[Examined]:
    """The evidence, student by student. After an interruption, the missing evidence says so."""
    work: Work[Batch, Examination] = Work(ExaminerFactory(course.sandbox, extras), recover_batch)
    if reuser:
        work = Work(work.start, work.recover, reuser.keep)
    pool = Pool(work, workers, stop)
    to_run, to_report = tee(_batches_of_cases(course, pool.size, reuser, rank))
    results = pool.results(_task(student, cases, reuser) for student, cases in to_run)

    arrived = next(results, None)
    for student, cases in to_report:
        for case in cases:
            if arrived and (arrived[0].student.name, arrived[1].evidence.case) == (
                student.name,
                case.name,
            ):
                yield Examined(student, case, arrived[1].evidence, arrived[1].is_reused)
                arrived = next(results, None)
            else:
                yield Examined(
                    student, case, Evidence(case.name, obstacle=cause(Reason.INTERRUPTED))
                )


def _batches_of_cases(
    course: Course, workers: int, reuser: "Reuser | None", rank: CaseRank | None
) -> Iterator[tuple[Student, list[Case]]]:
    """Split the cases into batches for the workers.

    A submission is split as little as possible, because each worker must copy it. One that has a
    build is never split, since the build may have recorded the path at which it ran.
    """
    cases: Iterable[Case] = find_cases(course.dependencies.selection)
    if rank:
        cases = sorted(cases, key=rank)
    to_run = course.students
    if len(course.students) > 1:
        cases = list(cases)
        if reuser:  # one case is enough to tell whose submission is new
            to_run = [x for x in to_run if not (x.obstacle or reuser.has_run(x, cases[0]))]
    has_enough_students = len(to_run) >= _STUDENTS_PER_WORKER * workers
    names_to_split = set() if has_enough_students else {student.name for student in to_run}
    for student in course.students:
        is_one_of_a_kind = student.settings.recipe.build or student.hand_in.is_too_large_to_copy
        if is_one_of_a_kind or student.name not in names_to_split:
            yield student, list(cases)
        else:
            for _, runs in groupby(cases, lambda case: case.source):
                yield student, list(runs)


def _task(student: Student, cases: list[Case], reuser: "Reuser | None") -> Task[Batch, Examination]:
    if obstacle := student.obstacle:
        untried = [Examination(CaseOrder(x), Evidence(x.name, obstacle=obstacle)) for x in cases]
        return Task(Batch(student, ()), known_results=untried)
    orders = [reuser.order_for(student, case) if reuser else CaseOrder(case) for case in cases]
    kept = [Examination(x, x.kept_evidence, is_reused=True) for x in orders if x.kept_evidence]
    if len(kept) == len(orders):
        return Task(Batch(student, ()), known_results=kept)
    return Task(Batch(student, tuple(orders)), patience_with(student))


def patience_with(student: Student) -> float:
    """For how many seconds a worker may be silent while it works on this student."""
    recipe = student.settings.recipe
    longest_run = max(recipe.limits.timeout, recipe.build_timeout if recipe.build else 0)
    return _SECONDS_TO_COPY + _RUNS_OF_A_CASE * longest_run
