"""Decides a case's verdict, from what happened and what should have."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from tlab.grading import comparing
from tlab.grading.expectations import Expectation
from tlab.grading.grades import REJECTED, Attempt, Grade, Verdict
from tlab.grading.plan import Comparison
from tvm.base.encoding import decode
from tvm.base.errors import Status


@dataclass
class Mark:
    verdict: Verdict
    message: str = ""
    diff: str = ""
    is_bare_error: bool = False  # these two are explained in Grade
    command_works: bool | None = None

    def weigh(self, attempt: Attempt, *, is_valid: bool, has_proof: bool) -> None:
        has_failed = attempt.is_students and attempt.verdict is not Verdict.PASSED
        self.is_bare_error = has_failed and self.verdict is Verdict.PASSED and not has_proof
        if is_valid and (attempt.status is not None or attempt.never_ran):
            self.command_works = not has_failed

    def add(self, remark: str) -> None:
        self.message = "\n".join(filter(None, [self.message.rstrip("\n"), remark]))


def against_files(attempt: Attempt, expected: Expectation, how: Comparison) -> Mark:
    has_expectation, has_ended_so = expected.case.has_expectation, expected.is_ended_by(attempt)
    # What a compiler prints as it rejects a source is its own affair, unless an X.out says.
    is_compared = has_expectation and (expected.word != REJECTED or ".out" in expected.case.files)
    diff, remark = compare(expected.output, attempt.output, how) if is_compared else ("", "")
    said = attempt.warnings + attempt.message
    if attempt.is_students:  # neither our words count, nor the code that a traceback quotes
        said = re.sub(r'(?m)^  File ".*\n(    .*\n)*', "", attempt.warnings) + attempt.output
    notes = [f"the messages lack: {line}" for line in expected.error_lines if line not in said]
    if not has_ended_so and attempt.status != Status.DONE:
        mark = Mark(attempt.verdict, attempt.message, "" if attempt.never_ran else diff)
        mark.add(f"the case expects: {expected.word}" * bool(expected.word))
    elif not has_expectation:
        return Mark(Verdict.UNCHECKED)
    elif has_ended_so and attempt.doubt and not (expected.text or expected.error_lines):
        mark = Mark(attempt.verdict, attempt.message)
        mark.add(f"help: {attempt.doubt}; an X.err can say what message to expect")
    elif has_ended_so and not (diff or notes):
        return Mark(Verdict.PASSED, remark)
    else:
        if not has_ended_so:
            notes.append(f"the exit status is 0, not {expected.word or expected.status}")
        mark = Mark(Verdict.WRONG_OUTPUT, "\n".join([*notes, attempt.message]), diff)
        mark.add(remark * bool(diff))
    mark.add(attempt.remark)
    return mark


def against_ours(theirs: Attempt, ours: Attempt, how: Comparison) -> Mark:
    """`ours` ended by itself, within the limits."""
    diff, remark = compare(ours.output.encode(), theirs.output, how)
    if theirs.status is None or theirs.never_ran or (theirs.status and not ours.status):
        return Mark(theirs.verdict, theirs.message, diff)
    if ours.status and not (theirs.status or theirs.output.strip() or theirs.warnings.strip()):
        what = "reject the source" if ours.never_ran else "stop with an error"
        message = f"the command printed nothing and ended with status 0, where our tools {what}"
        return Mark(Verdict.WRONG_OUTPUT, f"{message}\n{ours.message}", diff)
    return Mark(Verdict.WRONG_OUTPUT if diff else Verdict.PASSED, remark, diff)


def compare(expected: bytes, actual: str, how: Comparison) -> tuple[str, str]:
    """The diff, and a remark on the way of comparing."""
    if actual.encode() == expected:  # output with a real CR in it matches only as it was recorded
        return "", ""
    text = decode(expected)
    diff = comparing.difference(text, actual, how)
    return diff, comparing.remark(text, actual, how, is_same=not diff)


def without_bare_errors(grades: Iterator[Grade]) -> Iterator[Grade]:
    """One student's grades. A command that fails on every source has found no error."""
    held: list[Grade] = []
    is_broken = False
    for grade in grades:
        if grade.command_works:
            yield from chain(held, [grade], grades)
            return
        is_broken |= grade.command_works is False
        if held or grade.is_bare_error:
            held.append(grade)
        else:
            yield grade
    for grade in held:
        if is_broken and grade.is_bare_error:
            grade.verdict = Verdict.WRONG_OUTPUT
            grade.message = "the command fails on every valid source too, so this shows nothing"
        yield grade
