"""Proposes Python files, and packages to start with -m."""

import re
from collections.abc import Iterator

from tlab.grading.execution.commands import Command
from tlab.setup.candidates.programs import Files, Name, Program, argument, likelihood

_NEVER_STARTED = ("__init__.py", "setup.py", "conftest.py", "parsetab.py", "lextab.py")
_TAKES_INPUT = re.compile(
    r"\bargv\b|argparse|\bclick\b|\btyper\b|fileinput|stdin|(?<![.\w])input\("
)
# A statement at the left margin that is more than a definition.
_DOES_SOMETHING = re.compile(
    r"(?m)^(?:if|for|while|with|try|raise)\b|^[\w.]+\(|^\w.*\b(?:open|parse)\("
)


def programs(files: Files, python: str) -> Iterator[Program]:
    """Each file that does something, once for each folder from which it may be started."""
    for file, hints, score in _main_files(files):
        for folder, start, penalty in _starts(file, files.text(file)):
            yield Program(file, folder, (python, *start), hints, score - penalty)


def programs_from(folder: Name, files: Files, python: str) -> Iterator[Program]:
    """The same files, all started from one folder."""
    for file, hints, score in _main_files(files):
        yield Program(file, folder, (python, argument(file, folder)), hints, score)


def _main_files(files: Files) -> Iterator[tuple[Name, str, float]]:
    """Each file that does something, the text in which it reads its input, and its likelihood."""
    sources = files.ending(".py")
    imports = {
        file: _imported_by(file, sources, files)
        for file in sources
        if file.name not in _NEVER_STARTED and _DOES_SOMETHING.search(files.text(file))
    }
    readers = [file for file in imports if _TAKES_INPUT.search(files.text(file))]
    for file, imported in imports.items():
        whole_source = "\n".join(map(files.text, [file, *imported]))
        score = likelihood(file, whole_source)
        if file in readers:
            score += 2
        if any(file in imports[reader] for reader in readers):  # it is a part of another program
            score -= 1.5
        yield file, files.text(file) if file in readers else whole_source, score


def _starts(file: Name, text: str) -> Iterator[tuple[Name, Command, float]]:
    """The folders and arguments that may start a file, each with how much less likely it is.

    Its imports or its paths may need it to be started from a folder above its own.
    """
    imported = re.findall(r"(?m)^\s*(?:from|import) +(\.|\w+)", text)
    has_relative_import = "." in imported
    if not has_relative_import:
        yield file.parent, (argument(file, file.parent),), 0
    for height, folder in enumerate(file.parents[1:3], 1):
        parts = file.relative_to(folder).with_suffix("").parts
        is_in_a_package = has_relative_import or parts[0] in imported
        if is_in_a_package and all(map(str.isidentifier, parts)):
            yield folder, ("-m", ".".join(parts).removesuffix(".__main__")), height / 10
        elif height == 1:
            yield folder, (argument(file, folder),), 3


def _imported_by(file: Name, sources: list[Name], files: Files) -> list[Name]:
    """The student's files that a file imports, directly or not. It goes only by their names."""
    found = [file]
    for importer in found:  # the list grows as this goes
        lines = re.findall(r"(?m)^\s*(?:from|import) .*", files.text(importer))
        for word in sorted(set(re.findall(r"\w+", " ".join(lines)))):
            named = [source for source in sources if _module_name(source) == word]
            near = [source for source in named if source.is_relative_to(importer.parent)]
            found += [source for source in near or named if source not in found]
    return found[1:]


def _module_name(source: Name) -> str:
    return source.parent.name if source.stem == "__init__" else source.stem
