"""Finds the questions for the teacher. Cases that have like evidence are one question."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum, auto
from itertools import groupby

from tlab.grading.causes import ABSENCES, Reason, Suggestion
from tlab.grading.grading import Graded
from tlab.grading.marking.grades import Grade, Verdict
from tlab.grading.marking.similarity import general_form, kind_of_failure, stem_of_case


class Topic(IntEnum):
    """What a question is about. They are asked in this order."""

    NO_MARK = auto()
    OPTION_WOULD_HELP = auto()
    NO_VALID_CASE_PASSES = auto()
    WAITS_FOR_ANOTHER_CASE = auto()  # deciding that other case mostly settles this one
    ITEM = auto()


@dataclass(frozen=True)
class Question:
    """Some grades that one answer decides."""

    topic: Topic
    grades: tuple[Graded, ...]
    valid_runs: dict[str | None, Graded]  # for each student, a valid case to compare with

    @property
    def subjects(self) -> set[tuple[str | None, str]]:
        """The student and the case of each grade."""
        return {(graded.student.name, graded.grade.case) for graded in self.grades}

    @property
    def suggestion(self) -> Suggestion:
        """The options under which all its cases would pass, if there are such."""
        suggestions = {_suggestion_for(graded.grade) for graded in self.grades}
        return suggestions.pop() if len(suggestions) == 1 else ()

    def by_student(self) -> Iterator[list[Graded]]:
        """The grades of each of its students."""
        return (list(own) for _, own in groupby(self.grades, lambda graded: graded.student.name))

    def split(self) -> list["Question"]:
        """A question for each student. If there is only one student, a question for each case."""
        parts = list(self.by_student())
        if len(parts) == 1:
            parts = [[graded] for graded in self.grades]
        return [Question(self.topic, tuple(part), self.valid_runs) for part in parts]


def find_questions(all_graded: Iterable[Graded]) -> list[Question]:
    """The questions about a class. Its grades must come student by student."""
    groups: dict[tuple[Topic, Hashable], list[Graded]] = defaultdict(list)
    valid_runs = {}
    for name, grades in groupby(all_graded, lambda graded: graded.student.name):
        own = list(grades)
        valid = [
            x for x in own if x.evidence and x.evidence.stages and x.evidence.expectation.is_valid
        ]
        if valid:
            valid_runs[name] = max(valid, key=lambda graded: graded.grade.verdict is Verdict.PASSED)
        for (topic, kind), group in _groups_of_one_student(own, valid).items():
            groups[topic, (kind, _likeness(topic, group))] += group
    questions = [Question(topic, tuple(group), valid_runs) for (topic, _), group in groups.items()]
    return sorted(questions, key=lambda question: question.topic)


def _groups_of_one_student(
    own: list[Graded], valid: list[Graded]
) -> dict[tuple[Topic, Hashable], list[Graded]]:
    is_hopeless = bool(valid) and not any(x.grade.points or x.grade.suggestions for x in valid)
    is_absent = _reason(own[0].grade) in ABSENCES
    groups: dict[tuple[Topic, Hashable], list[Graded]] = defaultdict(list)
    for graded in own:
        grade = graded.grade
        if grade.is_decided or not grade.verdict.is_failure or not grade.max_points:
            continue
        if is_absent:
            groups[Topic.NO_MARK, Reason.NOT_HANDED_IN].append(graded)
        elif graded.evidence is None:
            groups[Topic.ITEM, grade.case].append(graded)
        elif _reason(grade) is Reason.NEEDED_CASE_HAS_NO_MARK:
            groups[Topic.WAITS_FOR_ANOTHER_CASE, None].append(graded)
        elif grade.verdict is Verdict.NOT_GRADED:
            groups[Topic.NO_MARK, _kind_of_doubt(grade)].append(graded)
        elif grade.suggestions:
            groups[Topic.OPTION_WOULD_HELP, _suggestion_for(grade)].append(graded)
        elif is_hopeless:
            groups[Topic.NO_VALID_CASE_PASSES, None].append(graded)
    return groups


def is_risky(suggestion: Suggestion) -> bool:
    """Whether these options could also pass a wrong program."""
    return any(option.name == "ignore_extra_lines" for option in suggestion)


def _reason(grade: Grade) -> Reason | None:
    return grade.causes[0].reason if grade.causes else None


def _suggestion_for(grade: Grade) -> Suggestion:
    return grade.suggestions[0] if grade.suggestions else ()


def _kind_of_doubt(grade: Grade) -> Hashable:
    """One program mostly has one way to report an error, though each source gets its own words."""
    endings = tuple(
        (stage.stage, stage.exit.status, (stage.crash or "").partition(":")[0])
        for stage in grade.stages
    )
    return grade.causes[0], _suggestion_for(grade), endings


def _likeness(topic: Topic, group: list[Graded]) -> Hashable:
    """A value that is equal for the groups of two students only if one answer will do for both."""
    if is_risky(_suggestion_for(group[0].grade)):  # the teacher must see each one's extra lines
        return group[0].student.name
    if topic is Topic.OPTION_WOULD_HELP or topic is Topic.WAITS_FOR_ANOTHER_CASE:
        return None
    if topic is Topic.ITEM or _reason(group[0].grade) is Reason.SKIPPED:
        return group[0].student.name
    if topic is Topic.NO_VALID_CASE_PASSES:
        return frozenset(kind_of_failure(graded.grade) for graded in group)
    return frozenset(
        general_form(_own_words(line, stage.crash), stem_of_case(graded.grade.case))
        for graded in group
        for stage in graded.grade.stages
        for line in stage.lines
    )


def _own_words(line: str, crash: str | None) -> str:
    """Each student prints a crash that was caught after a heading of their own.

    That is left out.
    """
    return line.rpartition(": ")[2] if line == crash else line
