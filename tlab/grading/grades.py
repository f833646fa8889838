"""The result of one case."""

from dataclasses import dataclass
from enum import StrEnum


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
    NOT_GRADED = "not graded"  # a file could not be read, or the worker died

    @property
    def is_failure(self) -> bool:
        return self not in (Verdict.PASSED, Verdict.UNCHECKED, Verdict.UPDATED)


@dataclass
class Grade:
    case: str
    student: str | None
    verdict: Verdict
    message: str = ""
    diff: str = ""
    steps: int | None = None
    seconds: float = 0.0

    @property
    def title(self) -> str:
        return self.case if self.student is None else f"{self.student}: {self.case}"

    @property
    def details(self) -> str:
        return "\n".join(filter(None, (self.message, self.diff)))
