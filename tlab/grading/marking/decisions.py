"""Applies the marks that the teacher has set in the class's file.

A mark that `tlab review` wrote is tied to the evidence that the teacher saw: it carries a short
hash of what the program did. If a resubmission changes that, the mark no longer applies.
"""

import hashlib
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

from tlab.grading.cases.case import matches
from tlab.grading.causes import Reason, cause
from tlab.grading.marking.grades import Grade, Verdict

# These differ between two runs of one program.
_CHANGING_TEXT = re.compile(
    r"(?:0x|@)[0-9a-f]{6,}"  # an address in memory
    r"|\d{4}-\d\d-\d\d|\d\d:\d\d:\d\d(?:[.,]\d+)?"  # a date, or a time of day
    r"|(?<![\d.,])\d+(?:[.,]\d+)? ?(?:ms|s|seconds|segundos)\b"  # the time that it took
)


@dataclass(frozen=True)
class Mark:
    """The points that the teacher gives for each of some cases, or for an item."""

    points: float | None  # None stands for all that the case is worth
    comment: str = ""
    evidence_id: str = ""  # without one, it applies whatever the program does


@dataclass(frozen=True)
class Decisions:
    """All that the teacher has decided about one student."""

    marks: dict[str, Mark] = field(default_factory=dict)  # by a case's name, a pattern or an item
    penalty: float = 0
    penalty_comment: str = ""
    comment: str = ""


def cases_named(key: str, case_names: list[str]) -> list[str]:
    """The cases that a key of `marks` names. The whole name of a case means only that case."""
    if key in case_names:
        return [key]
    return [name for name in case_names if matches(key, name)]


def evidence_id(grade: Grade, hand_in_fingerprint: str) -> str:
    """A short hash of what the grader saw. If nothing was run, that is the hand-in itself."""
    facts: list[object] = [grade.verdict.value, grade.diff, hand_in_fingerprint]
    facts += [(own.reason.value, own.details) for own in grade.causes]
    facts += [(stage.exit.status, stage.lines, stage.crash) for stage in grade.stages]
    return _short_hash(_CHANGING_TEXT.sub("", ascii(facts)))


def joint_evidence_id(ids: list[str]) -> str:
    """The hash for a mark that covers these cases."""
    return ids[0] if len(ids) == 1 else _short_hash(" ".join(sorted(ids)))


def _short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:10]


def apply_marks(grades: dict[str, Grade], marks: dict[str, Mark]) -> dict[str, Grade]:
    """The grades with the teacher's marks in them. Of several marks on a case, the last counts."""
    current: dict[str, Mark] = {}
    outdated: dict[str, list[Mark]] = defaultdict(list)
    for key, mark in marks.items():
        names = cases_named(key, list(grades))
        seen = joint_evidence_id([grades[name].evidence_id for name in names])
        for name in names:
            if mark.evidence_id in ("", seen):
                current[name] = mark
            else:
                outdated[name].append(mark)
    decided = dict(grades)
    for name, grade in grades.items():
        if name in current:
            decided[name] = with_mark(grade, current[name])
        elif name in outdated:
            decided[name] = _with_outdated_mark(grade, outdated[name][-1])
    return decided


def with_mark(grade: Grade, mark: Mark) -> Grade:
    """A grade whose points the teacher has set."""
    decided = replace(grade, comment=mark.comment, is_decided=True, suggestions=(), advice=())
    is_zero_confirmed = mark.evidence_id and mark.points == 0 and grade.verdict.is_mark
    if is_zero_confirmed and grade.verdict.is_failure:
        return decided
    points = grade.max_points if mark.points is None else mark.points
    return replace(
        decided, verdict=Verdict.BY_HAND, verdict_replaced=grade.verdict, points_by_hand=points
    )


def _with_outdated_mark(grade: Grade, mark: Mark) -> Grade:
    """Points that the teacher once gave are never taken away in silence."""
    is_failure = grade.verdict.is_failure and grade.verdict.is_mark
    if not is_failure or mark.points == 0:
        return grade
    causes = cause(Reason.EVIDENCE_HAS_CHANGED), *grade.causes
    return replace(grade, verdict=Verdict.NOT_GRADED, causes=causes)
