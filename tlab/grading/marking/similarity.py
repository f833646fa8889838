"""Tells which failures are alike, so that they can be shown, and decided, together."""

import re
from collections.abc import Hashable
from pathlib import PurePosixPath

from tlab.grading.causes import Reason
from tlab.grading.marking.grades import Grade, StageSummary, Verdict

# For these, the details are only the name of another case, or a part of X.err.
_REASONS_WITHOUT_DETAILS = (
    Reason.NEEDED_CASE_FAILED,
    Reason.NEEDED_CASE_HAS_NO_MARK,
    Reason.MESSAGES_LACK,
)


def kind_of_failure(grade: Grade) -> Hashable:
    """A value that is equal for two failures that probably have one cause."""
    if grade.suggestions:
        return grade.verdict, grade.suggestions[0]
    causes = tuple(
        own.reason if own.reason in _REASONS_WITHOUT_DETAILS else own for own in grade.causes
    )
    stem = stem_of_case(grade.case)
    if grade.verdict is Verdict.WRONG_OUTPUT and not grade.causes:
        return grade.verdict, grade.diff, grade.comment
    # In an error case the cause says it all, and each source has a message of its own.
    stages = tuple(_kind_of_ending(stage, stem, with_words=not causes) for stage in grade.stages)
    return grade.verdict, causes, stages, grade.points_by_hand, grade.comment


def symptom_of(grade: Grade) -> Hashable:
    """A value that is equal for two failures that look the same, whatever their sources.

    It joins more failures than `kind_of_failure` does. One bug in a compiler gives a different
    wrong output for every source, and its author needs only one of them to start on. A teacher who
    decides on marks needs them apart.
    """
    has_own_program = any(not stage.stage.is_ours for stage in grade.stages)
    if grade.suggestions or grade.causes or not has_own_program:
        return kind_of_failure(grade)
    last_stage = grade.stages[-1]  # what an earlier stage said is mostly about the source
    if grade.verdict is Verdict.WRONG_OUTPUT:
        stops_short = any(note.reason is Reason.OUTPUT_STOPS_SHORT for note in last_stage.notes)
        return grade.verdict, stops_short
    stem = stem_of_case(grade.case)
    return grade.verdict, _kind_of_ending(last_stage, stem, with_words=last_stage.crash is None)


def _kind_of_ending(stage: StageSummary, stem: str, *, with_words: bool) -> Hashable:
    first_line = stage.lines[0] if stage.lines and with_words else ""
    crash = None if stage.crash is None else general_form(stage.crash, stem)
    return stage.stage, stage.exit, crash, general_form(first_line, stem)


def stem_of_case(case: str) -> str:
    """The stem of a case's source: `sum` for `loops/sum.pas [2]`."""
    return PurePosixPath(case.partition(" [")[0]).stem


def general_form(line: str, stem: str) -> str:
    """A line without its numbers, its quoted names and the source's name."""
    return re.sub(rf"""{re.escape(stem)}\.\w+|\d+|'[^']*'|"[^"]*\"""", "#", line[:300])
