"""Turns one student's trials into grades, once the habits that they show are known."""

from collections.abc import Iterable, Iterator

from tlab.grading import accounts, judge
from tlab.grading.expectations import REJECTED, record
from tlab.grading.grades import Grade, Verdict
from tlab.grading.habits import Habits, learn
from tlab.grading.needs import Needs
from tlab.grading.plan import Plan, names
from tlab.grading.runs import Stage, Trial
from tlab.grading.students.roster import Student
from tvm.base.errors import CommandError, Status, counted


def mark_all(
    trials: Iterable[Trial], student: Student, plan: Plan, needs: Needs, cases: int
) -> Iterator[tuple[Trial, Grade]]:
    """`cases` is how many trials there are, unless the run was interrupted."""
    if not (student.recipe.command or needs):  # no grade waits for another, so memory stays flat
        yield from ((trial, _grade(trial, {}, student, plan)) for trial in trials)
        return
    trials = list(trials)
    habits = learn(trials)
    if len(trials) < cases and student.recipe.command:  # half a habit could give a wrong mark
        trials = [trial for trial in trials if trial.expected.is_valid]
    grades = {trial.expected.case.name: _grade(trial, habits, student, plan) for trial in trials}
    untried = {trial.expected.case.name for trial in trials if trial.obstacle}
    for name, needed in needs.items():
        if not all(other in grades for other in needed):
            grades.pop(name, None)
        elif name in grades and name not in untried:
            _hold_to(grades[name], [grades[other] for other in needed])
    given: set[str] = set()
    for trial in trials:
        if (grade := grades.get(trial.expected.case.name)) is None:
            continue
        grade.advice = [line for line in grade.advice if line not in given]
        given.update(grade.advice)
        yield trial, grade


def _grade(trial: Trial, habits: Habits, student: Student, plan: Plan) -> Grade:
    name = trial.expected.case.name
    grade = Grade(name, trial.student, Verdict.PASSED, seconds=trial.seconds)
    grade.max_points = plan.max_points(name)
    if trial.obstacle:
        grade.verdict, grade.account = trial.obstacle[0], accounts.presentable(trial.obstacle[1])
        grade.diff = trial.diff
    else:
        _judge(grade, trial, habits, ignore_status=student.recipe.comparison.ignore_status)
        if plan.update and grade.verdict not in (Verdict.PASSED, Verdict.NOT_GRADED):
            _update(grade, trial)
    grade.is_hidden = any(names(pattern, name) for pattern in plan.hidden)
    if grade.verdict.is_failure:
        grade.exhibit = trial.exhibit
    if name in student.marks:
        points = f"{student.marks[name]:g} of {counted(grade.max_points, 'point')}"
        grade.account = (
            f"{points}, set by hand in place of: {grade.verdict}\n{grade.account}".strip()
        )
        grade.verdict, grade.points_by_hand, grade.advice = Verdict.BY_HAND, student.marks[name], []
    return grade


def _judge(grade: Grade, trial: Trial, habits: Habits, *, ignore_status: bool) -> None:
    grade.steps = trial.runs[-1].steps
    if trial.runs[0].stage is Stage.BUILD:
        grade.verdict = accounts.failure(trial, is_ending_wrong=True, ignore_status=False)
        grade.account = accounts.account_of_build(trial.runs[0])
        grade.advice = trial.runs[0].advice
        return
    ruling, reason = judge.rule(trial, habits, ignore_status=ignore_status)
    if ruling is judge.PASS:
        grade.verdict = Verdict.PASSED if trial.expected.is_checked else Verdict.UNCHECKED
        grade.account = trial.remark
        return
    is_excused = ignore_status and trial.expected.is_valid
    grade.account = accounts.account(trial, habits, reason, ignore_status=is_excused)
    grade.diff = trial.diff if trial.runs[-1].has_started else ""
    if ruling is judge.NO_MARK:
        grade.verdict = Verdict.NOT_GRADED
        return
    is_ending_wrong = judge.on_ending(trial, habits, ignore_status=ignore_status)[0] is judge.FAIL
    grade.verdict = accounts.failure(
        trial, is_ending_wrong=is_ending_wrong, ignore_status=is_excused
    )
    if trial.expected.error != REJECTED:
        grade.advice = [accounts.presentable(line) for run in trial.runs for line in run.advice]
    if judge.rule(trial, habits, ignore_status=True)[0] is judge.PASS:
        grade.advice = ["it would pass with --ignore-status"]


def _update(grade: Grade, trial: Trial) -> None:
    """Record what the last stage did, unless that may be only a broken tool's doing."""
    expected, first, last = trial.expected, trial.runs[0], trial.runs[-1]
    if first.stage is Stage.COMPILER and (
        first.status or last.stage not in (Stage.OUR_VM, Stage.VM)
    ):
        return
    is_broken = (
        first.stage is Stage.BUILD or not last.has_started or (last.crash and expected.error)
    )
    if is_broken or last.status not in (Status.DONE, Status.WRONG_PROGRAM):
        return
    is_rejection = last.stage is Stage.OUR_ASSEMBLER
    is_that_error = last.stage is Stage.COMMAND or is_rejection == (expected.error == REJECTED)
    is_exit_right = (
        last.status and is_that_error if expected.error else last.status == expected.status
    )
    try:
        record(expected.case, trial.output, None if is_exit_right else last.status)
    except (CommandError, OSError) as error:
        grade.verdict, grade.account = Verdict.NOT_GRADED, accounts.presentable(str(error))
        return
    if all(line in last.errors for line in expected.error_lines):
        grade.verdict, grade.diff, grade.advice = Verdict.UPDATED, "", []
        grade.account = accounts.presentable(last.errors) if last.status else ""


def _hold_to(grade: Grade, needed: list[Grade]) -> None:
    """A case earns nothing unless those that it needs have passed."""
    if grade.verdict not in (Verdict.PASSED, Verdict.NOT_GRADED):
        return
    unmet = [other for other in needed if not _is_met(other)]
    if failed := [other for other in unmet if other.verdict.is_mark]:
        grade.verdict = Verdict.WRONG_OUTPUT
        grade.account = accounts.presentable(f"it needs {failed[0].case}, which did not pass")
    elif unmet and grade.verdict is Verdict.PASSED:
        grade.verdict = Verdict.NOT_GRADED
        grade.account = accounts.presentable(f"it needs {unmet[0].case}, which has no mark")


def _is_met(grade: Grade) -> bool:
    is_full = grade.verdict is Verdict.BY_HAND and grade.points == grade.max_points
    return is_full or grade.verdict in (Verdict.PASSED, Verdict.UPDATED)
