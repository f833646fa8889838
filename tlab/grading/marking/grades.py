"""The grade of one case. It holds values; `reports/` turns them into words."""

from dataclasses import dataclass
from enum import StrEnum

from tlab.grading.cases.expectations import ErrorKind
from tlab.grading.causes import Cause, Suggestion
from tlab.grading.execution.records import Exit, Stage


class Verdict(StrEnum):
    """Reports carry these strings, so scripts depend on them."""

    PASSED = "passed"
    UNCHECKED = "unchecked"
    UPDATED = "updated"
    WRONG_OUTPUT = "wrong output"
    REJECTED = "rejected by the assembler"
    RUNTIME_ERROR = "run-time error"
    TIME_LIMIT = "over the time limit"
    STEP_LIMIT = "over the step limit"
    MEMORY_LIMIT = "over the memory limit"
    OUTPUT_LIMIT = "over the output limit"
    COMPILER_FAILED = "compiler failed"
    NOT_GRADED = "not graded"
    BUILD_FAILED = "build failed"
    INVALID_BYTECODE = "invalid bytecode"
    BY_HAND = "set by hand"
    NEEDED_CASE_FAILED = "needed case failed"

    @property
    def is_failure(self) -> bool:
        """Whether it makes the exit status 1. A case with no mark must not look like success."""
        return self not in (Verdict.PASSED, Verdict.UNCHECKED, Verdict.UPDATED, Verdict.BY_HAND)

    @property
    def is_mark(self) -> bool:
        """Whether the case's points are decided."""
        return self not in (Verdict.NOT_GRADED, Verdict.UNCHECKED, Verdict.UPDATED)


@dataclass(frozen=True)
class StageSummary:
    """What a reader of a failure should know about one stage."""

    stage: Stage
    exit: Exit
    lines: tuple[str, ...] = ()  # what it said that it does not say on valid cases
    crash: str | None = None
    left_code: bool = False
    notes: tuple[Cause, ...] = ()


@dataclass(frozen=True)
class Grade:
    """One student's result on one case."""

    case: str
    verdict: Verdict
    max_points: float = 1
    causes: tuple[Cause, ...] = ()
    stages: tuple[StageSummary, ...] = ()
    expected_error: ErrorKind | None = None
    diff: str = ""
    suggestions: tuple[Suggestion, ...] = ()  # under each of these, the case would pass
    advice: tuple[Cause, ...] = ()  # for the teacher alone
    points_by_hand: float = 0
    verdict_replaced: Verdict | None = None  # what the grader said, if the teacher set the mark
    comment: str = ""  # the teacher's
    is_decided: bool = False  # the teacher has set this mark, or confirmed it
    evidence_id: str = ""  # changes if what the program did changes; see `decisions.py`

    @property
    def points(self) -> float:
        """The points that the student has earned."""
        return self.max_points if self.verdict is Verdict.PASSED else self.points_by_hand
