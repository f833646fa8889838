"""What a student's command says when all is well, and so what it says only when it is not."""

import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import PurePath

from tlab.grading.runs import Run, Stage, Trial

_PATH = r"(?<![^\s'\"])[^\s'\"/\\]*+[/\\][^\s'\"]+"
_NUMBER = (
    r"(?:0x|@)[0-9a-f]+|(?!0 (?:\w+ )?[Ee]rr)[-+]?\d+(?:[.,]\d+)?"  # but "0 errors" is no error
)
_VARYING = re.compile(f"{_PATH}|{_NUMBER}")
_A_LETTER = re.compile(r"[^\W\d_]")
_NOTHING = ("None", "null", "undefined")  # what printing a failed parse's result gives


@dataclass
class Habit:
    """With no valid case to learn from, a command is expected to be silent and end with 0."""

    statuses: set[int | None] = field(default_factory=lambda: {0})
    lines: set[str] = field(default_factory=set)  # their shapes
    code_suffixes: set[str] = field(default_factory=set)
    is_learnt: bool = False

    def has(self, line: str, trial: Trial) -> bool:
        return not self.lines.isdisjoint(_shapes(line, trial))

    def messages(self, stream: str, trial: Trial) -> list[str]:
        lines = (x for x in stream.split("\n") if _A_LETTER.search(x) and x.strip() not in _NOTHING)
        return [line for line in lines if not (self.lines and self.has(line, trial))]

    def finds_code_in(self, run: Run) -> bool:
        """A log is not code, though it may be the only file that a rejection leaves."""
        if run.may_be_litter and self.is_learnt:
            return PurePath(run.code).suffix in self.code_suffixes
        return bool(run.code)


Habits = dict[Stage, Habit | None]  # None for a stage that did its job on no valid case


def learn(trials: list[Trial]) -> Habits:
    """From all of one student's trials."""
    valid = [trial for trial in trials if trial.expected.is_valid and not trial.obstacle]
    stages = (Stage.COMPILER, Stage.VM, Stage.COMMAND)
    return {stage: _habit(stage, valid) for stage in stages} if valid else {}


def _habit(stage: Stage, valid: list[Trial]) -> Habit | None:
    is_output_known = any(trial.expected.has_output for trial in valid)
    runs = [
        (_sureness(run, trial, is_output_known), run, trial)
        for trial in valid
        for run in trial.runs
        if run.stage is stage
    ]
    # Only the surest are learnt from: an error message and half a program must not become habit.
    best = max((sureness for sureness, _, _ in runs), default=0)
    if not best:
        return None
    surest = [(run, trial) for sureness, run, trial in runs if sureness == best]
    statuses = Counter(run.status for run, _ in surest)
    usual = max(statuses, key=lambda status: (statuses[status], status == 0))
    habit = Habit(set(statuses), is_learnt=True)
    for run, trial in surest:
        habit.code_suffixes.add(PurePath(run.code).suffix)
        if run.status == usual:  # else it may have met an error after its last result
            for line in {*run.output.split("\n"), *run.errors.split("\n"), run.crash}:
                habit.lines.update(_shapes(line, trial))
    return habit


def _sureness(run: Run, trial: Trial, is_output_known: bool) -> int:
    """How sure it is that the stage did its job: 0 if it did not."""
    second, expected = trial.second, trial.expected
    if second is None or run.limit or not run.has_started:
        return 0
    has_run = second.has_started and second.stage not in (Stage.OUR_ASSEMBLER, Stage.OUR_LOADER)
    is_right = has_run and not (trial.diff or second.limit)
    if is_right and expected.has_output:
        return 3
    if run.stage is Stage.COMPILER and run.code:
        return 1 if run.status else 2
    # Printing nothing is easy, so it counts only where nothing better was asked for.
    return 1 if is_right and run.status == 0 and not is_output_known else 0


def _shapes(line: str, trial: Trial) -> set[str]:
    """The line without what differs from case to case. A stem may also be an ordinary word."""
    if line.strip() in trial.source_lines:
        return {"a line of the source"}
    stem = re.escape(trial.expected.case.source.stem)
    line = without_file_names(line, trial)
    versions = line, re.sub(rf"(?<!\w){stem}(?!\w)", "#", line)
    return {" ".join(_VARYING.sub("#", version).split()) for version in versions}


def without_file_names(line: str, trial: Trial) -> str:
    """Those of the source, and of the files that are named after it."""
    stem = re.escape(trial.expected.case.source.stem)
    return re.sub(rf"(?<!\w){stem}\.[A-Za-z]\w*", "#", line)
