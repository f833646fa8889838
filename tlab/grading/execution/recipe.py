"""A recipe: the commands and the limits with which one submission is run.

Each field is the option of `tlab grade` that has the same name.
"""

from dataclasses import dataclass

from tlab.grading.execution.commands import Command
from tvm.base.limits import DEFAULT_MEMORY_MIB, MIB

DEFAULT_SECONDS = 10.0
DEFAULT_BUILD_SECONDS = 120.0
DEFAULT_OUTPUT_BYTES = 16 * MIB
DEFAULT_COMMAND_MIB = 2048


@dataclass(frozen=True)
class Dialect:
    """How our assembler reads code."""

    machine: str | None = None
    profile: str | None = None
    strict: bool = False


@dataclass(frozen=True)
class RunLimits:
    """The limits on one run of our VM. The first two also hold for a student's command."""

    timeout: float = DEFAULT_SECONDS
    max_output: int = DEFAULT_OUTPUT_BYTES
    max_steps: int | None = None
    max_memory: int = DEFAULT_MEMORY_MIB
    stack_size: int | None = None
    call_depth: int | None = None


@dataclass(frozen=True)
class VmSettings:
    """How our VM runs code."""

    engine: str = "auto"
    course: bool = False
    edition: str | None = None
    seed: int | None = 0


@dataclass(frozen=True)
class Recipe:
    """At most one of `compile`, `run` and `against` is given.

    With none, our own tools do it all.
    """

    dialect: Dialect
    limits: RunLimits
    vm: VmSettings
    build: Command = ()
    compile: Command = ()
    execute: Command = ()
    run: Command = ()
    against: Command = ()
    folder: str = ""
    source_as: str = ""
    product: str = ""
    code_after: str = ""
    code_before: str = ""
    build_timeout: float = DEFAULT_BUILD_SECONDS
    command_memory: int = DEFAULT_COMMAND_MIB

    @property
    def command(self) -> Command:
        """The student's command that is given each source."""
        return self.compile or self.run or self.against

    def mentions(self, placeholder: str) -> bool:
        """Whether that command has a placeholder, such as `{out}`."""
        return any(placeholder in argument for argument in self.command)

    @property
    def reads_source_from_input(self) -> bool:
        """Whether that command gets the source as its standard input, and not as a file."""
        return not (self.source_as or self.mentions("{src}") or self.mentions("{dir}"))

    @property
    def has_cut(self) -> bool:
        """Whether the code is cut out of the compiler's standard output."""
        return bool(self.code_after or self.code_before)
