"""Marks all the cases of one student.

The order matters. The habits are learnt first, from the valid cases. Each case is then judged by
itself. The teacher's own marks replace some of those grades. Last, a case that needs another one
loses its mark if that one did not pass.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from tlab.grading.cases.case import matches
from tlab.grading.cases.needs import Needs
from tlab.grading.causes import Reason, cause, cause_of
from tlab.grading.evidence.records import Evidence
from tlab.grading.marking.decisions import Mark, apply_marks, evidence_id, with_mark
from tlab.grading.marking.grades import Grade, Verdict
from tlab.grading.marking.habits import Habits
from tlab.grading.marking.verdicts import grade_case


@dataclass(frozen=True)
class MarkingScheme:
    """What the cases are worth, for the whole class."""

    points: dict[str, float] = field(default_factory=dict)  # by pattern
    items: dict[str, float] = field(default_factory=dict)  # points that only the teacher gives
    scale: float | None = None  # the final mark of a student who has all the points

    def max_points(self, case: str) -> float:
        """What a case is worth. The last pattern that names it counts, and 1 if none does."""
        for pattern, points in reversed(self.points.items()):
            if matches(pattern, case):
                return points
        return 1


@dataclass(frozen=True)
class Marker:
    """Marks one student. `hand_in_fingerprint` is slow, and is called only when it is needed."""

    scheme: MarkingScheme
    needs: Needs
    ignore_status: bool
    marks: dict[str, Mark] = field(default_factory=dict)
    hand_in_fingerprint: Callable[[], str] = lambda: ""
    # --update changes a grade before the cases that need it are looked at.
    revise: Callable[[Evidence, Grade], Grade] = lambda _evidence, grade: grade

    def mark(self, all_evidence: list[Evidence]) -> list[Grade]:
        """A grade for each piece of evidence, in the same order."""
        all_evidence = _without_unsafe_error_cases(all_evidence)
        habits = Habits(all_evidence)
        grades = {evidence.case: self.grade(evidence, habits) for evidence in all_evidence}
        marks = {key: mark for key, mark in self.marks.items() if key not in self.scheme.items}
        grades = apply_marks(grades, marks)
        untried = {evidence.case for evidence in all_evidence if evidence.obstacle}
        for name, needed in self.needs.items():
            if name in grades and name not in untried:
                grades[name] = _with_needs(grades[name], [grades[other] for other in needed])
        return [grades[evidence.case] for evidence in all_evidence]

    def grade(self, evidence: Evidence, habits: Habits) -> Grade:
        """The grade of one case by itself, before the teacher's marks and any X.needs."""
        try:
            grade = grade_case(evidence, habits, ignore_status=self.ignore_status)
            grade = self.revise(evidence, grade)
        except Exception as error:  # a bug of ours must cost no other case, and no report
            grade = Grade(evidence.case, Verdict.NOT_GRADED, causes=(cause_of(error),))
        if grade.verdict.is_failure:
            has_fault = any(stage.exit.fault for stage in evidence.stages)
            fingerprint = self.hand_in_fingerprint() if evidence.obstacle or has_fault else ""
            grade = replace(grade, evidence_id=evidence_id(grade, fingerprint))
        return replace(grade, max_points=self.scheme.max_points(evidence.case))

    def mark_items(self) -> list[Grade]:
        """A grade for each item. It has no mark until the teacher gives one."""
        return [self._grade_item(name, points) for name, points in self.scheme.items.items()]

    def _grade_item(self, name: str, points: float) -> Grade:
        grade = Grade(name, Verdict.NOT_GRADED, points, (cause(Reason.FOR_THE_TEACHER_TO_MARK),))
        grade = replace(grade, evidence_id=evidence_id(grade, self.hand_in_fingerprint()))
        mark = self.marks.get(name)
        if mark is None:
            return grade
        if mark.evidence_id not in ("", grade.evidence_id):
            return replace(grade, causes=(cause(Reason.HAND_IN_HAS_CHANGED),))
        return replace(with_mark(grade, mark), causes=(), verdict_replaced=None)


def _without_unsafe_error_cases(all_evidence: list[Evidence]) -> list[Evidence]:
    """After an interruption, half a habit could give a student's error cases a wrong mark."""
    interrupted = cause(Reason.INTERRUPTED)
    left_out = (evidence for evidence in all_evidence if evidence.obstacle == interrupted)
    if not any(evidence.expectation.is_valid for evidence in left_out):
        return all_evidence

    def depends_on_habit(evidence: Evidence) -> bool:
        is_students = any(not stage.stage.is_ours for stage in evidence.stages)
        return is_students and not evidence.expectation.is_valid

    return [
        Evidence(evidence.case, obstacle=interrupted) if depends_on_habit(evidence) else evidence
        for evidence in all_evidence
    ]


def _with_needs(grade: Grade, needed: list[Grade]) -> Grade:
    """A case earns nothing unless the cases that it needs have passed."""
    if grade.verdict not in (Verdict.PASSED, Verdict.NOT_GRADED):
        return grade
    unmet = [other for other in needed if not _has_full_points(other)]
    if failed := [other for other in unmet if other.verdict.is_mark]:
        verdict, why = Verdict.NEEDED_CASE_FAILED, cause(Reason.NEEDED_CASE_FAILED, failed[0].case)
    elif unmet and grade.verdict is Verdict.PASSED:
        verdict, why = Verdict.NOT_GRADED, cause(Reason.NEEDED_CASE_HAS_NO_MARK, unmet[0].case)
    else:
        return grade
    return Grade(grade.case, verdict, grade.max_points, (why,), evidence_id=grade.evidence_id)


def _has_full_points(grade: Grade) -> bool:
    if grade.verdict is Verdict.BY_HAND:
        return grade.points == grade.max_points
    return grade.verdict in (Verdict.PASSED, Verdict.UPDATED)
