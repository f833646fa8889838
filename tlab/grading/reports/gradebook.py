"""Keeps a run's grades for the reports. They wait in a file, so that memory stays flat."""

import json
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from math import fsum

from tlab.grading.accounts import NOT_STARTED
from tlab.grading.grades import Exhibit, Grade, Verdict


def total(points: Iterable[float]) -> float:
    """Rounded, so that 0.1 and 0.2 make 0.3; and whole if it can be, so that 3 is not 3.0."""
    value = round(fsum(points), 9)
    return int(value) if value.is_integer() else value


@dataclass
class Sheet:
    """One student's grades."""

    student: str
    grades: dict[str, Grade]  # by case

    @property
    def passed(self) -> int:
        return sum(grade.verdict is Verdict.PASSED for grade in self.grades.values())

    @property
    def points(self) -> float:
        return total(grade.points for grade in self.grades.values())

    @property
    def max_points(self) -> float:
        return total(grade.max_points for grade in self.grades.values())

    @property
    def undecided_points(self) -> float:
        return total(grade.undecided_points for grade in self.grades.values())


class Gradebook:
    def __init__(self, *, is_weighted: bool) -> None:
        self.is_weighted = is_weighted  # else every case is worth 1, and the points are the passes
        self.counts: Counter[Verdict] = Counter()
        self.interrupted = False
        self.class_cases: dict[str, None] = {}  # the columns of the table, if there are students
        self._spool = tempfile.TemporaryFile("w+", encoding="ascii")  # noqa: SIM115

    def add(self, grade: Grade) -> None:
        self.counts[grade.verdict] += 1
        if grade.student is not None:
            self.class_cases[grade.case] = None
        self._spool.write(json.dumps(vars(grade), default=vars) + "\n")

    def close(self) -> None:
        self._spool.close()

    def __iter__(self) -> Iterator[Grade]:
        self._spool.seek(0)
        for line in self._spool:
            fields = json.loads(line)
            fields["exhibit"] = fields["exhibit"] and Exhibit(**fields["exhibit"])
            yield Grade(**fields | {"verdict": Verdict(fields["verdict"])})

    def sheets(self) -> Iterator[Sheet]:
        for student, grades in groupby(self, lambda grade: grade.student):
            yield Sheet(student or "", {grade.case: grade for grade in grades})

    def row(self, sheet: Sheet) -> list[Grade | None]:
        """In the order of `class_cases`. An interruption leaves gaps."""
        return [sheet.grades.get(case) for case in self.class_cases]

    @property
    def failed(self) -> int:
        return sum(count for verdict, count in self.counts.items() if verdict.is_failure)

    def score(self) -> tuple[float, float]:
        return total(grade.points for grade in self), total(grade.max_points for grade in self)

    @property
    def undecided_points(self) -> float:
        return total(grade.undecided_points for grade in self)

    def summary(self) -> str:
        failed = self.failed - self.counts[Verdict.NOT_GRADED]
        parts = [f"{self.counts[Verdict.PASSED]} passed", f"{failed} failed"]
        others = Verdict.NOT_GRADED, Verdict.BY_HAND, Verdict.UNCHECKED, Verdict.UPDATED
        parts += (f"{self.counts[verdict]} {verdict}" for verdict in others if self.counts[verdict])
        if self.is_weighted and not self.class_cases:
            parts.append("{} of {} points".format(*self.score()) + undecided(self.undecided_points))
        return ", ".join(parts) + (" (interrupted)" if self.interrupted else "")

    def to_decide(self) -> Iterator[str]:
        """What is not graded: a line for each cause, and under it one for each student."""
        causes: dict[str, dict[str | None, list[str]]] = {}
        for grade in self if self.counts[Verdict.NOT_GRADED] else ():
            if grade.verdict is Verdict.NOT_GRADED:
                causes.setdefault(grade.cause, {}).setdefault(grade.student, []).append(grade.case)
        for cause, students in causes.items():
            yield cause
            for student, cases in students.items():
                which = (
                    "every case" if len(cases) == len(self.class_cases) > 1 else ", ".join(cases)
                )
                yield f"    {which}" if student is None else f"    {student}: {which}"

    def common_cause(self) -> str:
        """A remark, if most of a class fails in one way before any program runs."""
        students, stuck = 0, Counter[Verdict]()
        for sheet in self.sheets() if self.class_cases else ():
            students += 1
            early = Counter(g.verdict for g in sheet.grades.values() if _is_before_any_program(g))
            stuck.update(v for v, count in early.items() if 2 * count > len(sheet.grades))
        for verdict, count in stuck.items():
            if count > 1 and 2 * count > students:
                return (
                    f"{count} of {students} submissions fail in one way ({verdict}) before any"
                    " program runs: the command is the likely cause"
                )
        return ""


def undecided(points: float) -> str:
    """What follows a total."""
    return f" ({points} undecided)" if points else ""


def _is_before_any_program(grade: Grade) -> bool:
    early = (
        Verdict.BUILD_FAILED,
        Verdict.COMPILER_FAILED,
        Verdict.REJECTED,
        Verdict.INVALID_BYTECODE,
    )
    return grade.verdict in early or grade.cause.endswith(NOT_STARTED)
