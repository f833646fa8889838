"""The evidence on one case. These records are frozen, and none of them is a mark."""

import re
from dataclasses import dataclass, field

from tlab.grading.cases.expectations import ErrorKind, Expectation
from tlab.grading.causes import Cause, Suggestion
from tlab.grading.execution.records import Certainty, Exit, Stage

EMPTY_VALUES = ("None", "null", "undefined", "nil")  # how languages print that there is no value
WORD = re.compile(r"[^\W\d_]+|\d+")  # or a number


@dataclass(frozen=True)
class CodeLeft:
    """What is known of the code that a compiler left."""

    certainty: Certainty = Certainty.NO_CODE
    suffix: str = ""
    is_complete: bool = True  # False if it is only the first part of a program


@dataclass(frozen=True)
class StageEvidence:
    """What one stage did. Its lines are what it said besides code, results and stack traces."""

    stage: Stage
    exit: Exit = field(default_factory=Exit)
    output_lines: tuple[str, ...] = ()
    error_lines: tuple[str, ...] = ()
    raised: frozenset[str] = frozenset()  # the lines that are exceptions raised on purpose
    crash: str | None = None  # the run-time system's words, or "" if it crashed without any
    code: CodeLeft = CodeLeft()
    wrote_error_file: bool = False  # one that is named as a log of errors would be
    suspected_fault: Cause | None = None
    steps: int | None = None
    notes: tuple[Cause, ...] = ()
    advice: tuple[Cause, ...] = ()


@dataclass(frozen=True)
class SourceEchoes:
    """The parts of the source that turn up in what the student's commands said."""

    stem: str = ""  # the source's name, without its suffix
    lines: frozenset[str] = frozenset()
    words: frozenset[str] = frozenset()  # in lower case; numbers and the input's words count too


@dataclass(frozen=True)
class Listings:
    """The texts that a student's page shows for a failure, with their lines numbered."""

    source: str = ""
    input: str = ""
    code: str = ""
    link: str = ""  # what follows the # in the debugger's address
    why_no_link: Cause | None = None


@dataclass(frozen=True)
class Evidence:
    """The facts about one student's attempt at one case."""

    case: str
    expectation: Expectation = field(default_factory=Expectation)
    obstacle: Cause | None = None  # what kept the case from being tried
    first: StageEvidence | None = None  # the stage that translates, or the build if that failed
    second: StageEvidence | None = None  # the stage that executes
    diff: str = ""  # empty if the output is right
    remedies: tuple[Suggestion, ...] = ()  # under each of these, the output would be right
    needs_extra_lines_ignored: bool = False  # the output is right only under that risky option
    is_nothing_compared: bool = False  # the options for comparing drop every expected line
    next_result: str = ""  # in an error case: a result that it printed where the error was due
    is_code_misplaced: bool = False
    echoes: SourceEchoes = SourceEchoes()
    vm_warnings: str = ""  # from our VM, about a compiler's code
    seconds: float = 0.0
    # The rest is there only if it was asked for.
    diagnosis: str = ""  # what may have caused a failure
    listings: Listings | None = None
    files: dict[str, bytes] = field(default_factory=dict)  # for --keep, by name
    whole_output: str = ""  # for --update

    @property
    def stages(self) -> list[StageEvidence]:
        """The stages that ran, in order."""
        return [stage for stage in (self.first, self.second) if stage]

    @property
    def judged_stages(self) -> list[StageEvidence]:
        """The stages that the case is about. A rejection is the first stage's work alone."""
        if self.expectation.error is ErrorKind.REJECTED:
            return self.stages[:1]
        return self.stages
