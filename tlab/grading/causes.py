"""Why something happened, as a value.

Every part of the grader has something to tell: a file is missing, a compiler wrote no code, an
error came in the wrong stage. None of them writes the sentence. Each gives a `Cause`, which other
parts can test without reading English. `reports/wording.py` has the sentence for every `Reason`.
"""

from dataclasses import dataclass
from enum import StrEnum, auto

from tvm.base.errors import CommandError, InternalError
from tvm.base.files import reason


class Reason(StrEnum):
    """The kinds of cause. `reports/wording.py` shows which details each one takes."""

    # A case cannot be used.
    MISNAMED_FILE = auto()
    BAD_EXIT_FILE = auto()
    OUR_TOOLS_REACH_A_LIMIT = auto()
    OUR_OUTPUT_DIFFERS = auto()
    TWO_STANDARD_INPUTS = auto()

    # A submission cannot be used.
    SKIPPED = auto()
    NOT_HANDED_IN = auto()
    NO_HAND_IN_MATCHED = auto()
    LOOSE_FILE = auto()
    RIVAL_FILES = auto()
    RIVAL_ARCHIVES = auto()
    UNSUPPORTED_ARCHIVE = auto()
    DAMAGED_ARCHIVE = auto()
    PATH_LEAVES_ARCHIVE = auto()
    NAME_RESERVED_BY_WINDOWS = auto()
    NAMES_CLASH = auto()
    TOO_MANY_FILES = auto()
    TOO_MANY_BYTES = auto()
    TOO_MANY_ARCHIVES = auto()
    NO_SUCH_FOLDER = auto()
    SUBMISSION_BECAME_A_LINK = auto()
    SOURCE_LEAVES_SUBMISSION = auto()
    CANNOT_RESTORE = auto()

    # The teacher's computer, or the grader itself, is at fault.
    CANNOT_START = auto()
    ENTRY_POINT_MISSING = auto()
    PROGRAM_MISSING = auto()
    UNNAMED_PROGRAM_MISSING = auto()
    DLL_MISSING = auto()
    WINDOWS_LINE_ENDS = auto()
    PACKAGE_MISSING = auto()
    MODULE_UNREACHABLE = auto()
    MODULE_DIFFERS_IN_CASE = auto()
    UNREADABLE_PYTHON = auto()
    NEEDS_NEWER_PYTHON = auto()
    PLY_NEEDS_OLDER_PYTHON = auto()
    NEEDS_NEWER_JAVA = auto()
    LOCALE_MISSING = auto()
    JAVA_SOURCE_ENCODING = auto()
    SANDBOX_REFUSES_PATH = auto()
    SANDBOX_REFUSES_RENAME = auto()
    SANDBOX_MAY_HAVE_REFUSED = auto()
    DISK_FULL = auto()
    OVERLOADED = auto()
    WORKER_DIED = auto()
    WORKER_HUNG = auto()
    INTERRUPTED = auto()
    SYSTEM_ERROR = auto()
    INTERNAL_ERROR = auto()

    # Notes on a failure, for anybody who reads it.
    NO_CODE = auto()
    NO_CODE_IN_OUT = auto()
    NO_CODE_IN_PRODUCT = auto()
    SEVERAL_PROGRAMS = auto()
    SEVERAL_FILES = auto()
    FILES_WRITTEN = auto()
    CODE_FROM_STANDARD_OUTPUT = auto()
    FOLDER_HOLDS = auto()
    PREFIXED_ABSOLUTE_PATH = auto()
    WRONG_CHARACTER = auto()
    OUTPUT_STOPS_SHORT = auto()

    # Why a student's page has no link to the debugger.
    LINK_TOO_LONG = auto()
    NO_CODE_TO_DEBUG = auto()
    NOT_FOR_OUR_VM = auto()

    # Advice on the grader's options, for the teacher alone.
    NAME_THE_PRODUCT = auto()
    CUT_THE_CODE_OUT = auto()
    CUT_MATCHES_NOTHING = auto()
    CUT_DROPS_CODE = auto()
    PRODUCT_MISSES_CODE = auto()
    USE_SOURCE_AS = auto()
    NO_SHELL = auto()
    ALLOW_THE_PATH = auto()

    # Why a case fails.
    NOTHING_SAID = auto()
    CODE_ALL_THE_SAME = auto()
    WRONG_STAGE = auto()
    CRASHED = auto()
    REACHED_A_LIMIT = auto()
    FURTHER_RESULTS = auto()
    MESSAGES_LACK = auto()
    WRONG_STATUS = auto()
    STATUS_PROVES_NOTHING = auto()
    REFUSES_VALID_SOURCES = auto()
    NEEDED_CASE_FAILED = auto()

    # Why a case that was run has no mark.
    MESSAGE_THEN_CRASH = auto()
    MAY_BE_A_MESSAGE = auto()
    MAY_BE_A_RESULT = auto()
    MESSAGE_AND_PART_OF_CODE = auto()
    WORDS_ONLY_IN_DOUBTFUL_LINES = auto()
    CODE_WAS_MISSED = auto()
    NOTHING_COMPARED = auto()
    NO_VALID_CASE = auto()
    NO_VALID_CASE_IS_RIGHT = auto()
    NEEDED_CASE_HAS_NO_MARK = auto()
    EVIDENCE_HAS_CHANGED = auto()
    HAND_IN_HAS_CHANGED = auto()
    FOR_THE_TEACHER_TO_MARK = auto()

    # Remarks that change no mark.
    PASSES_BY_EXTRA_LINES = auto()
    CODE_NOT_BESIDE_SOURCE = auto()
    SAME_AS_ANOTHER = auto()
    MARK_BELOW_WHAT_IT_EARNS = auto()
    FILE_UPLOADED_AGAIN = auto()
    EARLIER_ATTEMPTS_LEFT_OUT = auto()


ABSENCES = (Reason.NOT_HANDED_IN, Reason.NO_HAND_IN_MATCHED)


@dataclass(frozen=True)
class Cause:
    """A reason, and the names and numbers that go into its sentence."""

    reason: Reason
    details: tuple[str, ...] = ()


def cause(reason: Reason, *details: object) -> Cause:
    """Make a cause from details of any type, such as paths and numbers."""
    return Cause(reason, tuple(str(detail) for detail in details))


class Obstacle(Exception):
    """Raised when a case cannot be tried at all. The case then has no mark."""

    def __init__(self, reason: Reason, *details: object) -> None:
        self.cause = cause(reason, *details)


def cause_of(error: Exception) -> Cause:
    """Turn any exception into a cause, so that it costs one case and never the whole run."""
    if isinstance(error, Obstacle):
        return error.cause
    if isinstance(error, CommandError):
        return cause(Reason.SYSTEM_ERROR, error.message)
    if isinstance(error, OSError) and error.filename:
        return cause(Reason.SYSTEM_ERROR, f"{error.filename}: {reason(error)}")
    if isinstance(error, OSError):
        return cause(Reason.SYSTEM_ERROR, reason(error))
    return cause(Reason.INTERNAL_ERROR, InternalError(error).message)


@dataclass(frozen=True)
class Option:
    """One of the grader's options with a value, such as `tolerance` and 0.0001."""

    name: str
    value: bool | float | str = True


# Options that would together make a failed case pass.
Suggestion = tuple[Option, ...]
