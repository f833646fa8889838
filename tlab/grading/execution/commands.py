"""A teacher's command line as a list of arguments.

No shell reads a command, so a file's name stays one argument, whatever characters it has. Three of
a shell's forms are understood all the same, so that one class's file works on every system:

    javac A.java && javac B.java     in a build: several steps
    java VM < {code}                 a file is the standard input
    echo {src} | python3 main.py     a line is typed first, for a program that asks for a name
"""

import os
import re
import shlex
import shutil
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from tvm.base.errors import CommandError
from tvm.base.files import reason

Command = tuple[str, ...]
AND_THEN = "&&"  # separates the steps of a build

# On Windows a backslash belongs to a path, unless it comes before a double quote. An apostrophe
# belongs to a path too, unless it encloses a whole word.
_WINDOWS_WORD = re.compile(
    r"""
      (?P<as_on_linux> '[^']*' (?: "'" '[^']*' )* ) (?!\S)
    | (?P<plain> (?: " (?: \\. | [^"\\] )* " | \\\S | [^\s"] )+ )
    | (?P<stray_quote> " )
    """,
    re.VERBOSE | re.DOTALL,
)
_NEEDS_NO_QUOTES = re.compile(r"(?:[\w./:=-]|\{\w+\})+|&&|[|<]")
_SHELL_OPERATORS = {"&&", "||", "|", ";", "<", ">", ">>", "2>&1"}
_WILDCARD = re.compile(r"\S*\*\.\w+")


def split_command(text: str) -> Command:
    """The arguments of a command, as this system's shell would split them."""
    try:
        if sys.platform == "win32":
            return _split_for_windows(text)
        return tuple(shlex.split(text))
    except ValueError as error:
        raise CommandError(f"cannot split the command {text}: {reason(error)}") from None


def _split_for_windows(text: str) -> Command:
    try:
        return tuple(map(_windows_word, _WINDOWS_WORD.finditer(text)))
    except ValueError:
        # In "C:\my lib\", the last quote can only be meant to close the word.
        escaped = re.sub(r'\\+(?=")', r"\g<0>\g<0>", text)
        return tuple(map(_windows_word, _WINDOWS_WORD.finditer(escaped)))


def _windows_word(found: re.Match[str]) -> str:
    """One word of a command, without its quotes."""
    if found["stray_quote"]:
        raise ValueError("no closing quotation")
    if found["as_on_linux"]:
        return shlex.split(found[0])[0]
    return re.sub(r'(\\*)"', _unescaped_quote, found[0])


def _unescaped_quote(found: re.Match[str]) -> str:
    """Before a quote, two backslashes stand for one. A single one makes the quote a character."""
    pairs, is_escaped = divmod(len(found[1]), 2)
    return "\\" * pairs + '"' * is_escaped


def join_command(command: Iterable[str]) -> str:
    """The text from which `split_command` gives these arguments back, on every system."""
    return " ".join(map(_quoted, command))


def _quoted(word: str) -> str:
    return word if _NEEDS_NO_QUOTES.fullmatch(word) else shlex.quote(word)


def for_shell(command: Iterable[str]) -> str:
    """A command as a user can paste it into their shell. On Windows, that is cmd or PowerShell."""
    if sys.platform == "win32":
        return " ".join(map(_quoted_for_windows_shell, command))
    return shlex.join(command)


def _quoted_for_windows_shell(word: str) -> str:
    if re.fullmatch(r"[\w./\\:=-]+", word):
        return word
    # Backslashes before a quote must be doubled. A quote is written "" and not \", after which cmd
    # would take the rest of the word to be outside the quotes.
    escaped = re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""')
    return f'"{escaped}"'


def without_double_quotes(text: str) -> str:
    """The same command with single quotes, on Windows.

    PowerShell 5 drops the double quotes inside an argument that it passes to a program.
    """
    if sys.platform != "win32" or '"' not in text:
        return text
    return join_command(split_command(text))


def steps_of(build: Command) -> list[Command]:
    """The commands of a build, which may be several with `&&` between them."""
    groups = groupby(build, lambda word: word == AND_THEN)
    return [tuple(words) for is_separator, words in groups if not is_separator]


@dataclass(frozen=True)
class Redirected:
    """A command without the words that give it its standard input."""

    command: Command
    first_line: str | None = None
    input_file: str | None = None


def redirected(command: Command) -> Redirected:
    """Take `echo WORD |` off the front of a command, or `< FILE` off its end."""
    if len(command) > 3 and command[0] == "echo" and command[2] == "|":
        return Redirected(command[3:], first_line=command[1])
    if len(command) > 2 and command[-2] == "<":
        return Redirected(command[:-2], input_file=command[-1])
    return Redirected(command)


def fill(text: str, values: dict[str, str]) -> str:
    """Replace each placeholder, such as `{src}`, with its value."""
    return re.sub(r"\{(\w+)\}", lambda found: values.get(found[1], found[0]), text)


def program_path(name: str, folder: Path) -> str:
    """The program that a command names, when it is started in `folder`."""
    in_folder = os.path.join(folder, name)
    if os.path.dirname(name):
        return shutil.which(in_folder) or in_folder
    if sys.platform == "win32":
        return _find_on_windows(name, folder)
    if os.path.isfile(in_folder) and not shutil.which(name):
        return in_folder
    return name


def _find_on_windows(name: str, folder: Path) -> str:
    """Windows and `shutil.which` would both look in our own folder, and not in the student's."""
    extensions = ["", *os.environ.get("PATHEXT", ".EXE").split(";")]
    for place in [str(folder), *os.get_exec_path()]:
        for extension in extensions:
            path = os.path.join(place, name) + extension
            if os.path.splitext(path)[1] and os.path.isfile(path):
                return path
    return name


def anchored(argument: str, folder: Path, root: Path) -> str:
    """Make absolute each relative path in an argument that leads from `folder` out of `root`."""

    def anchor(found: re.Match[str]) -> str:
        path = Path(os.path.normpath(folder / found[0]))
        return found[0] if path.is_relative_to(root) else str(path)

    return re.sub(r"(?<![^=;:])\.\.[/\\][^;:]*", anchor, argument)


def expects_a_shell(command: Command) -> bool:
    """Whether a command has a wildcard or an operator, which only a shell would understand."""
    words = redirected(command).command
    return any(word in _SHELL_OPERATORS or _WILDCARD.fullmatch(word) for word in words)
