"""A worker's part of setup: it gives the finding for one student at a time."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from tlab.grading.causes import Cause, Reason, cause_of
from tlab.grading.execution.launcher import Announce
from tlab.grading.execution.sandbox import Sandbox
from tlab.grading.execution.workspace import Host
from tlab.grading.marking.grades import Verdict
from tlab.grading.students import Student
from tlab.grading.trying import Tryout
from tlab.setup.checks import checks_on
from tlab.setup.findings import Check, Doubt, Finding, Found, Kept, Problem, Setback
from tlab.setup.search import Search, Task
from tlab.setup.trials import TrialRunner

# After a resubmission, these mean that the files have moved.
_REASONS_TO_SEARCH_AGAIN = (Reason.ENTRY_POINT_MISSING, Reason.NO_SUCH_FOLDER, Reason.CANNOT_START)


@dataclass(frozen=True)
class Job:
    """One student. If the class's file has settled their command, it is only tested."""

    student: Student
    is_settled: bool


@dataclass(frozen=True)
class Investigator:
    """It is sent to the workers, so it holds only settings."""

    task: Task
    sandbox: Sandbox | None

    def __call__(self, scratch: Path, announce: Announce) -> Callable[[Job], Iterator[Finding]]:
        host = Host(scratch, announce, self.sandbox)
        return lambda job: iter([self._finding(job, host)])

    def _finding(self, job: Job, host: Host) -> Finding:
        if not job.is_settled:
            return self._search(job.student, host)
        cause = self._why_it_does_not_start(job.student, host)
        if cause is None:
            return Kept()
        finding = self._search(job.student, host)
        if isinstance(finding, Setback):
            return Kept((Check(Doubt.NO_LONGER_STARTS, cause=cause, setback=finding),))
        return finding

    def _why_it_does_not_start(self, student: Student, host: Host) -> Cause | None:
        settings, probes = student.settings, self.task.probes
        case = probes.originals[probes.valid[0].source]
        with closing(Tryout(student.hand_in, host)) as tryout:
            (tried,) = tryout.try_recipe(settings.recipe, settings.comparison, [case])
        return next((x for x in tried.grade.causes if x.reason in _REASONS_TO_SEARCH_AGAIN), None)

    def _search(self, student: Student, host: Host) -> Found | Setback:
        if student.hand_in.problem:
            return Setback(Problem.BLOCKED, student.hand_in.problem)
        try:
            with closing(Tryout(student.hand_in, host)) as tryout:
                return self._search_in(tryout, student)
        except Exception as error:  # even a bug of ours costs only this student
            return Setback(Problem.BLOCKED, cause_of(error))

    def _search_in(self, tryout: Tryout, student: Student) -> Found | Setback:
        settings = student.settings
        winner = Search(TrialRunner(tryout, settings), self.task).result()
        if isinstance(winner, Setback):
            return winner
        recipe = winner.guess.recipe(settings.recipe)
        all_tried = tryout.try_recipe(recipe, settings.comparison, self.task.probes.all_cases)
        passed = sum(tried.grade.verdict is Verdict.PASSED for tried in all_tried)
        checks = (*winner.checks, *checks_on(recipe, all_tried))
        return Found(winner.guess.program.file, recipe, passed, len(all_tried), checks)


def recover(job: Job, results_so_far: int, why: Cause) -> tuple[Finding | None, None]:
    """The finding for a student whose worker was lost."""
    if results_so_far:
        return None, None
    return Kept() if job.is_settled else Setback(Problem.BLOCKED, why), None
