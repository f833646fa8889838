"""Explains one grade in a few lines: its causes first, and then what each stage did.

nothing was said about the error
the compiler ended with status 1
the case expects: rejected
"""

import re

from tlab.grading.execution.records import Limit, Stage
from tlab.grading.marking.grades import Grade, StageSummary, Verdict
from tlab.grading.reports.wording import sentence
from tvm.base.encoding import printable, shorten
from tvm.base.errors import counted
from tvm.base.files import readable

STAGE_NAMES = {
    Stage.BUILD: "the build",
    Stage.COMPILER: "the compiler",
    Stage.VM: "the VM",
    Stage.COMMAND: "the command",
}
_UNITS = {Limit.TIME: "s", Limit.MEMORY: "MiB"}
_LINES_QUOTED = 12
_FIRST_LINES, _LAST_LINES = 18, 6  # of a whole explanation
_WIDTH = 300
_HELP_ON_AN_OPTION = re.compile(r"\s*help: .*(?<!\w)--[a-z]")
_WORD_ERROR = re.compile(r"(?i)(?<![\w/=-])error\b(?![./])")  # and not in a path or a flag


def explain(grade: Grade, *, for_student: bool = False) -> str:
    """Why a case has its grade. The first line is the cause. A plain pass needs no words."""
    lines = [_points_by_hand(grade)] if grade.verdict is Verdict.BY_HAND else []
    lines += (sentence(cause, for_student=for_student) for cause in grade.causes)
    for stage in grade.stages:
        lines += _what_it_did(stage, for_student)
        lines += (sentence(note, for_student=for_student) for note in stage.notes)
    if grade.expected_error:
        lines.append(f"the case expects: {grade.expected_error}")
    return presentable("\n".join(line.strip("\n") for line in lines if line.strip()))


def _points_by_hand(grade: Grade) -> str:
    text = f"{grade.points:g} of {counted(grade.max_points, 'point')}, set by hand"
    return f"{text} in place of: {grade.verdict_replaced}" if grade.verdict_replaced else text


def _what_it_did(stage: StageSummary, for_student: bool) -> list[str]:
    if stage.stage.is_ours:
        return [x for x in stage.lines if not (for_student and _HELP_ON_AN_OPTION.match(x))]
    if stage.stage is Stage.BUILD:
        return [_headline(stage), *_first_errors(list(stage.lines))]
    lines = [_headline(stage), *both_ends(list(stage.lines))]
    if stage.crash and stage.crash not in lines:
        lines.append(stage.crash)
    return lines


def _headline(stage: StageSummary) -> str:
    """How a student's command ended, if that is worth a word."""
    name, exit = STAGE_NAMES[stage.stage], stage.exit
    if exit.limit:
        size = f" of {exit.limit_size:g} {_UNITS[exit.limit]}" if exit.limit_size else ""
        return f"{name} was stopped at the {exit.limit} limit{size}"
    if exit.status is None:
        return f"{name} did not start"
    if exit.status == 0:
        return f"{name} said:" if stage.lines or stage.crash else ""
    if stage.left_code:
        name += " left code, but"
    if exit.status < 0:
        return f"{name} was killed by signal {-exit.status}"
    return f"{name} ended with status {exit.status}"


def _first_errors(log: list[str]) -> list[str]:
    """The part of a build's log at its first error. The later ones mostly follow from that."""
    # A script's traceback must not look like a crash of the grader.
    lines = [line for line in log if line != "Traceback (most recent call last):"]
    first = next((n for n, line in enumerate(lines) if _WORD_ERROR.search(line)), len(lines))
    start = max(0, min(first - 1, len(lines) - _LINES_QUOTED))
    shown = lines[start : start + _LINES_QUOTED]
    return [*shown, "..."] if len(lines) > start + _LINES_QUOTED else shown


def both_ends(
    lines: list[str], first: int = _LINES_QUOTED // 2, last: int = _LINES_QUOTED // 2
) -> list[str]:
    """The first and the last of many lines, with `...` between them."""
    if len(lines) <= first + last + 1:
        return lines
    return [*lines[:first], "...", *lines[-last:]]


def presentable(text: str) -> str:
    """A text that is short enough to read, and has nothing that a terminal would obey."""
    lines = both_ends(readable(text).strip("\n").split("\n"), _FIRST_LINES, _LAST_LINES)
    return safe_lines("\n".join(lines))


def safe_lines(text: str) -> str:
    """A text with no very long line, and nothing that a terminal would obey."""
    lines = readable(text).split("\n")
    return "\n".join(printable(shorten(line.expandtabs(4), _WIDTH)) for line in lines)
