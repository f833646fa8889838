"""Proposes the programs that a README's command lines start.

A README is a stranger's text. So no line of it is run as it stands: only the way to start one of
the submission's own files is taken from it.
"""

import re
from collections.abc import Iterator

from tlab.grading.execution.commands import Command
from tlab.setup.candidates.programs import Files, Name, Program, argument, likelihood

_COMMAND_LINE = re.compile(
    r"(?m)(?P<piped>\|\s*)?(?<![\w./-])"
    r"(?P<runner>(?:python|py)[\d.]*(?:\.exe)? +(?:-m +)?|node +|java +-jar +|(?:ba)?sh +|(?=\./))"
    r"(?P<file>[\w./\\-]+)(?P<rest>[^`\n;&|#]*)"
)
# An [optional part], a <placeholder>, a redirection, or a plain word.
_WORD = re.compile(r"\[[^\]]*\]|<[^<>]*>|[<>] *\S+|\S+")
_OPTION_OR_SUBCOMMAND = re.compile(r"--?\w[\w=-]*|[a-z]{2,12}")


def programs(files: Files, python: str) -> Iterator[Program]:
    """A program for each line of a README that gives a source to a file of the submission."""
    readmes = [name for name in files.names if re.match(r"(?i)readme|leia", name.name)]
    for readme in readmes:
        for line in _COMMAND_LINE.finditer(files.text(readme)):
            runner, named = tuple(line["runner"].split()), line["file"].replace("\\", "/")
            arguments = _arguments(line["rest"], is_piped=bool(line["piped"]))
            place = _find(named, "-m" in runner, readme.parent, files)
            if arguments is None or place is None:
                continue
            file, folder = place
            if "-m" in runner:
                start: Command = (python, "-m", named)
            else:
                start = _start(runner, file, folder, python)
            near = (x for x in files.ending(file.suffix, ".py") if x.is_relative_to(file.parent))
            score = likelihood(file, "\n".join(map(files.text, near))) + 2.5
            yield Program(file, folder, start, files.text(file), score, arguments=(arguments,))


def _start(runner: Command, file: Name, folder: Name, python: str) -> Command:
    path = argument(file, folder)
    if runner:
        return (python, path) if runner[0].startswith("py") else (*runner, path)
    # A script that comes from Windows may not be executable.
    interpreter = {".py": python, ".sh": "bash"}.get(file.suffix)
    return (interpreter, path) if interpreter else (f"./{path}",)


def _find(named: str, is_module: bool, home: Name, files: Files) -> tuple[Name, Name] | None:
    """The file that a line names, and the folder from which that name leads to it."""
    paths = [Name(named)]
    if is_module:
        module = named.replace(".", "/")
        paths = [Name(f"{module}.py"), Name(module, "__main__.py")]
    for path in (path for path in paths if path.parts):
        depth = len(path.parts)
        for file in sorted(files.names, key=lambda name: len(name.parts)):
            is_named = file.parts[-depth:] == path.parts and file.is_relative_to(home)
            # A binary that was handed in may be older than its sources.
            if is_named and not files.data(file).startswith(b"\x7fELF"):
                return file, file.parents[depth - 1]
    return None


def _arguments(text: str, *, is_piped: bool) -> Command | None:
    """A line's arguments, with placeholders for its files. None if it takes no source."""
    arguments: list[str] = []
    placeholders = ["{out}"] if is_piped else ["{src}", "{out}"]
    for word in _WORD.findall(text.replace("\\[", "[")):
        if word.startswith("<") and not word.endswith(">"):
            is_piped, placeholders = True, ["{out}"]
        elif word.startswith(("[", ">")):
            continue
        elif _OPTION_OR_SUBCOMMAND.fullmatch(word):
            arguments.append(word)
        elif placeholders:
            flag = "".join(re.findall(r"^--?[\w-]+=", word))
            is_output = re.match(r"-o\b|--out", flag or "".join(arguments[-1:]))
            placeholder = "{out}" if is_output and "{out}" in placeholders else placeholders[0]
            placeholders.remove(placeholder)
            arguments.append(flag + placeholder)
    return tuple(arguments) if is_piped or "{src}" in " ".join(arguments) else None
