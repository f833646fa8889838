"""Names a failure, and tells what happened in it."""

import re
from dataclasses import replace

from tlab.grading.expectations import REJECTED
from tlab.grading.grades import Verdict
from tlab.grading.habits import Habit, Habits
from tlab.grading.judge import habit_of
from tlab.grading.runs import Run, Stage, Trial
from tvm.base.encoding import printable, shorten
from tvm.base.files import readable

NOT_STARTED = "did not start"
_LINES_QUOTED = 12
_FIRST_LINES, _LAST_LINES = 18, 6  # of a whole account; the help comes last
_LIMITS = {
    "time": Verdict.TIME_LIMIT,
    "steps": Verdict.STEP_LIMIT,
    "memory": Verdict.MEMORY_LIMIT,
    "output": Verdict.OUTPUT_LIMIT,
}
_FAILURES = {
    Stage.BUILD: Verdict.BUILD_FAILED,
    Stage.COMPILER: Verdict.COMPILER_FAILED,
    Stage.OUR_ASSEMBLER: Verdict.REJECTED,
    Stage.OUR_LOADER: Verdict.INVALID_BYTECODE,
}


def failure(trial: Trial, *, is_ending_wrong: bool, ignore_status: bool) -> Verdict:
    """It is named after the first stage that did not end well."""
    for run in trial.runs if is_ending_wrong else ():
        if run.limit:
            return _LIMITS[run.limit]
        is_excused = ignore_status and run.has_started and not run.stage.is_ours
        if (run.status != 0 and not is_excused) or (run is trial.first and not trial.second):
            return _FAILURES.get(run.stage, Verdict.RUNTIME_ERROR)
    return Verdict.WRONG_OUTPUT


def account(trial: Trial, habits: Habits, reason: str, *, ignore_status: bool) -> str:
    lines = [reason]
    for run in trial.runs:
        if ignore_status and run.status and not run.stage.is_ours:
            run = replace(run, status=0)
        is_beside_the_point = trial.expected.error == REJECTED and run.stage != trial.runs[0].stage
        if not (is_beside_the_point and run.status == 0):
            lines += _told(run, habit_of(run, habits), trial)
        if run.status:
            break  # what the next stage made of its leavings tells nothing more
    if trial.expected.error:
        lines.append(f"the case expects: {trial.expected.error}")
    return presentable("\n".join(line.strip("\n") for line in lines if line.strip()))


def _told(run: Run, habit: Habit, trial: Trial) -> list[str]:
    if run.stage.is_ours:
        return [run.errors if run.status or trial.expected.error_lines else "", *run.notes]
    lines = (line for line in f"{run.output}\n{run.errors}".split("\n") if line.strip())
    said = _ends([line for line in lines if not habit.has(line, trial)], _LINES_QUOTED // 2)
    crash = "" if run.crash in said else run.crash
    return [_headline(run, has_spoken=bool(said)), *said, crash, *run.notes]


def account_of_build(run: Run) -> str:
    lines = [_headline(run, has_spoken=False), *_first_errors(f"{run.output}\n{run.errors}")]
    return presentable("\n".join(filter(None, [*lines, run.crash, *run.notes])))


def _headline(run: Run, *, has_spoken: bool) -> str:
    if run.limit:
        return f"{run.stage} was stopped at {run.limit_in_words}"
    if not run.has_started:
        return f"{run.stage} {NOT_STARTED}"
    if not run.status:
        return f"{run.stage} said:" if has_spoken else ""
    how = (
        f"was killed by signal {-run.status}"
        if run.status < 0
        else f"ended with status {run.status}"
    )
    return f"{run.stage} left code, but {how}" if run.code else f"{run.stage} {how}"


def _first_errors(log: str) -> list[str]:
    """A build's later errors mostly follow from its first."""
    log = log.replace("Traceback (most recent call last):", "")  # lest it be taken for ours
    lines = [line for line in log.split("\n") if line.strip()]
    errors = (
        n for n, line in enumerate(lines) if re.search(r"(?i)(?<![\w/=-])error\b(?![./])", line)
    )
    start = max(0, min(next(errors, len(lines)) - 1, len(lines) - _LINES_QUOTED))
    shown = lines[start : start + _LINES_QUOTED]
    return [*shown, "..."] if len(lines) > start + _LINES_QUOTED else shown


def _ends(lines: list[str], first: int, last: int = _LINES_QUOTED // 2) -> list[str]:
    return [*lines[:first], "...", *lines[-last:]] if len(lines) > first + last + 1 else lines


def presentable(text: str) -> str:
    lines = _ends(readable(text).strip("\n").split("\n"), _FIRST_LINES, _LAST_LINES)
    return "\n".join(printable(shorten(line.expandtabs(4), 300)) for line in lines)
