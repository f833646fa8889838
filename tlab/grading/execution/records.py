"""What happened when a case was tried. These records are frozen, and none of them is a mark."""

from dataclasses import dataclass
from enum import StrEnum, auto

from tlab.grading.causes import Cause
from tlab.grading.execution.recipe import Dialect


class Stage(StrEnum):
    """Who did the work of a run."""

    BUILD = auto()
    COMPILER = auto()
    VM = auto()
    COMMAND = auto()  # one command of a student's, which both compiles and executes
    OUR_ASSEMBLER = auto()
    OUR_LOADER = auto()
    OUR_VM = auto()

    @property
    def is_ours(self) -> bool:
        """Whether it is one of our own tools, whose exit status can be trusted."""
        return self in (Stage.OUR_ASSEMBLER, Stage.OUR_LOADER, Stage.OUR_VM)


class Limit(StrEnum):
    """The limits that can stop a run. The values are the outcomes that our VM reports."""

    TIME = "time"
    STEPS = "steps"
    MEMORY = "memory"
    OUTPUT = "output"


@dataclass(frozen=True)
class Exit:
    """How a run ended."""

    status: int | None = 0  # None if a command did not start, or was stopped
    limit: Limit | None = None
    limit_size: float | None = None  # in seconds or MiB, for a command's time or memory
    fault: Cause | None = None  # the teacher's computer kept it from doing its work


@dataclass(frozen=True)
class Run:
    """The work of one stage."""

    stage: Stage
    exit: Exit = Exit()
    output: str = ""
    errors: str = ""  # standard error
    notes: tuple[Cause, ...] = ()  # to show if the case fails
    advice: tuple[Cause, ...] = ()  # the same, but for the teacher alone
    suspected_fault: Cause | None = None  # of this computer; the program may have gone on unharmed
    # Only a run of our VM has the rest.
    warnings: str = ""  # what it warned of during the run; `errors` has this text too
    steps: int | None = None
    address: int = 0  # of the next instruction, when it ended
    reads: tuple[tuple[int, str], ...] = ()  # each line read, after how many characters of output


@dataclass(frozen=True)
class Code:
    """A file for a second stage: assembly, bytecode, or C for our own compiler."""

    name: str
    data: bytes
    dialect: Dialect
    case_folder: str = ""  # the name of the case's folder, which may select a profile
    is_c: bool = False


class Certainty(StrEnum):
    """How sure it is that a compiler left code."""

    NO_CODE = auto()
    POSSIBLE = auto()  # it wrote something, which may be only a log
    SURE = auto()


@dataclass(frozen=True)
class Product:
    """What a student's compiler left."""

    certainty: Certainty = Certainty.NO_CODE
    code: Code | None = None  # what the second stage is given
    written: tuple[str, ...] = ()  # the names of all the files that it wrote
    notes: tuple[Cause, ...] = ()
    advice: tuple[Cause, ...] = ()
    is_misplaced: bool = False  # an assembler did not write X.tbc beside X.tasm


@dataclass(frozen=True)
class Attempt:
    """One student's attempt at one case."""

    first: Run | None = None  # the stage that translates, or the build if that failed
    product: Product | None = None
    second: Run | None = None  # the stage that executes, if there was something to execute
    reference: Run | None = None  # what our own tools did, if the student must do the same
    obstacle: Cause | None = None  # what kept the case from being tried
    seconds: float = 0.0

    @property
    def runs(self) -> list[Run]:
        """The runs that took place, in order."""
        return [run for run in (self.first, self.second) if run]

    @property
    def code(self) -> Code | None:
        """The code that the student's compiler made."""
        return self.product.code if self.product else None
