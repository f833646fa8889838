"""Grades a course: gets the evidence, and marks it student by student. It writes no report.

Both `tlab grade` and `tlab review` are built on this.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TYPE_CHECKING

from tlab.grading.cases.case import Case
from tlab.grading.course import Course
from tlab.grading.evidence.gathering import Extras
from tlab.grading.evidence.records import Evidence
from tlab.grading.failing_fast import is_error_case, until_first_failure
from tlab.grading.handins.fingerprints import fingerprint
from tlab.grading.handins.handin import HandIn
from tlab.grading.marking.grades import Grade
from tlab.grading.marking.marker import Marker
from tlab.grading.marking.updating import update
from tlab.grading.plan import Plan
from tlab.grading.reports.screen import with_progress
from tlab.grading.scheduling import CaseRank, Examined, examine_all
from tlab.grading.students import OwnPaths, Student
from tlab.grading.workers.capacity import processors
from tlab.grading.workers.signals import StopRequest

if TYPE_CHECKING:
    from tlab.grading.results.store import ResultsStore
    from tlab.grading.reusing import Reuser


@dataclass(frozen=True)
class Graded:
    """One grade, and what it rests on. An item has no case and no evidence."""

    student: Student
    grade: Grade
    case: Case | None = None
    evidence: Evidence | None = None
    is_reused: bool = False


class Grading:
    """One pass over a course."""

    def __init__(self, plan: Plan, course: Course, store: "ResultsStore | None") -> None:
        self._plan = plan
        self._course = course
        self._store = store
        self._own_paths = OwnPaths(plan.own_paths)
        self._fingerprints: dict[str | None, str] = {}
        self._extras = Extras(
            diagnosis=True,
            # Kept evidence always has its listings, so that asking for pages later costs nothing.
            listings="feedback" in plan.reports.paths or store is not None,
            files=bool(plan.reports.keep),
            whole_output=plan.running.is_update,
        )

    def grades(self, stop: StopRequest, *, reuses_all: bool = False) -> Iterator[Graded]:
        """Every grade, student by student, with a student's items after their cases."""
        course, workers = self._course, self._plan.running.workers or processors()
        reuser = self._reuser(reuses_all)
        examined = examine_all(course, workers, self._extras, reuser, stop, self._rank())
        if self._plan.running.fails_fast:
            (student,) = course.students  # the option is not for a class
            unreported = course.dependencies.unreported
            examined = until_first_failure(examined, self._marker(student), unreported, stop)
        shown = with_progress(examined, course.case_count * len(course.students), "grading")
        for student, own in groupby(shown, lambda each: each.student):
            marker = self._marker(student)
            if student.settings.recipe.command or marker.needs or marker.marks:
                yield from self._mark(list(own), marker)
            else:  # no grade depends on another, so none need be held in memory
                for each in own:
                    yield from self._mark([each], marker)
            yield from (Graded(student, grade) for grade in marker.mark_items())

    def _rank(self) -> CaseRank | None:
        """What decides the order of the cases, if it is not the order of their names."""
        running = self._plan.running
        if running.fails_fast:
            return lambda case: (is_error_case(case), case.name not in running.run_first)
        if running.run_first:
            return lambda case: (case.name not in running.run_first,)
        return None

    def _reuser(self, reuses_all: bool) -> "Reuser | None":
        course, running = self._course, self._plan.running
        # A folder that is too large to copy is also too large to check for changes.
        if self._store is None or course.students[0].hand_in.is_too_large_to_copy:
            return None
        from tlab.grading.reusing import Reuser

        run_again = course.students if running.is_fresh else course.chosen
        return Reuser(
            self._store,
            self._fingerprint_of,
            running.sandbox,
            self._extras,
            {student.name for student in run_again},
            reuses_all=reuses_all or bool(course.chosen),
        )

    def _fingerprint_of(self, hand_in: HandIn) -> str:
        if hand_in.name not in self._fingerprints:
            is_own = self._own_paths.__contains__ if hand_in.name is None else lambda _path: False
            self._fingerprints[hand_in.name] = fingerprint(hand_in, is_skipped_file=is_own)
        return self._fingerprints[hand_in.name]

    def _marker(self, student: Student) -> Marker:
        settings = student.settings
        marker = Marker(
            self._plan.scheme,
            self._course.dependencies.needs,
            settings.comparison.ignore_status,
            settings.decisions.marks,
        )
        if student.name is None:
            return marker
        return replace(marker, hand_in_fingerprint=lambda: self._fingerprint_of(student.hand_in))

    def _mark(self, examined: list[Examined], marker: Marker) -> Iterator[Graded]:
        if self._plan.running.is_update:
            cases = {each.case.name: each.case for each in examined}
            marker = replace(
                marker, revise=lambda evidence, grade: update(cases[grade.case], evidence, grade)
            )
        grades = marker.mark([each.evidence for each in examined])
        for each, grade in zip(examined, grades, strict=True):
            if grade.case not in self._course.dependencies.unreported:
                yield Graded(each.student, grade, each.case, each.evidence, each.is_reused)
