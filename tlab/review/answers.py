"""Understands the teacher's answer, and writes it to the class's file."""

import re
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from tlab.class_file import ClassFileEditor, TablePath
from tlab.grading.grading import Graded
from tlab.grading.marking.decisions import Mark, joint_evidence_id
from tlab.grading.reports.wording import key_of
from tlab.review.questions import Question


class Action(Enum):
    """The answers that give no points, by what the teacher types."""

    TAKE_OPTION = "o"
    SPLIT = "s"
    LATER = ""
    QUIT = "q"


@dataclass(frozen=True)
class BadAnswer:
    """A line that is no answer to this question."""

    why: str


def understand(line: str, question: Question) -> Mark | Action | BadAnswer:
    """What a line means. After `p`, `f` or a number, the rest is a comment for the student."""
    word, _, comment = line.strip().partition(" ")
    word, comment = word.lower(), comment.strip()
    if word in ("p", "f"):
        return Mark(None if word == "p" else 0, comment)
    if re.fullmatch(r"[0-9]{1,9}(?:[.,][0-9]{1,9})?|[.,][0-9]{1,9}", word):
        points = float(word.replace(",", "."))
        most = min(graded.grade.max_points for graded in question.grades)
        if points > most:
            return BadAnswer(f"That is more than the {most:g} that can be given here.")
        return Mark(int(points) if points.is_integer() else points, comment)
    if comment or word not in [action.value for action in Action]:
        return BadAnswer("Please type one of the answers below.")
    if Action(word) is Action.TAKE_OPTION and not question.suggestion:
        return BadAnswer("No option would help here.")
    return Action(word)


def write_options(class_file: Path, question: Question) -> None:
    """Give the suggested options to each student of a question."""
    editor = ClassFileEditor(class_file)
    for own in question.by_student():
        for option in question.suggestion:
            editor.set(_table_of(own[0], editor), key_of(option), option.value)
    editor.save()


def write_mark(class_file: Path, question: Question, mark: Mark, case_count: int) -> None:
    """Give a mark to each case of a question, and tie it to the evidence that was shown."""
    editor = ClassFileEditor(class_file)
    for own in question.by_student():
        table = *_table_of(own[0], editor), "marks"
        cases = [graded.grade for graded in own if graded.case]
        by_key = {graded.grade.case: [graded.grade] for graded in own}
        if len(cases) == case_count > 1:  # one line will do for all of a student's cases
            by_key = {"*": cases} | {x.grade.case: [x.grade] for x in own if not x.case}
        for key, grades in by_key.items():
            value = {
                "points": "all" if mark.points is None else mark.points,
                "comment": mark.comment,
                "evidence": joint_evidence_id([grade.evidence_id for grade in grades]),
            }
            editor.set(table, key, {name: part for name, part in value.items() if part != ""})
    editor.save()


def _table_of(graded: Graded, editor: ClassFileEditor) -> TablePath:
    return editor.student(graded.student.table_name or graded.student.name or "")
