"""What was seen of a case. Nothing here is a mark."""

from dataclasses import dataclass, field
from enum import StrEnum

from tlab.grading.expectations import Expectation
from tlab.grading.grades import Exhibit, Verdict


class Stage(StrEnum):
    """Who ran, as messages say it."""

    BUILD = "the build"
    COMPILER = "the compiler"
    VM = "the VM"
    COMMAND = "the command"  # both stages at once
    OUR_ASSEMBLER = "our assembler"
    OUR_LOADER = "our loader"
    OUR_VM = "our VM"

    @property
    def is_ours(self) -> bool:
        return self in (Stage.OUR_ASSEMBLER, Stage.OUR_LOADER, Stage.OUR_VM)


@dataclass
class Run:
    """One stage's work. In a trial, its streams are less its code, its results and any crash."""

    stage: Stage
    status: int | None = 0  # None if it did not start, or was stopped
    output: str = ""
    errors: str = ""
    limit: str = ""  # the one that stopped it: "time", "steps", "memory" or "output"
    limit_in_words: str = ""
    crash: str = ""
    has_started: bool = True
    code: str = ""  # the name of what it left
    may_be_litter: bool = False  # nothing shows that to be code
    written: list[str] = field(default_factory=list)  # the names of all that it wrote
    steps: int | None = None
    address: int = 0  # of the next instruction, when it ended
    reads: list[tuple[int, str]] = field(default_factory=list)  # where in the output, and what
    notes: list[str] = field(default_factory=list)  # our account of it, in case it fails
    advice: list[str] = field(default_factory=list)  # on the grader's options, for the teacher


@dataclass
class Trial:
    """One student's attempt at one case."""

    student: str | None
    expected: Expectation
    first: Run | None = None  # the stage that translates, if it stands apart
    second: Run | None = None  # the one that executes, if there was something to execute
    diff: str = ""
    remark: str = ""  # on a match that rests on a risky option
    went_on: bool = False  # it printed results after those that come before the error
    output: str = ""  # all of it, only if it is to be recorded
    source_lines: frozenset[str] = frozenset()  # those that the student's commands repeated
    obstacle: tuple[Verdict, str] | None = None  # what kept the case from being tried
    seconds: float = 0.0
    exhibit: Exhibit | None = None
    files: dict[str, bytes] = field(default_factory=dict)  # to keep, if it fails

    @property
    def runs(self) -> list[Run]:
        return [run for run in (self.first, self.second) if run]
