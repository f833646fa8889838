"""A teacher's command line as arguments. No shell reads it, so a file's name stays one argument."""

import os
import re
import shlex
import shutil
import sys
from pathlib import Path

from tlab.grading.plan import Command
from tvm.base.errors import CommandError
from tvm.base.files import reason

# A backslash belongs to a path there, and so does an apostrophe, unless it encloses a whole word.
_WINDOWS_WORD = r"""'([^']*)'(?!\S)|((?:"[^"]*"|[^\s"])+)|(")"""
_SHELL_WORDS = {"&&", "||", "|", ";", "<", ">", ">>", "2>&1"}


def split_command(text: str) -> Command:
    try:
        return _split_for_windows(text) if sys.platform == "win32" else shlex.split(text)
    except ValueError as error:
        raise CommandError(f"cannot split the command {text}: {reason(error)}") from None


def join_command(command: Command) -> str:
    """Text that `split_command` gives back as it was."""
    if sys.platform == "win32":
        return " ".join(f'"{word}"' if re.search(r"[\s']|^$", word) else word for word in command)
    is_bare = re.compile(r"(?:[\w./:=-]|\{\w+\})+").fullmatch  # shlex would quote a placeholder
    return " ".join(word if is_bare(word) else shlex.quote(word) for word in command)


def _split_for_windows(text: str) -> Command:
    words = re.findall(_WINDOWS_WORD, text)
    if any(stray for _, _, stray in words):
        raise ValueError("no closing quotation")
    return [quoted or plain.replace('"', "") for quoted, plain, _ in words]


def fill(text: str, values: dict[str, str]) -> str:
    return re.sub(r"\{(\w+)\}", lambda found: values.get(found[1], found[0]), text)


def program_path(name: str, folder: Path) -> str:
    """Left to itself, Windows would look for the program from our folder, not the submission's."""
    own = os.path.join(folder, name)
    if os.path.dirname(name):
        return shutil.which(own) or own
    if sys.platform == "win32":  # where `which` tries our own folder first
        paths = (os.path.join(entry, name) for entry in [str(folder), *os.get_exec_path()])
        extensions = ["", *os.environ.get("PATHEXT", ".EXE").split(";")]
        tried = (path + extension for path in paths for extension in extensions)
        return next((p for p in tried if os.path.splitext(p)[1] and os.path.isfile(p)), name)
    return own if os.path.isfile(own) and not shutil.which(name) else name


def anchored(argument: str, folder: Path, root: Path) -> str:
    """The argument, with each relative path that leaves `root` from `folder` made absolute."""

    def anchor(found: re.Match[str]) -> str:
        path = Path(os.path.normpath(folder / found[0]))
        return found[0] if path.is_relative_to(root) else str(path)

    return re.sub(r"(?<![^=;:])\.\.[/\\][^;:]*", anchor, argument)


def shell_advice(command: Command) -> list[str]:
    if _SHELL_WORDS.isdisjoint(command) and not any(re.search(r"^\S*\*\.\w+$", a) for a in command):
        return []
    return ["no shell reads the command; for *, && or >, write sh -c '...' or cmd /c ..."]
