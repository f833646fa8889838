"""The text of a student's own program.

It tells whose words a line of output is. `division by zero` is Python's own message for a crash,
unless the student's program has those words in it.
"""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from tlab.grading.folders import is_hidden, walk
from tlab.grading.handins.handin import DOCUMENT
from tvm.base.encoding import decode, looks_binary
from tvm.base.limits import MIB

_LIBRARY_FOLDERS = ("site-packages", "dist-packages", "node_modules", "__pycache__", "venv", "ply")
# Saved outputs may quote a crash. Any other text file may be a program, in whatever language.
_SAVED_OUTPUT = re.compile(r"(?i)\.(?:out|err|exit|in|log|output|expected|ipynb)$")
_PROMPT = re.compile(r"""\b(?:input|print|printf)\(\s*(["'])(?:\\n)*([^"'\n]*[:?>] *)\1""")
_LARGEST_FILE = MIB
_MAX_BYTES = 32 * MIB


def is_library_folder(name: str) -> bool:
    """Whether a folder of this name holds code that the student did not write."""
    return is_hidden(name) or name in _LIBRARY_FOLDERS


class OwnCode:
    """The files are read when they are first needed. `root` gives the submission's top folder."""

    def __init__(self, root: Callable[[], Path]) -> None:
        self._root = root
        self._answers: dict[str, bool] = {}

    @cached_property
    def _files(self) -> list[tuple[str, str]]:
        """The name and the text of each file that may be a part of the program."""
        files, size = [], 0
        for entry in walk(self._root(), is_library_folder):
            if size < _MAX_BYTES and (text := _program_text(entry)):
                files.append((entry.name, text))
                size += len(text)
        return files

    def mentions(self, pattern: str) -> bool:
        """Whether any file matches a regular expression."""
        if pattern not in self._answers:
            self._answers[pattern] = any(re.search(pattern, text) for _, text in self._files)
        return self._answers[pattern]

    def prompts(self) -> list[str]:
        """The strings with which the code may ask a question, such as `File name: `."""
        return [found[2] for _, text in self._files for found in _PROMPT.finditer(text)]

    def texts_named(self, name: str) -> list[str]:
        """The text of each file of this name, in any folder."""
        return [text for own_name, text in self._files if own_name == name]

    def texts_with_suffix(self, suffix: str) -> list[str]:
        """The text of each file whose name ends so."""
        return [text for name, text in self._files if name.endswith(suffix)]

    def has_suffix(self, suffix: str) -> bool:
        """Whether any file's name ends so."""
        return any(name.endswith(suffix) for name, _ in self._files)


def _program_text(entry: os.DirEntry[str]) -> str:
    """The text of a file, or nothing if it cannot be a part of a program."""
    if DOCUMENT.search(entry.name) or _SAVED_OUTPUT.search(entry.name):
        return ""
    with suppress(OSError):
        if entry.is_file(follow_symlinks=False) and entry.stat().st_size < _LARGEST_FILE:
            text = decode(Path(entry.path).read_bytes())
            return "" if looks_binary(text) else text
    return ""
