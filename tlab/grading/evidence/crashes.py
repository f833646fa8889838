"""Tells a crash from a message.

A crash is an ending that the student did not plan: a signal, or an exception that their code did
not raise itself. Such an exception is called an accident here. It shows in a stack trace
(`stack_traces.py`), in the exit status, or in a line of a run-time system's own words. Such words
are no crash if the student's own code has them. `catch_alls.py` finds the accidents whose words are
in no list here.
"""

import re
from dataclasses import dataclass

from tlab.grading.evidence.catch_alls import is_caught_accident
from tlab.grading.evidence.stack_traces import (
    PYTHON_ACCIDENTS,
    construction_of,
    without_stack_traces,
)
from tlab.grading.execution.own_code import OwnCode
from tlab.grading.execution.workspace import strip_colours

# What C, Go, OCaml, Rust and shells say as a program dies.
_FATAL_WORDS = re.compile(
    r"Segmentation fault|\(core dumped\)|Floating point exception$|stack smashing detected"
    r"|Assertion [`'].*' failed|^panic: runtime error|^Fatal error: exception (?:Not_f|Match_f)"
    r"|called `\w+::unwrap\(\)`|index out of bounds: the len is"
)
# The messages of exceptions that mean a bug. A student may catch every exception and print it.
_ACCIDENT_WORDS = re.compile(
    # Python
    r"' object (?:is not|has no attribute|does not support)|unsupported operand type\(s\)"
    r"|(?:list|string|tuple) (?:assignment )?index out of range|can only concatenate"
    r"|cannot unpack non-|name '\w+' is not defined|maximum recursion depth|' is not in list"
    r"|cannot access local variable|referenced before assignment|pop from (?:an )?empty \w+"
    r"|(?:division|modulo) by zero|invalid literal for int\(\)|could not convert string to float"
    r"|values to unpack|between instances of|unhashable type: |' is not iterable|math domain error"
    r"|raised to a negative power|No module named '"
    # Python 3.14 words some of them differently
    r"|: x not in list|' is not a container or iterable|zero to a negative power"
    r"|expected a (?:nonnegative|positive) input|Stack overflow \(used "
    # Java, and Node
    r"|/ by zero|Cannot (?:invoke|read field) \".*\" because|For input string: |No enum constant"
    r"|class [\w.$]+ cannot be cast to class|Index -?\d+ out of bounds for length"
    r"|Cannot read properties of (?:undefined|null)"
)
_JAVA_EXCEPTION = r"java\.[\w.]+(?:Exception|Error)"
_JAVA_EXCEPTION_BY_ANY_NAME = re.compile(
    rf"\b(?:{_JAVA_EXCEPTION}|(?:NullPointer|\w*IndexOutOfBounds|ClassCast|NumberFormat|EmptyStack"
    r"|Arithmetic|NoSuchElement)Exception)\b"
)
# By their words. A VM may leave these checks to its own language.
_EXCEPTIONS_THAT_SERVE_AS_CHECKS = {
    r"by zero": r"(?:ZeroDivisionError|ArithmeticException)",
    r"pop from (?:an )?empty|index out of range": r"IndexError",
}
_FIXED_ENDING = 14  # characters of such words; what comes before may be a name or a number
_CPP_EXCEPTION = re.compile(r"terminate called after throwing an instance of '([\w:]+)")
# As in `a, b, 'c'`, `'a', 'b'` or `'a' or 'b'`.
_END_OF_A_LIST = re.compile(r"(?:,[^,]*,|',|' [^\s':]{1,3}) ?'[^'\s]*'$")
_MAKE_CHATTER = re.compile(r"make(?:\[\d+\])?: ")
# How a shell reports a signal, and Windows a fault. The status of exit(-1) is above both.
_CRASH_STATUSES = (range(132, 140), range(0xC0000000, 0xD0000000))
_LONGEST_LINE = 2000  # characters of a line that are searched


@dataclass(frozen=True)
class SiftedStream:
    """What a stream says before any crash, and that crash."""

    lines: tuple[str, ...]  # none is blank
    raised: frozenset[str]  # the lines that are exceptions raised on purpose
    crash: str


def sift(text: str, own_code: OwnCode) -> SiftedStream:
    """Part a stream into what the student's program said, and its crash."""
    rest = without_stack_traces(strip_colours(text), own_code)
    lines: list[str] = []
    crash = rest.crash
    said = [x for x in rest.text.split("\n") if x.strip() and not _MAKE_CHATTER.match(x)]
    for number, line in enumerate(said, 1):
        start = line[:_LONGEST_LINE]
        if line not in rest.raised and _is_fatal_report(start, own_code):
            return SiftedStream(tuple(lines), rest.raised, line)
        if not crash and _is_caught_crash(start, own_code, is_last_line=number == len(said)):
            crash = line  # it stays among the lines too: the student chose to print it
        lines.append(line)
    return SiftedStream(tuple(lines), rest.raised, crash)


def is_crash_status(status: int | None, errors: str, own_code: OwnCode) -> bool:
    """Whether only a crash ends with this status."""
    if status is None or not (status < 0 or any(status in crashes for crashes in _CRASH_STATUSES)):
        return False
    # C++ ends by a signal even when the exception was meant.
    thrown = _CPP_EXCEPTION.search(errors)
    return not (thrown and _is_thrown_in_cpp(thrown[1], own_code))


def _is_fatal_report(line: str, own_code: OwnCode) -> bool:
    """Whether a line is what a run-time system prints as the program dies."""
    if _are_not_the_students(_FATAL_WORDS.search(line), own_code):
        return True
    if thrown := _CPP_EXCEPTION.match(line):
        return not _is_thrown_in_cpp(thrown[1], own_code)
    if printed := re.fullmatch(
        rf'(?:Exception in thread ".*?" )?({_JAVA_EXCEPTION})(?:: .*)?', line
    ):
        return _is_foreign_to_java(printed[1], own_code)
    return False


def _is_caught_crash(line: str, own_code: OwnCode, *, is_last_line: bool) -> bool:
    """Whether a line is a crash that the student's code caught and printed."""
    if "SyntaxWarning" in line or _was_expected(line, own_code):
        return False
    if _are_not_the_students(_ACCIDENT_WORDS.search(line), own_code):
        return True
    if line.endswith(": null"):  # the message of most of Java's own exceptions
        return own_code.mentions(r"\.get(?:Localized)?Message\(\)")
    if named := _JAVA_EXCEPTION_BY_ANY_NAME.search(line):
        return _is_foreign_to_java(named[0], own_code)
    if named := PYTHON_ACCIDENTS.search(line) or re.match(r"(?:Reference|Range)Error", line):
        is_in_a_string = own_code.mentions(rf"""["'][^"'\n]*\b{named[0]}\b[^"'\n]*["']""")
        is_raised = own_code.mentions(rf"(?:raise|throw new)\s+{named[0]}\b")
        has_such_errors = own_code.has_suffix(".py") or own_code.has_suffix("js")
        return has_such_errors and not (is_in_a_string or is_raised)
    if _is_caught_key_error(line, own_code):
        return True
    return is_caught_accident(line, own_code, is_last_line=is_last_line)


def _was_expected(line: str, own_code: OwnCode) -> bool:
    """Whether the code catches this very exception by its name.

    That is a check, and no accident.
    """
    return any(
        re.search(words, line) and own_code.mentions(rf"(?:except|catch)\b[\w\s(,|]*{exception}")
        for words, exception in _EXCEPTIONS_THAT_SERVE_AS_CHECKS.items()
    )


def _is_caught_key_error(line: str, own_code: OwnCode) -> bool:
    """Whether a line such as `Error: 'x'` is a KeyError, whose whole message is its key in quotes.

    It is one if the code catches every exception, and does not write those quotes itself.
    """
    found = line.endswith("'") and re.search(r"([^\s\d]{0,12}) ?'[^'\s]*'$", line[-200:])
    if not (found and own_code.mentions(r"except\s+(?:Base)?Exception\s+as\b")):
        return False
    if _END_OF_A_LIST.search(line[-200:]):  # such as the tokens that a parser expected
        return False
    quoted = (
        r"""(?: ?\\?'(?:[{%]|["'] *[+,])| ?%r| ?\{[^}]*(?:!r|repr\()| ?["'] *[+,] *(?:repr\(|"'))"""
    )
    return not (found[1] and own_code.mentions(re.escape(found[1]) + quoted))


def _are_not_the_students(words: re.Match[str] | None, own_code: OwnCode) -> bool:
    """Whether these words were found, and the student's code does not have them."""
    if not words:
        return False
    return not own_code.mentions(re.escape(words[0][-_FIXED_ENDING:]))


def _is_foreign_to_java(exception: str, own_code: OwnCode) -> bool:
    return own_code.has_suffix(".java") and not own_code.mentions(construction_of(exception))


def _is_thrown_in_cpp(exception: str, own_code: OwnCode) -> bool:
    return own_code.mentions(rf"throw\s+(?:\w+::)*{exception.rpartition(':')[2]}\b")
