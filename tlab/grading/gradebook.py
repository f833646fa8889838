"""Keeps a run's grades for the reports. They wait in a file, so that memory stays flat."""

import json
import tempfile
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from tlab.grading.grades import Grade, Verdict


class Gradebook:
    def __init__(self) -> None:
        self.counts: Counter[Verdict] = Counter()
        self.interrupted = False
        self.class_cases: dict[str, None] = {}  # the columns of the table, if there are students
        self._spool = tempfile.TemporaryFile("w+", encoding="ascii")  # noqa: SIM115

    def add(self, grade: Grade) -> None:
        self.counts[grade.verdict] += 1
        if grade.student is not None:
            self.class_cases[grade.case] = None
        self._spool.write(json.dumps(vars(grade)) + "\n")

    def close(self) -> None:
        self._spool.close()

    def __iter__(self) -> Iterator[Grade]:
        self._spool.seek(0)
        for line in self._spool:
            fields = json.loads(line)
            yield Grade(**fields | {"verdict": Verdict(fields["verdict"])})

    def by_student(self) -> Iterator[tuple[str, list[Verdict | None], int]]:
        """Each student's name, verdicts in the order of `class_cases`, and number passed."""
        for student, grades in groupby(self, lambda grade: grade.student):
            verdicts = {grade.case: grade.verdict for grade in grades}
            row = [verdicts.get(case) for case in self.class_cases]
            yield student or "", row, row.count(Verdict.PASSED)

    @property
    def failed(self) -> int:
        return sum(count for verdict, count in self.counts.items() if verdict.is_failure)

    def summary(self) -> str:
        parts = [f"{self.counts[Verdict.PASSED]} passed", f"{self.failed} failed"]
        parts += (
            f"{self.counts[v]} {v}" for v in (Verdict.UNCHECKED, Verdict.UPDATED) if self.counts[v]
        )
        return ", ".join(parts) + " (interrupted)" * self.interrupted
