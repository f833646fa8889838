"""Tells when a command failed because of the teacher's computer, and not because of the student.

A missing interpreter, entry file, package or language version must never become a zero. But a
student's compiler may rightly print `x: not found`. So words alone are never enough. Each test here
also needs a fact about the launch: an exit status that only a shell gives, a file that really is
missing, or a report whose whole form is the run-time system's own.

Some signs are weaker than that, and give only a suspected fault. The judge weighs those.
"""

import os
import re
import shutil
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from tlab.grading.causes import Cause, Reason, cause
from tlab.grading.execution import sandbox
from tlab.grading.execution.commands import Command
from tlab.grading.execution.own_code import OwnCode, is_library_folder
from tlab.grading.folders import walk
from tvm.base.limits import MIB

_SHELLS = ("sh", "bash", "dash", "zsh")
_SHELL_CANNOT_RUN = (126, 127)  # exit statuses
# Windows ends a program with one of these if a DLL that it needs is missing, or is the wrong one.
_WINDOWS_CANNOT_LOAD = (0xC0000135, 0xC0000139, 0xC000007B, 0xC0000142)
_FULL_DISK_BYTES = MIB


@dataclass(frozen=True)
class FailedCommand:
    """The facts about a command that did not end with status 0."""

    command: Command
    folder: Path  # where it ran
    root: Path  # the top folder of the submission
    status: int | None
    start_error: str
    errors: str  # its standard error
    said: str  # that, and the end of its standard output


def fault_of(failed: FailedCommand) -> Cause | None:
    """What this computer lacks for the command, if that is why it failed."""
    for test in _TESTS:
        if fault := test(failed):
            return fault
    return None


# Starting the command


def _script_with_windows_line_ends(failed: FailedCommand) -> Cause | None:
    has_shell = os.path.basename(failed.command[0]) in _SHELLS
    for script in failed.command[: 2 if has_shell else 1]:
        path = Path(os.path.realpath(failed.folder / script))
        with suppress(OSError, ValueError):
            if path.is_relative_to(failed.root) and path.is_file():
                with path.open("rb") as file:
                    if re.match(rb"#!.*\r\n", file.readline(300)):
                        return cause(Reason.WINDOWS_LINE_ENDS, path.name)
    return None


def _not_started(failed: FailedCommand) -> Cause | None:
    program = os.path.basename(failed.command[0])
    if failed.start_error:
        return cause(Reason.CANNOT_START, program, failed.start_error)
    if failed.status in _WINDOWS_CANNOT_LOAD:
        return cause(Reason.DLL_MISSING, program)
    return None


_SHELL_COMPLAINT = re.compile(
    r"(?m)([^\s:]+): (?:(?:command )?not found|No such file or directory|Permission denied)$"
)
_MAKE_CANNOT_RUN = re.compile(r"(?m)^make.*: \*\*\* \[.*\] Error 12[67]$")
_SUBPROCESS_CANNOT_RUN = re.compile(
    r"in _execute_child\n(?: .*\n)*FileNotFoundError: .*?'(.+)'"  # Python
    r'|java\.io\.IOException: Cannot run program "(.+?)"'
)
# On Windows, Python does not say which program it was. 193 is a file that is no Windows program.
_SUBPROCESS_CANNOT_RUN_ON_WINDOWS = re.compile(
    r"in _execute_child\n(?: .*\n)*\w+Error: \[WinError (?:2|193)\]"
)
# cmd has no status of its own for this, so it counts only when cmd is what we started.
_CMD_COMPLAINT = re.compile(
    r"(?m)^(?:'(.+)' is not recognized|Can't recognize '(.+)') as an internal or external command"
)
_CMD_OR_ITS_SCRIPT = re.compile(r"(?i)(?:.*[/\\])?cmd(?:\.exe)?|.*\.(?:bat|cmd)")


def _program_missing(failed: FailedCommand) -> Cause | None:
    """A shell, make, or the student's own code could not start a program."""
    is_from_shell = failed.status in _SHELL_CANNOT_RUN or _MAKE_CANNOT_RUN.search(failed.errors)
    if is_from_shell and (complaint := _SHELL_COMPLAINT.search(failed.errors)):
        return cause(Reason.PROGRAM_MISSING, complaint[1].strip("'\u2018\u2019"))
    if found := _SUBPROCESS_CANNOT_RUN.search(failed.errors):
        return cause(Reason.PROGRAM_MISSING, found[1] or found[2])
    if _SUBPROCESS_CANNOT_RUN_ON_WINDOWS.search(failed.errors):
        return cause(Reason.UNNAMED_PROGRAM_MISSING)
    is_from_cmd = _CMD_OR_ITS_SCRIPT.fullmatch(failed.command[0])
    if is_from_cmd and (complaint := _CMD_COMPLAINT.search(failed.said)):
        return cause(Reason.PROGRAM_MISSING, complaint[1] or complaint[2])
    return None


# How Python, Node, Java, Perl and shells say that they cannot open the file they were to run.
# Python starts with its own path, which may have spaces, as in C:\Program Files.
_CANNOT_OPEN = re.compile(
    r"(?m)^(?:\S+|.*[/\\]python[\w.]*): can't open file '(.+?)'"
    r"|^Error: Cannot find module '([/\\].+|\w:.+)'"
    r"|^Error: Unable to access jarfile (.+)|^error: file not found: (.+)"
    r'|^Can\'t open perl script "(.+?)"|^\w*sh: (?:\d+: )?[Cc]an(?:not|\'t) open ([^\s:]+)'
)
_NO_MAIN_MODULE = re.compile(r"(?m)^(?:.*[/\\])?\S*python[\w.]*: No module named '?([\w.]+)")
_NO_MAIN_CLASS = re.compile(
    r"(?m)^Error: (?:Could not find or load main class|Main method not found in class) ([\w.$/]+)"
)
_NEW_STYLE_MAIN = (
    r"(?m)^\s*(?:public\s+)?void\s+main\s*\(.*\)\s*(?:throws|\{)|\bvoid\s+main\s*\(\s*\)"
)
_NO_MAKEFILE = re.compile(r"(?m)^make: \*\*\* No targets specified and no makefile found")


def _entry_point_missing(failed: FailedCommand) -> Cause | None:
    """The file, module or class that the command names is not in the submission."""
    command = " ".join(failed.command)
    if found := _CANNOT_OPEN.search(failed.errors):
        path = "".join(found.groups(""))
        name = re.split(r"[/\\]", path)[-1]
        if name in command and not os.path.exists(failed.folder / path):
            return cause(Reason.ENTRY_POINT_MISSING, name)
    found = _NO_MAIN_MODULE.search(failed.errors) or _NO_MAIN_CLASS.search(failed.errors)
    if found and found[1].removesuffix(".__main__") in command:
        has_new_style_main = "Main method" in found[0] and _has_instance_main(failed.root)
        if has_new_style_main:
            return cause(Reason.NEEDS_NEWER_JAVA)
        return cause(Reason.ENTRY_POINT_MISSING, found[1])
    if _NO_MAKEFILE.search(failed.errors):
        return cause(Reason.ENTRY_POINT_MISSING, "Makefile")
    return None


def _has_instance_main(root: Path) -> bool:
    """Since Java 25, a program may start at `void main()`."""
    return OwnCode(lambda: root).mentions(_NEW_STYLE_MAIN)


# Packages

_FAILED_IMPORT = re.compile(
    r"(?m)^  File \".*\n(?:    (?!\s*raise\b).*\n)*ModuleNotFoundError: No module named '([\w-]+)"
)
_CAUGHT_IMPORT = re.compile(r"(?:No module named '|pip3? install )(\w+)")
_MISSING_LIBRARY = re.compile(
    r"(?m)^Error: Cannot find module '([^./\\][^']*)'\nRequire stack:"  # Node
    r"|^\S.*\.java:\d+: error: package ([\w.]+) does not exist"  # javac
    r"|^(?:Caused by: |Exception in thread \".*\" )java\.lang\.NoClassDefFoundError: ([\w/$]+)$"
    r"|^Can't locate (\S+)\.pm in @INC"  # Perl
    r"|^\S+: error while loading shared libraries: ([^\s:]+)"
    r"|^\S*ld: cannot find -l([\w+-]+)"
)


def _package_missing(failed: FailedCommand) -> Cause | None:
    if found := _FAILED_IMPORT.search(failed.errors):
        return _missing_python_module(found[1], failed.root)
    if found := _MISSING_LIBRARY.search(failed.errors):
        return cause(Reason.PACKAGE_MISSING, "".join(found.groups("")))
    # The program may have caught the error. It counts if it names a module that the code imports.
    found = _CAUGHT_IMPORT.search(failed.said)
    if found and OwnCode(lambda: failed.root).mentions(rf"(?:import|from)\s+{found[1]}\b"):
        return _missing_python_module(found[1], failed.root)
    if re.search(r"(?m)^locale\.Error: unsupported locale", failed.errors):
        return cause(Reason.LOCALE_MISSING)
    return None


def _missing_python_module(module: str, root: Path) -> Cause:
    """A module that was handed in must not be called missing."""
    for entry in walk(root, is_library_folder):
        path = Path(entry.path).relative_to(root)
        if path.suffix != ".py":
            continue
        names = path.with_suffix("").parts
        if module in names:
            place = Path(*path.parts[: names.index(module) + 1]).as_posix()
            return cause(Reason.MODULE_UNREACHABLE, module, place)
        if module.lower() == path.stem.lower():
            return cause(Reason.MODULE_DIFFERS_IN_CASE, module, path.name)
    return cause(Reason.PACKAGE_MISSING, module)


# Versions of a language

# When Python cannot compile a file, the last place in its report names no function.
_PYTHON_CANNOT_COMPILE = re.compile(
    r'(?m)^  File "(.*\.py)", line (\d+)\n(?:    .*\n)*(?:Syntax|Indentation|Tab)Error'
)
_NEWER_PYTHON = re.compile(
    r"(?m)^TypeError: (?:unsupported operand type\(s\) for \|: '(?:type|types\.)"
    r"|'type' object is not subscriptable)"
)
_NAME_MISSING_FROM_MODULE = re.compile(
    r"(?m)^(?:ImportError: cannot import name '\w+' from|AttributeError: module) '(\w+)"
)
# PLY joins the patterns of all tokens into one, and Python 3.11 allows (?i) only at its start.
_PLY_INLINE_FLAG = re.compile(
    r"(?m)^ERROR: .*Invalid regular expression for rule .*global flags not at the start"
)
_NEWER_JAVA = re.compile(
    r"(?m)^\s*(?:Exception in thread \".*\" )?java\.lang\.UnsupportedClassVersionError: "
    r"|^\S.*\.java:\d+: error: .*(?:preview feature|not supported in -source"
    r"|an enum switch case label must be the unqualified name)"
    r"|^  symbol: +method (?:(?:get|add|remove)(?:First|Last)|reversed)\(.*\n"
    r"  location: .*(?:List|Stack)<"
    r"|^  symbol: +variable IO$|^ *class file has wrong version"
)
_JAVA_ENCODING = re.compile(r"(?m)^\S.*\.java:\d+: error: unmappable character")


def _wrong_version(failed: FailedCommand) -> Cause | None:
    found = _PYTHON_CANNOT_COMPILE.search(failed.errors)
    if found and os.path.isfile(failed.folder / found[1]):
        return cause(Reason.UNREADABLE_PYTHON, f"{os.path.basename(found[1])}:{found[2]}")
    found = _NAME_MISSING_FROM_MODULE.search(failed.errors)
    is_misspelt = "Did you mean" in failed.errors
    if found and found[1] in sys.stdlib_module_names and not is_misspelt:
        return cause(Reason.NEEDS_NEWER_PYTHON)
    is_method_outside_a_class = re.search(r"error: class, interface.* expected", failed.errors)
    if is_method_outside_a_class and _has_instance_main(failed.root):
        return cause(Reason.NEEDS_NEWER_JAVA)
    for pattern, reason in (
        (_NEWER_PYTHON, Reason.NEEDS_NEWER_PYTHON),
        (_PLY_INLINE_FLAG, Reason.PLY_NEEDS_OLDER_PYTHON),
        (_NEWER_JAVA, Reason.NEEDS_NEWER_JAVA),
        (_JAVA_ENCODING, Reason.JAVA_SOURCE_ENCODING),
    ):
        if pattern.search(failed.errors):
            return cause(reason)
    return None


_TESTS: list[Callable[[FailedCommand], Cause | None]] = [
    _script_with_windows_line_ends,
    _not_started,
    _program_missing,
    _entry_point_missing,
    _package_missing,
    _wrong_version,
]


# Faults that a program may hide, since it can go on and end with status 0

_NO_SPACE = re.compile(r"No space left on device|not enough space on the disk|Disk quota exceeded")
_MOVE_REFUSED = re.compile(r"Invalid cross-device link|\bEXDEV\b|AtomicMoveNotSupported")
_ACCESS_REFUSED = re.compile(r"[Pp]ermission denied|EACCES|AccessDenied")
_SHELL_FINDS_NO_PROGRAM = re.compile(
    r"(?m)^(?:/\S*/)?(?:ba|da|z)?sh: (?:(?:line )?\d+: )?([\w.+-]+): (?:command )?not found$"
)
_PYTHON_FINDS_NO_FILE = re.compile(r"\[Errno 2\] No such file or directory: '([\w-]+)'")


def full_disk(folder: Path, said: str) -> Cause | None:
    """The fault, if the disk is full now or the system told the command that it was."""
    with suppress(OSError):
        if shutil.disk_usage(folder).free < _FULL_DISK_BYTES:
            return cause(Reason.DISK_FULL)
    return cause(Reason.DISK_FULL) if _NO_SPACE.search(said) else None


def refused_move(said: str) -> Cause | None:
    """The fault, if a sandboxed command tried to move a file and this kernel refuses that."""
    if _MOVE_REFUSED.search(said) and sandbox.refuses_moves():
        return cause(Reason.SANDBOX_REFUSES_RENAME)
    return None


def suspected_fault(said: str, own_code: OwnCode, *, is_sandboxed: bool) -> Cause | None:
    """Something that this computer denied a command, which may or may not have harmed it.

    For example, Linux has no `cls` to clear the screen, and a program that asks for it goes on.
    """
    if program := _program_not_found(said, own_code):
        return cause(Reason.PROGRAM_MISSING, program)
    if is_sandboxed and _ACCESS_REFUSED.search(said):
        return cause(Reason.SANDBOX_MAY_HAVE_REFUSED)
    return None


def _program_not_found(said: str, own_code: OwnCode) -> str:
    """A program that the student's code tried to start, and that is really not installed."""
    names = _SHELL_FINDS_NO_PROGRAM.findall(said)
    names += ("".join(groups) for groups in _CMD_COMPLAINT.findall(said))
    for name in _PYTHON_FINDS_NO_FILE.findall(said):
        if own_code.mentions(rf"""subprocess\.\w+\(\s*\[?\s*["']{name}["']"""):
            names.append(name)
    # If there are several, the last is the likeliest to have stopped the program.
    return next((name for name in reversed(names) if not shutil.which(name)), "")


def silently_refused_move(own_code: OwnCode) -> Cause | None:
    """The same for a sandboxed compiler that left no code. C and Java do not report the refusal."""
    if sandbox.refuses_moves() and own_code.mentions(r"\brename(?:To|Sync)?\s*\(|os\.replace\("):
        return cause(Reason.SANDBOX_REFUSES_RENAME)
    return None
