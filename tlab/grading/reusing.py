"""Decides which kept results can be used again, and keeps the new ones."""

import shutil
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from tlab.grading.cases.case import Case
from tlab.grading.causes import Reason
from tlab.grading.evidence.gathering import Extras
from tlab.grading.evidence.records import Evidence
from tlab.grading.examining import Batch, CaseOrder, Examination
from tlab.grading.execution.records import Limit
from tlab.grading.execution.sandbox import Sandbox
from tlab.grading.results import keys
from tlab.grading.results.packing import pack, unpack
from tlab.grading.results.store import ResultsStore, Row
from tlab.grading.students import Student

if TYPE_CHECKING:
    from tlab.grading.handins.handin import HandIn


class Reuser:
    """`run_again` has the students of whom nothing is reused.

    With `reuses_all`, even a time limit or a fault is reused for the others. That is for a run that
    is about only some of the students, such as an appeal.
    """

    def __init__(
        self,
        store: ResultsStore,
        fingerprint_of: Callable[["HandIn"], str],
        allowed: Sandbox | None,
        extras: Extras,
        run_again: set[str | None],
        *,
        reuses_all: bool,
    ) -> None:
        self._store = store
        self._fingerprint_of = fingerprint_of
        self._allowed = allowed
        self._extras = extras
        self._run_again = run_again
        self._reuses_all = reuses_all
        self._submission_keys: dict[str | None, str] = {}
        self._case_keys: dict[str, str] = {}
        self._evidence_key = lru_cache(maxsize=64)(keys.key_of)

    def order_for(self, student: Student, case: Case) -> CaseOrder:
        """An order to examine a case, with what can be reused for it."""
        order = CaseOrder(case, self._attempt_key(student, case))
        if student.name in self._run_again:
            return order
        row = self._store.row(student.name or "", case.name)
        if row is None or row.attempt_key != order.attempt_key:
            return order
        if not (row.is_repeatable or self._reuses_all):
            return order
        evidence = unpack(row.evidence, Evidence)
        if evidence and _lacked_what_is_installed_now(evidence):
            return order
        if evidence and row.evidence_key == self._key_of_evidence(student):
            return replace(order, kept_evidence=evidence)
        return replace(order, kept_attempt=row.attempt)

    def has_run(self, student: Student, case: Case) -> bool:
        """Whether a run of this case is kept, and will be used."""
        order = self.order_for(student, case)
        return bool(order.kept_evidence or order.kept_attempt)

    def keep(self, batch: Batch, examination: Examination) -> Examination:
        """Save a new result, and return it without the bulk that only the file needs."""
        student, evidence = batch.student, examination.evidence
        if examination.packed_attempt and (packed := pack(evidence)):
            row = Row(
                examination.order.attempt_key,
                self._key_of_evidence(student),
                _is_repeatable(evidence),
                packed,
                examination.packed_attempt,
            )
            self._store.save(student.name or "", evidence.case, row)
        return replace(examination, packed_attempt=None)

    def _attempt_key(self, student: Student, case: Case) -> str:
        if student.name not in self._submission_keys:
            hand_in, recipe = student.hand_in, student.settings.recipe
            fingerprint = self._fingerprint_of(hand_in) if recipe.command else ""
            key = keys.submission_key(hand_in, fingerprint, recipe, self._allowed)
            self._submission_keys[student.name] = key
        if case.name not in self._case_keys:
            self._case_keys[case.name] = keys.case_key(case)
        return self._submission_keys[student.name] + self._case_keys[case.name]

    def _key_of_evidence(self, student: Student) -> str:
        return self._evidence_key(student.settings.comparison, self._extras)


def _lacked_what_is_installed_now(evidence: Evidence) -> bool:
    """Whether a run asked for a program that was missing then, and is there now."""
    for stage in evidence.stages:
        fault = stage.suspected_fault
        if fault and fault.reason is Reason.PROGRAM_MISSING and shutil.which(fault.details[0]):
            return True
    return False


def _is_repeatable(evidence: Evidence) -> bool:
    """Whether a run would end in the same way again. Time and the computer's faults may change."""
    if evidence.obstacle:
        return False
    return not any(stage.exit.fault or stage.exit.limit is Limit.TIME for stage in evidence.stages)
