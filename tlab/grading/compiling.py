"""Compiles one source with the user's own compiler, for `tlab run` and `tlab debug`.

It does what grading does before it runs a case's code, and with the same parts: a worker process
copies the project, builds it, starts the compiler and finds its code. So the same options give the
same code, and the project's own files stay as they are.
"""

import signal
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from tlab.grading.cases.expectations import CaseContents
from tlab.grading.causes import Cause
from tlab.grading.course import complete_sandbox
from tlab.grading.execution.attempts import CaseRunner
from tlab.grading.execution.launcher import Announce
from tlab.grading.execution.records import Attempt
from tlab.grading.execution.sandbox import Sandbox
from tlab.grading.execution.workspace import Host, Workspace
from tlab.grading.plan import Plan
from tlab.grading.scheduling import patience_with
from tlab.grading.students import Student, enrol
from tlab.grading.workers.pool import Pool, Task, Work
from tlab.grading.workers.signals import stop_requests
from tvm.base.errors import CommandError
from tvm.cli.terminal import print_warning


def compile_case(plan: Plan, contents: CaseContents) -> Attempt:
    """The first stage of an attempt at a case. The plan must have a compiler, and no class."""
    with stop_requests() as stop, enrol(plan.students, plan.own_paths, print_warning) as enrolment:
        (student,) = enrolment.students
        sandbox = complete_sandbox(plan, [student], [], print_warning)
        work: Work[CaseContents, Attempt] = Work(_Compiler(student, sandbox), _recover)
        task = Task[CaseContents, Attempt](contents, patience_with(student))
        attempts = [attempt for _, attempt in Pool(work, 1, stop).results(iter([task]))]
    if stop.has_come:
        signal.raise_signal(signal.SIGINT)  # the compiler has ended, so the caller may now stop
        raise CommandError("the compiler was interrupted")
    return attempts[0]


@dataclass(frozen=True)
class _Compiler:
    """It is sent to the worker, so it holds only settings."""

    student: Student
    sandbox: Sandbox | None

    def __call__(
        self, scratch: Path, announce: Announce
    ) -> Callable[[CaseContents], Iterator[Attempt]]:
        host = Host(scratch, announce, self.sandbox)
        return lambda contents: iter([self._attempt(contents, host)])

    def _attempt(self, contents: CaseContents, host: Host) -> Attempt:
        with closing(Workspace(self.student.hand_in, host)) as workspace:
            return CaseRunner(workspace, self.student.settings.recipe).compile_only(contents)


def _recover(_job: CaseContents, results_so_far: int, why: Cause) -> tuple[Attempt | None, None]:
    """The result, if the worker was lost."""
    return None if results_so_far else Attempt(obstacle=why), None
