"""Fits a command to this system, so that one class's file works on Windows and elsewhere."""

import re
import shutil
import sys
from functools import cache

from tlab.grading.execution.commands import Command

_PATH_LIST_OPTIONS = ("-cp", "-classpath", "--class-path", "-sourcepath", "--source-path")
_PATH_IN_A_LIST = re.compile(r"(?:[A-Za-z]:[/\\])?[^:;]*")  # the colon of C:\ separates nothing
_MAKE_FOLDER = ("mkdir", "-p", "--")
_MAKE_FOLDER_IN_PYTHON = "import os, sys; os.makedirs(sys.argv[1], exist_ok=True)"


def for_this_system(command: Command) -> Command:
    """The command with this system's separator in Java's paths, and its name for Python."""
    words = list(command)
    for index, previous in enumerate(command[:-1], 1):
        if previous in _PATH_LIST_OPTIONS:
            words[index] = _with_own_separator(words[index])
    if words[0] in ("python3", "python"):
        words[0] = _installed_python(words[0])
    if sys.platform == "win32" and command[:-1] == _MAKE_FOLDER:  # there, mkdir is no program
        return sys.executable, "-c", _MAKE_FOLDER_IN_PYTHON, command[-1]
    return tuple(words)


def _with_own_separator(paths: str) -> str:
    if sys.platform != "win32":
        return paths.replace(";", ":")
    return ";".join(filter(None, _PATH_IN_A_LIST.findall(paths)))


@cache
def _installed_python(wanted: str) -> str:
    """The Python that `python3` or `python` stands for.

    Linux often has no `python`. Windows has no `python3`, or has one that only opens its app store.
    """
    if sys.platform != "win32":
        return wanted if shutil.which(wanted) else "python3"
    for name in (wanted, "python3", "python", "py"):
        found = shutil.which(name)
        if found and "WindowsApps" not in found:
            return found
    return sys.executable
