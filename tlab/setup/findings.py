"""What setup has found for one student. These are values; `wording.py` has the sentences."""

from dataclasses import dataclass, field
from enum import Enum, auto

from tlab.grading.causes import Cause, Suggestion
from tlab.grading.execution.commands import Command, join_command
from tlab.grading.execution.recipe import Recipe
from tlab.setup.candidates.programs import Name

_COMMANDS = ("build", "compile", "execute")
_OPTIONS = ("folder", *_COMMANDS, "source_as", "product", "code_after", "code_before")


class Problem(Enum):
    """Why a program was not taken, or why a student has none."""

    BLOCKED = auto()  # by its `Cause`, such as a missing package; the program may well be right
    BUILD_FAILED = auto()
    NO_VM = auto()
    UNREADABLE_CODE = auto()
    NEVER_ENDS = auto()
    FIXED_CODE = auto()
    NO_CODE = auto()
    NO_COMMAND_LINE = auto()  # the compiler is there, but nothing gives it a source
    NO_PROGRAM = auto()
    INTERRUPTED = auto()


@dataclass(frozen=True)
class Setback:
    """A program that was not taken. Without a program, it is about the whole submission."""

    problem: Problem
    cause: Cause | None = None
    quotation: str = ""  # what the program, or its build, said
    file: Name | None = None
    folder: Name = field(default_factory=Name)
    command: Command = ()  # the one that came nearest
    likelihood: float = 0

    @property
    def may_hide_a_right_program(self) -> bool:
        """Whether the program never had a chance to show what it can do."""
        return self.problem in (Problem.BLOCKED, Problem.BUILD_FAILED)


class Doubt(Enum):
    """The kinds of thing that the teacher should check."""

    LIKELIER_PROGRAM = auto()
    RIVAL = auto()
    NO_BANNER = auto()
    NO_VALID_CASE_PASSES = auto()
    OPTIONS_WOULD_HELP = auto()
    ADVICE = auto()  # of the grader's, on the recipe
    GUESS_MAY_BE_WRONG = auto()
    NOT_GRADED = auto()
    NO_LONGER_STARTS = auto()


@dataclass(frozen=True)
class Rival:
    """Another program of the submission that works too."""

    file: Name
    # What to change in the winner's options, by their keys. An empty value turns an option off.
    changes: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Check:
    """One thing for the teacher to check. Each kind uses only some of the fields."""

    doubt: Doubt
    cases: tuple[str, ...] = ()
    option: str = ""  # the one that was guessed
    rival: Rival | None = None
    cause: Cause | None = None
    suggestion: Suggestion = ()
    setback: Setback | None = None


@dataclass(frozen=True)
class Found:
    """The recipe that won, and how it did on all the cases."""

    file: Name
    recipe: Recipe
    passed: int
    tried: int
    checks: tuple[Check, ...]


@dataclass(frozen=True)
class Kept:
    """The class's file already has a command for the student, and it stays."""

    checks: tuple[Check, ...] = ()


def options_of(recipe: Recipe) -> dict[str, str]:
    """What setup decides about a recipe, by the keys of the class's file."""
    options = {name: getattr(recipe, name) for name in _OPTIONS}
    options |= {name: join_command(options[name]) for name in _COMMANDS}
    return {name.replace("_", "-"): value for name, value in options.items()}


def changes_between(old: Recipe, new: Recipe) -> tuple[tuple[str, str], ...]:
    """The options that must be set to turn one recipe into another."""
    old_options = options_of(old)
    return tuple(item for item in options_of(new).items() if item not in old_options.items())


Finding = Found | Kept | Setback
