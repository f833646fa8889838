"""Puts a question into words: whom it is about, the source, and what the program did."""

from collections.abc import Iterator
from textwrap import indent

from tlab.grading.evidence.attachments import numbered
from tlab.grading.evidence.records import StageEvidence
from tlab.grading.grading import Graded
from tlab.grading.marking.grades import Verdict
from tlab.grading.reports.explanations import STAGE_NAMES, both_ends, explain, presentable
from tlab.grading.reports.wording import as_flags, sentence, some_of
from tlab.review.questions import Question, Topic, is_risky
from tvm.base.encoding import decode, printable, shorten
from tvm.base.errors import CommandError, counted
from tvm.base.files import read_file
from tvm.base.limits import MAX_BYTECODE_BYTES

_STUDENTS_SHOWN = 40
_OTHER_CASES_SHOWN = 12
_SOURCE_LINES = 15, 10  # from its start, and from its end


def show(question: Question, number: int, remaining: int) -> str:
    """The whole question, without the prompt."""
    lines = [f"Question {number} ({remaining} more after it): {_title(question)}"]
    lines += (f"  {line}" for line in _students(question))
    example = _example(question)
    if example.case and example.evidence and example.evidence.stages:
        lines += _section(f"The source, {example.grade.case}:", _source(example))
    if example.evidence and (example.evidence.stages or "\n" in explain(example.grade)):
        grade = example.grade
        title = f"What the program of {example.student.name} did ({grade.verdict}):"
        advice = (f"help: {sentence(own)}" for own in grade.advice)
        lines += _section(title, "\n".join(filter(None, [explain(grade), grade.diff, *advice])))
    valid = question.valid_runs.get(example.student.name)
    if valid and valid.evidence and example.evidence and not example.evidence.expectation.is_valid:
        title = f"What it does on a valid case, {valid.grade.case} ({valid.grade.verdict}):"
        lines += _section(title, "\n".join(filter(None, map(_conduct, valid.evidence.stages))))
    lines += _section(
        "What was said in the other cases:", "\n".join(_other_messages(question, example))
    )
    return "\n" + "\n".join(map(printable, "\n".join(lines).split("\n"))) + "\n\n"


def prompt(question: Question) -> str:
    """The answers that the teacher can give."""
    most = min(graded.grade.max_points for graded in question.grades)
    each = " each" if len(question.grades) > 1 else ""
    choices = ["p pass", "f fail", f"points (0 to {most:g}{each})"]
    if question.suggestion:
        choices.insert(0, "o take the option")
    if len(question.grades) > 1:
        choices.append("s ask separately")
    return ", ".join([*choices, "Enter later", "q quit"]) + " > "


def _title(question: Question) -> str:
    grade = question.grades[0].grade
    if question.topic is Topic.ITEM:
        return f"the mark for {grade.case}"
    if question.topic is Topic.NO_VALID_CASE_PASSES:
        return "no valid case passes; is that the student's fault?"
    option = f"it would pass with {as_flags(question.suggestion)}" if question.suggestion else ""
    if is_risky(question.suggestion):
        option += ", which can also pass a wrong program"
    if question.topic is Topic.OPTION_WOULD_HELP:
        return option
    cause = sentence(grade.causes[0]).partition("\n")[0]
    return f"{cause}; {option}" if option else cause


def _students(question: Question) -> list[str]:
    lines = []
    for own in question.by_student():
        cases = [graded.grade.case for graded in own]
        count = f"{counted(len(cases), 'case')}: " if len(cases) > 3 else ""
        lines.append(f"{own[0].student.name}: {count}{some_of(cases, 2)}")
    return both_ends(lines, _STUDENTS_SHOWN, 1)


def _example(question: Question) -> Graded:
    """The grade to show in full. A case that was run says more than one that needs another."""
    return min(question.grades, key=lambda x: x.grade.verdict is Verdict.NEEDED_CASE_FAILED)


def _section(title: str, text: str) -> list[str]:
    return ["", title, indent(text, "    ")] if text else []


def _source(graded: Graded) -> str:
    assert graded.case
    try:
        text = decode(read_file(str(graded.case.source), MAX_BYTECODE_BYTES))
    except CommandError as error:
        return error.message
    return "\n".join(both_ends(numbered(text).split("\n"), *_SOURCE_LINES))


def _conduct(stage: StageEvidence) -> str:
    """What one of the student's commands said, besides its code and its results."""
    if stage.stage.is_ours:
        return ""
    lines = both_ends([*stage.output_lines, *stage.error_lines], 3, 3)
    ending = (
        "was stopped" if stage.exit.status is None else f"ended with status {stage.exit.status}"
    )
    heading = f"{STAGE_NAMES[stage.stage]} {ending}, and said{':' if lines else ' nothing'}"
    return presentable("\n".join([heading, *lines, stage.crash or ""]))


def _other_messages(question: Question, example: Graded) -> Iterator[str]:
    """A line for each different message. The teacher must see whether one answer fits them all."""
    if question.topic is not Topic.NO_MARK:
        return
    first_case_by_words = {_words(example): example}
    for graded in question.grades:
        first_case_by_words.setdefault(_words(graded), graded)
    others = [(words, x) for words, x in first_case_by_words.items() if x is not example and words]
    for words, graded in others[:_OTHER_CASES_SHOWN]:
        yield f"{graded.grade.case}: {words}"
    if len(others) > _OTHER_CASES_SHOWN:
        yield f"and {len(others) - _OTHER_CASES_SHOWN} more; answer s to see each one"


def _words(graded: Graded) -> str:
    lines = [line.strip() for stage in graded.grade.stages for line in stage.lines]
    return shorten(" / ".join(both_ends(lines, 1, 1)), 150)
