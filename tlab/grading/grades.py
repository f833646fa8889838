"""The result of one case."""

from dataclasses import dataclass, field, replace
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
    NOT_GRADED = "not graded"
    BUILD_FAILED = "build failed"
    INVALID_BYTECODE = "invalid bytecode"
    BY_HAND = "set by hand"

    @property
    def is_failure(self) -> bool:
        """For the exit status, where a case without a mark must not look like success."""
        return self not in (Verdict.PASSED, Verdict.UNCHECKED, Verdict.UPDATED, Verdict.BY_HAND)

    @property
    def is_mark(self) -> bool:
        return self not in (Verdict.NOT_GRADED, Verdict.UNCHECKED, Verdict.UPDATED)


@dataclass
class Exhibit:
    """What a student's page shows of a failure, besides its account and its diff."""

    texts: dict[str, str] = field(default_factory=dict)  # by title
    link: str = ""  # what follows the # in the debugger's address
    is_link_too_long: bool = False


@dataclass
class Grade:
    case: str
    student: str | None
    verdict: Verdict
    account: str = ""  # for anybody. Its first line is the cause
    advice: list[str] = field(default_factory=list)  # for the teacher alone
    diff: str = ""
    steps: int | None = None
    seconds: float = 0.0
    max_points: float = 1
    points_by_hand: float = 0
    is_hidden: bool = False
    exhibit: Exhibit | None = None

    def for_student(self) -> "Grade":
        """Without the teacher's advice, and of a hidden case only the verdict."""
        shown = replace(self, student=None, advice=[])
        if self.is_hidden and self.verdict is not Verdict.BUILD_FAILED:  # a build sees no case
            shown.account, shown.diff, shown.exhibit = "", "", None
            shown.steps, shown.seconds = None, 0
        return shown

    @property
    def points(self) -> float:
        return self.max_points if self.verdict is Verdict.PASSED else self.points_by_hand

    @property
    def undecided_points(self) -> float:
        return 0 if self.verdict.is_mark else self.max_points

    @property
    def title(self) -> str:
        return self.case if self.student is None else f"{self.student}: {self.case}"

    @property
    def cause(self) -> str:
        return self.account.partition("\n")[0]

    @property
    def message(self) -> str:
        return "\n".join(filter(None, [self.account, *(f"help: {line}" for line in self.advice)]))

    @property
    def details(self) -> str:
        return "\n".join(filter(None, (self.message, self.diff)))
