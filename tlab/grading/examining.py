"""A worker's part of the grading: it runs cases, and gathers the evidence on each."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from tlab.grading.cases.case import Case
from tlab.grading.cases.expectations import read_case
from tlab.grading.causes import Cause, cause_of
from tlab.grading.evidence.gathering import Extras, Gatherer
from tlab.grading.evidence.records import Evidence
from tlab.grading.execution.attempts import CaseRunner
from tlab.grading.execution.launcher import Announce
from tlab.grading.execution.records import Attempt
from tlab.grading.execution.sandbox import Sandbox
from tlab.grading.execution.workspace import Host, Workspace
from tlab.grading.results.packing import pack, unpack
from tlab.grading.students import Student


@dataclass(frozen=True)
class CaseOrder:
    """One case to examine, with whatever the results file already has on it."""

    case: Case
    attempt_key: str = ""  # empty if results are not being kept
    kept_attempt: bytes | None = None
    kept_evidence: Evidence | None = None


@dataclass(frozen=True)
class Batch:
    """Some of one student's cases, for one worker."""

    student: Student
    orders: tuple[CaseOrder, ...]


@dataclass(frozen=True)
class Examination:
    """What came of one order."""

    order: CaseOrder
    evidence: Evidence
    is_reused: bool = False  # nothing was run for it
    packed_attempt: bytes | None = None  # if there is something new to keep


@dataclass(frozen=True)
class ExaminerFactory:
    """Makes the examiner of each worker. It is sent to the workers, so it holds only settings."""

    sandbox: Sandbox | None
    extras: Extras

    def __call__(
        self, scratch: Path, announce: Announce
    ) -> Callable[[Batch], Iterator[Examination]]:
        return _Examiner(Host(scratch, announce, self.sandbox), self.extras).examine


class _Examiner:
    def __init__(self, host: Host, extras: Extras) -> None:
        self._host = host
        self._extras = extras
        self._workspace: Workspace | None = (
            None  # kept, in case the next batch is the same student's
        )

    def examine(self, batch: Batch) -> Iterator[Examination]:
        workspace, settings = self._workspace_of(batch.student), batch.student.settings
        runner = CaseRunner(workspace, settings.recipe)
        gatherer = Gatherer(settings.recipe, settings.comparison, workspace.own_code, self._extras)
        for order in batch.orders:
            try:
                examination = _examine(order, runner, gatherer)
            except Exception as error:  # even a bug of ours costs only this case
                examination = Examination(
                    order, Evidence(order.case.name, obstacle=cause_of(error))
                )
            yield replace(examination, order=CaseOrder(order.case, order.attempt_key))

    def _workspace_of(self, student: Student) -> Workspace:
        if self._workspace and self._workspace.hand_in != student.hand_in:
            self._workspace.close()
            self._workspace = None
        self._workspace = self._workspace or Workspace(student.hand_in, self._host)
        return self._workspace


def _examine(order: CaseOrder, runner: CaseRunner, gatherer: Gatherer) -> Examination:
    if order.kept_evidence:
        return Examination(order, order.kept_evidence, is_reused=True)
    contents = read_case(order.case)
    if order.kept_attempt and (attempt := unpack(order.kept_attempt, Attempt)):
        return Examination(order, gatherer.gather(contents, attempt), True, order.kept_attempt)
    attempt = runner.attempt(contents)
    packed = pack(attempt) if order.attempt_key else None
    return Examination(order, gatherer.gather(contents, attempt), False, packed)


def recover_batch(batch: Batch, done: int, why: Cause) -> tuple[Examination | None, Batch | None]:
    """When a worker is lost, the case that it was on has no mark, and the others are run again."""
    if done >= len(batch.orders):
        return None, None
    lost, *rest = batch.orders[done:]
    stand_in = Examination(lost, Evidence(lost.case.name, obstacle=why))
    return stand_in, Batch(batch.student, tuple(rest)) if rest else None
