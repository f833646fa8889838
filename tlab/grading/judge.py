"""The one judge of errors: a function that names each stage's ending, and a table of verdicts."""

from enum import Enum, Flag, auto

from tlab.grading.expectations import REJECTED, RUN_TIME_ERROR
from tlab.grading.habits import Habit, Habits, without_file_names
from tlab.grading.runs import Run, Stage, Trial


class Ending(Flag):
    ACCEPTED = auto()
    WARNED = auto()  # a message, but also code and the usual status
    DIAGNOSED = auto()
    UNCLEAR = auto()  # a message on standard output, and the usual status
    SILENT = auto()  # no message, though it left no code or ended with an unusual status
    CRASHED = auto()
    CRASHED_LATE = auto()  # after a message
    OVER_A_LIMIT = auto()
    NOT_RUN = auto()


class Ruling(Enum):
    PASS = auto()
    FAIL = auto()
    NO_MARK = auto()


E = Ending
ANY, TOOK_IT = ~E(0), E.ACCEPTED | E.WARNED
PASS, FAIL, NO_MARK = Ruling
LATE_CRASH = "it gave a message, and then crashed"
MAY_BE_A_RESULT = "what it printed may be a message or a result, and its status is the usual one"
CODE_TOO = "it gave a message, and wrote code all the same"
NOTHING_SAID = "nothing was said about the error"
WRONG_STAGE = "the error came in the wrong stage"


def ending(run: Run | None, habit: Habit, trial: Trial) -> Ending:
    if run is None:
        return E.NOT_RUN
    if run.limit:
        return E.OVER_A_LIMIT
    if run.stage.is_ours:
        return E.DIAGNOSED if run.status == 1 else E.CRASHED if run.status else E.ACCEPTED
    complaints, printed = habit.messages(run.errors, trial), habit.messages(run.output, trial)
    has_message = bool(complaints or printed)
    is_usual = run.status in habit.statuses
    if run.stage is Stage.COMPILER and is_usual and habit.finds_code_in(run):
        return E.WARNED if has_message else E.ACCEPTED
    if run.crash and not habit.has(run.crash, trial):
        return E.CRASHED_LATE if has_message else E.CRASHED
    if run.stage is Stage.COMPILER:
        return E.DIAGNOSED if has_message else E.SILENT
    if not has_message:
        return E.ACCEPTED if is_usual else E.SILENT
    return E.UNCLEAR if is_usual and not (complaints or _is_foretold(trial)) else E.DIAGNOSED


# What the case expects, the endings of the two stages, and the ruling. The first row to fit counts.
TABLE = [
    (REJECTED,       E.DIAGNOSED,    ANY,            PASS,    ""),
    (REJECTED,       E.CRASHED_LATE, ANY,            NO_MARK, LATE_CRASH),
    (REJECTED,       E.WARNED,       ANY,            FAIL,    CODE_TOO),
    (REJECTED,       E.ACCEPTED,     E.DIAGNOSED,    FAIL,    WRONG_STAGE),
    (REJECTED,       E.ACCEPTED,     ANY,            FAIL,    NOTHING_SAID),
    (RUN_TIME_ERROR, TOOK_IT,        E.DIAGNOSED,    PASS,    ""),
    (RUN_TIME_ERROR, TOOK_IT,        E.UNCLEAR,      NO_MARK, MAY_BE_A_RESULT),
    (RUN_TIME_ERROR, TOOK_IT,        E.CRASHED_LATE, NO_MARK, LATE_CRASH),
    (RUN_TIME_ERROR, TOOK_IT,        E.CRASHED,      FAIL,    "it crashed"),
    (RUN_TIME_ERROR, TOOK_IT,        E.OVER_A_LIMIT, FAIL,    "it reached a limit"),
    (RUN_TIME_ERROR, TOOK_IT,        ANY,            FAIL,    NOTHING_SAID),
    (RUN_TIME_ERROR, E.DIAGNOSED,    ANY,            FAIL,    WRONG_STAGE),
    (None,           E.OVER_A_LIMIT, ANY,            FAIL,    "it reached a limit"),
    (None,           E.SILENT,       ANY,            FAIL,    NOTHING_SAID),
    (None,           ANY,            ANY,            FAIL,    "it crashed"),
]  # fmt: skip


def look_up(expects: str, first: Ending, second: Ending) -> tuple[Ruling, str]:
    return next(
        (ruling, reason)
        for error, firsts, seconds, ruling, reason in TABLE
        if error in (expects, None) and first in firsts and second in seconds
    )


def rule(trial: Trial, habits: Habits, *, ignore_status: bool) -> tuple[Ruling, str]:
    """The ruling on any case, and its reason where the runs do not speak for themselves."""
    expected = trial.expected
    ruling, reason = on_ending(trial, habits, ignore_status=ignore_status)
    if ruling is FAIL:
        return ruling, reason
    if not expected.is_valid and any(habits.get(r.stage, Habit()) is None for r in _judged(trial)):
        return FAIL, "the command does its job on no valid source, so its errors show nothing"
    if lacking := _lacking(trial, habits):
        return FAIL, "\n".join(f"the messages lack: {line}" for line in lacking)
    return (FAIL, "") if trial.diff else (ruling, reason)


def on_ending(trial: Trial, habits: Habits, *, ignore_status: bool) -> tuple[Ruling, str]:
    """The ruling before the output and the words of the messages are looked at."""
    if trial.expected.error:
        return _on_error(trial, habits)
    return _on_status(trial, ignore_status=ignore_status)


def _on_error(trial: Trial, habits: Habits) -> tuple[Ruling, str]:
    expects = trial.expected.error
    first, second = (
        ending(run, habit_of(run, habits), trial) for run in (trial.first, trial.second)
    )
    if trial.first is None:  # with one command, a rejection is an error with no output before it
        expects, first = RUN_TIME_ERROR, E.ACCEPTED
    elif trial.second and trial.second.stage in (Stage.OUR_ASSEMBLER, Stage.OUR_LOADER):
        second = E.NOT_RUN  # a compiler that writes bad code has found no error
    ruling, reason = look_up(expects, first, second)
    if ruling is PASS and expects == RUN_TIME_ERROR and trial.went_on:
        return FAIL, "it printed further results"
    has_proof = trial.expected.has_output or trial.expected.error_lines
    if ruling is PASS and not (habits or has_proof or _judged(trial)[-1].status):
        return FAIL, "with no valid case to show its habits, a status of 0 shows no error"
    return ruling, reason


def _on_status(trial: Trial, *, ignore_status: bool) -> tuple[Ruling, str]:
    expected, last = trial.expected, trial.runs[-1]
    if any(run.status is None or not run.has_started for run in trial.runs):
        return FAIL, ""
    if expected.is_valid:
        failed = (run for run in trial.runs if run.status)
        is_excused = all(ignore_status and not run.stage.is_ours for run in failed)
        return (PASS if trial.second and is_excused else FAIL), ""
    ended = next((run for run in trial.runs if run.status), last)
    if ended.status != expected.status:
        return FAIL, f"the exit status is {ended.status}, not {expected.status}"
    is_compilers = trial.runs[0].stage is Stage.COMPILER and ended.stage not in (
        Stage.OUR_VM,
        Stage.VM,
    )
    if is_compilers and not (expected.has_output or expected.error_lines):
        return (
            FAIL,
            f"a broken compiler also ends with status {ended.status}; X.exit can say {REJECTED}",
        )
    return PASS, ""


def habit_of(run: Run | None, habits: Habits) -> Habit:
    return (run and habits.get(run.stage)) or Habit()


def _judged(trial: Trial) -> list[Run]:
    """The stages that the case is about."""
    return trial.runs[:1] if trial.expected.error == REJECTED else trial.runs


def _is_foretold(trial: Trial) -> bool:
    """The case says what the message is, so a line that matches it is no result."""
    return bool(trial.expected.error_lines) or trial.expected.output_holds_message


def _lacking(trial: Trial, habits: Habits) -> list[str]:
    if not trial.expected.error_lines:
        return []
    said = []
    for run in _judged(trial):
        if run.stage.is_ours:
            said.append(run.errors)
        else:  # what a valid case makes a command say is habit by definition
            habit = Habit() if trial.expected.is_valid else habit_of(run, habits)
            said += habit.messages(f"{run.errors}\n{run.output}", trial)
    text = without_file_names("\n".join(said), trial)
    return [x for x in trial.expected.error_lines if without_file_names(x, trial) not in text]
