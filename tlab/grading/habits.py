"""What a student's command says when all is well, and so what it says only when it is not."""

import re
from dataclasses import dataclass, field
from pathlib import PurePath

from tlab.grading.runs import Run, Stage, Trial

_VARYING = re.compile(
    r"(?<![^\s'\"])[^\s'\"/\\]*+[/\\][^\s'\"]+|(?:0x|@)[0-9a-f]+|[-+]?\d+(?:[.,]\d+)?"
)
_A_LETTER = re.compile(r"[^\W\d_]")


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
        lines = filter(_A_LETTER.search, stream.split("\n"))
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
    runs = [(run, trial) for trial in valid for run in trial.runs if run.stage is stage]
    # Only the surest are learnt from: an error message and half a program must not become habit.
    best = max((_sureness(run, trial) for run, trial in runs), default=0)
    if not best:
        return None
    habit = Habit(statuses=set(), is_learnt=True)
    for run, trial in runs:
        if _sureness(run, trial) == best:
            habit.statuses.add(run.status)
            habit.code_suffixes.add(PurePath(run.code).suffix)
            for line in {*run.output.split("\n"), *run.errors.split("\n"), run.crash}:
                habit.lines.update(_shapes(line, trial))
    return habit


def _sureness(run: Run, trial: Trial) -> int:
    """How sure it is that the stage did its job: 0 if it did not."""
    second = trial.second
    if second is None or run.limit or not run.has_started:
        return 0
    has_run = second.has_started and second.stage not in (Stage.OUR_ASSEMBLER, Stage.OUR_LOADER)
    if has_run and trial.expected.is_checked and not (trial.diff or second.limit):
        return 4 if trial.expected.has_output else 3
    if run.stage is Stage.COMPILER and run.code:
        return 1 if run.status else 2
    return 1 if run.status == 0 and not trial.expected.is_checked else 0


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
