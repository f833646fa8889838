"""Reads what a case's files say that its source should do."""

import codecs
import re
from dataclasses import dataclass, replace
from enum import StrEnum

from tlab.grading.cases.case import Case
from tlab.grading.causes import Obstacle, Reason
from tvm.base.encoding import (
    END_OF_FILE_MARK,
    decode,
    decode_8_bit,
    looks_binary,
    shorten,
    wide_encoding,
)
from tvm.base.files import read_file
from tvm.base.limits import MAX_BYTECODE_BYTES

_TRACE_HEADING = "\nTrace while running the code\n"
_COURSE_MESSAGE = re.compile(
    r"(?m)^(\*\*\* VM output \*\*\*|.* has \d+ (?:semantic|syntax) errors|runtime error: .*)$"
)
_ERROR_WORD = re.compile(r"\w*(?:erro|erreu|exce[pç]|fault|fail|falh|inv[aá]lid|flow|divis|zero)")
_WORDS_FOR_VALUES = "true false verdadeiro falso infinity nan nil"


class ErrorKind(StrEnum):
    """What an X.exit may say in place of an exit status."""

    REJECTED = "rejected"
    RUN_TIME = "run-time error"


@dataclass(frozen=True)
class Expectation:
    """How a case should end. The expected output itself is in `CaseContents`."""

    error: ErrorKind | None = None
    status: int | None = 0  # None if an error is expected
    message_parts: tuple[str, ...] = ()  # the lines of X.err
    is_checked: bool = True  # False if no file says what is expected
    has_output: bool = False
    # In an error case, the last line of X.out may be the error's message and not a result.
    output_holds_message: bool = False  # it surely is
    possible_message: str = ""  # that line, if it may be

    @property
    def is_valid(self) -> bool:
        """Whether the source is a right program, which should run to its end."""
        return self.status == 0


@dataclass(frozen=True)
class CaseContents:
    """A case with its files read."""

    case: Case
    source: bytes
    input: bytes
    output: bytes
    expectation: Expectation

    # A case has no way to pass flags, so its expected output tells how it was run.

    @property
    def expects_trace(self) -> bool:
        """Whether the expected output was printed with --trace."""
        return _TRACE_HEADING in decode(self.output)

    @property
    def expects_course_messages(self) -> bool:
        """Whether the expected output was printed with --course."""
        return expects_course_messages(decode(self.output))


def expects_course_messages(expected: str) -> bool:
    """Whether an expected output has messages that only --course prints."""
    return bool(_COURSE_MESSAGE.search(expected))


def read_case(case: Case) -> CaseContents:
    """Read a case's files. It raises an `Obstacle` if they cannot be used."""
    source = read_file(str(case.source.absolute()), MAX_BYTECODE_BYTES)
    for name, right_name in case.misnamed.items():
        raise Obstacle(Reason.MISNAMED_FILE, name, right_name)
    typed, output = case.read(".in"), case.read(".out")
    error, status = _read_exit_file(case)
    expected_text = decode(output).strip()
    expectation = Expectation(
        error, status, tuple(case.lines(".err")), case.has_expectation, bool(expected_text)
    )
    if error and expected_text:
        last_line = expected_text.rpartition("\n")[2]
        expectation = _with_last_line(expectation, last_line, f"{decode(source)} {decode(typed)}")
    return CaseContents(case, source, typed, output, expectation)


def _read_exit_file(case: Case) -> tuple[ErrorKind | None, int | None]:
    """The error that a case expects, or else its exit status."""
    text = decode(case.read(".exit")).strip().lower() or "0"
    if text in list(ErrorKind):
        return ErrorKind(text), None
    if not re.fullmatch("[0-9]{1,3}", text):
        raise Obstacle(Reason.BAD_EXIT_FILE, case.companions[".exit"], shorten(text))
    return None, int(text)


def _with_last_line(expectation: Expectation, last_line: str, source_and_input: str) -> Expectation:
    """Work out whether the last line of an error case's output is the error's message.

    The words that a program prints mostly come from its source or its input. A message has others.
    """
    known = f"{source_and_input} {_WORDS_FOR_VALUES}".lower()
    words = re.findall(r"[^\W\d_]{3,}", last_line.lower())
    new_words = [word for word in words if word not in known]
    is_message = (
        expectation.error is ErrorKind.REJECTED
        or any(part in last_line for part in expectation.message_parts)
        or any(_ERROR_WORD.match(word) for word in new_words)
    )
    return replace(
        expectation,
        output_holds_message=is_message,
        possible_message=last_line if len(new_words) > 1 else "",
    )


def as_plain_utf8(data: bytes) -> bytes:
    """A source or an input, as a student's program should get it.

    Notepad may save a file in UTF-16, or start it with a byte-order mark, and older tools end it
    with Ctrl-Z. No student can be asked to read those. The line ends stay as they are, and so does
    a file that is not text.
    """
    if codec := wide_encoding(data):
        text = data.decode(codec, "replace")
    else:
        text = decode_8_bit(data.removeprefix(codecs.BOM_UTF8))
    if looks_binary(text):
        return data
    text = text.lstrip("\ufeff")
    if text.rstrip("\r\n").endswith(END_OF_FILE_MARK):
        text = text.rstrip("\r\n").rstrip(END_OF_FILE_MARK)
    return text.encode()
