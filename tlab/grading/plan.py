"""What a grading run has been asked to do."""

import shlex
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

from tassembler.settings import Settings
from tvm.base.limits import MIB
from tvm.runtime.options import Options

DEFAULT_SECONDS = 10.0
DEFAULT_BUILD_SECONDS = 120.0
DEFAULT_OUTPUT_BYTES = 16 * MIB
DEFAULT_COMMAND_MIB = 2048

Command = list[str]  # already split into arguments


@dataclass(frozen=True)
class Comparison:
    """Each field is the option of the same name."""

    ignore_trailing_space: bool = False
    ignore_blank_lines: bool = False
    tolerance: float | None = None
    ignore_extra_lines: bool = False
    output_after: str | None = None
    output_before: str | None = None
    only_lines: str | None = None
    ignore_status: bool = False
    ignore_echo: bool = False


def as_flag(name: str, value: object) -> str:
    """An option as the command line has it."""
    flag = "--" + name.replace("_", "-")
    return flag if value is True else f"{flag} {shlex.quote(str(value))}"


@dataclass
class Recipe:
    """How to build, compile, run and compare: all that may differ by student."""

    settings: Settings
    options: Options
    comparison: Comparison
    build: Command
    compile: Command
    execute: Command
    run: Command
    against: Command
    folder: str
    source_as: str
    product: str
    code_after: str
    code_before: str
    build_timeout: float
    command_memory: int

    @property
    def command(self) -> Command:
        """The student's command for each case. There is none when grading assembly."""
        return self.compile or self.run or self.against

    @property
    def seconds(self) -> float:
        return self.options.limits.timeout or DEFAULT_SECONDS

    def mentions(self, placeholder: str) -> bool:
        return any(placeholder in argument for argument in self.command)

    @property
    def reads_source_from_input(self) -> bool:
        return not (self.source_as or self.mentions("{src}") or self.mentions("{dir}"))


@dataclass
class Table:
    """What the class's file says of one student."""

    recipe: Recipe
    skip: str = ""  # why nothing is to be run
    marks: dict[str, float] = field(default_factory=dict)  # the teacher's own points, by case


@dataclass
class Sandbox:
    readable: list[Path]
    variables: list[str]  # the names of those that commands see
    hidden: set[str] = field(default_factory=set)  # the cases' files, if a submission holds them


@dataclass
class Plan:
    paths: list[Path]
    recipe: Recipe
    expected: Path | None
    update: bool
    patterns: list[str]
    submissions: Path | None
    home: Path  # the one submission, if there is no class
    tables: dict[str, Table] = field(default_factory=dict)  # of the students who differ
    points: dict[str, float] = field(default_factory=dict)  # by pattern
    needed: list[Path] = field(default_factory=list)  # sources run only for an X.needs
    sandbox: Sandbox | None = None
    students: list[str] = field(default_factory=list)  # patterns; without any, all are graded
    hidden: list[str] = field(default_factory=list)  # patterns for the cases that are secret
    keeps_output: bool = False  # in each trial, as `update` does
    has_pages: bool = False
    debugger: str = ""  # the address of its site
    keep: str = ""  # the folder for failures
    options_to_repeat: list[str] = field(default_factory=list)
    own_files: list[Path] = field(default_factory=list)  # the class's file and the reports

    def max_points(self, case: str) -> float:
        worth = (
            points for pattern, points in reversed(self.points.items()) if names(pattern, case)
        )
        return next(worth, 1)


def names(pattern: str, case: str) -> bool:
    """A pattern for a source covers its numbered runs too, such as `sum.pas [2]`."""
    source = case.rpartition(" [")[0] if case.endswith("]") else case
    return pattern == case or fnmatchcase(case, pattern) or fnmatchcase(source, pattern)
