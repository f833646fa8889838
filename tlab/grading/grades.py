"""The result of one case."""

from dataclasses import dataclass
from enum import StrEnum

from tvm.base.errors import CommandError, InternalError
from tvm.base.files import reason

REJECTED, RUN_TIME_ERROR = "rejected", "run-time error"  # what an X.exit may say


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
    BUILD_FAILED = "build failed"
    INVALID_BYTECODE = "invalid bytecode"

    @property
    def is_failure(self) -> bool:
        return self not in (Verdict.PASSED, Verdict.UNCHECKED, Verdict.UPDATED)


LIMITS = {
    "time": Verdict.TIME_LIMIT,
    "steps": Verdict.STEP_LIMIT,
    "memory": Verdict.MEMORY_LIMIT,
    "output": Verdict.OUTPUT_LIMIT,
}


@dataclass
class Attempt:
    """What came of a case. `verdict` holds if this is not the ending that was expected."""

    verdict: Verdict
    status: int | None = None  # None if no case can expect this ending
    output: str = ""
    message: str = ""
    warnings: str = ""
    steps: int | None = None
    endings: tuple[str, ...] = ()  # the words in an X.exit that describe it
    doubt: str = ""  # why its status alone proves nothing
    remark: str = ""  # added if the case fails
    never_ran: bool = False
    is_students: bool = (
        False  # the status is that of a student's command, and `warnings` its errors
    )


def not_graded(error: Exception) -> Attempt:
    if isinstance(error, OSError):
        message = f"{error.filename}: " * bool(error.filename) + reason(error)
    else:
        message = (error if isinstance(error, CommandError) else InternalError(error)).message
    return Attempt(Verdict.NOT_GRADED, message=message, never_ran=True)


@dataclass
class Grade:
    case: str
    student: str | None
    verdict: Verdict
    message: str = ""
    diff: str = ""
    steps: int | None = None
    seconds: float = 0.0
    max_points: float = 1
    never_ran: bool = False  # it failed before any program started
    is_bare_error: bool = False  # it passed because the student's command failed, and on no more
    command_works: bool | None = None  # on a source that it should take, if this is one

    @property
    def points(self) -> float:
        return self.max_points if self.verdict is Verdict.PASSED else 0

    @property
    def title(self) -> str:
        return self.case if self.student is None else f"{self.student}: {self.case}"

    @property
    def details(self) -> str:
        return "\n".join(filter(None, (self.message, self.diff)))
