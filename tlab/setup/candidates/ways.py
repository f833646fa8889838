"""Proposes the ways in which a program may take a source, or code. The likeliest come first."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass

from tlab.grading.execution.commands import Command
from tlab.grading.execution.workspace import ABSOLUTE_PATH
from tlab.setup.candidates.programs import Files, Name, Program, argument

# Every source that is tried has this stem, so that only its text can make a difference.
STEM = "tlabtrial"
_MAX_OF_A_KIND = 4
_TAKES_ARGUMENTS = re.compile(r"argv|argparse|click|typer|fileinput|args\b|\bmain\s*\(\s*\w|\$[1@]")
_ASKS_A_QUESTION = re.compile(r"(?<![.\w])input\(|Scanner")
# How Python and Java say that a file is missing.
_MISSING_FILE = re.compile(
    r"No such file or directory: '(.+)'|(\S+) \((?:No such file|The system cannot find)"
    r"|NoSuchFileException: (\S+)"
)
_LINE_ON_ARGUMENTS = re.compile(
    r"(?i)argv|args?\[|choices|add_parser|\b(?:sub)?(?:command|cmd|comando|mod[eo]|action|stage)s?\b"
)
_LIKELY_FLAG = re.compile(
    r"-*(?:[ifbsc]$|in|file|s(?:ou)?rc|comp|as[sm]|vm|gen|ger|emit|build|tra[dn]|code|byte|run|exec)"
)


@dataclass(frozen=True)
class Way:
    """A program's arguments, and the grader's options that go with them."""

    arguments: Command = ()
    source_as: str = ""
    answer: str = ""  # the line to type, if the program asks for the file's name
    product: str = ""
    code_after: str = ""
    code_before: str = ""
    makes_folder: str = ""  # one that the program writes to, and that was not handed in

    def command(self, program: Program) -> Command:
        """The whole command that starts a program in this way."""
        answering = ("echo", self.answer, "|") if self.answer else ()
        return *answering, *program.start, *self.arguments


def for_source(program: Program, files: Files, suffix: str) -> Iterator[Way]:
    """The ways to give a compiler a source that has this suffix."""
    takes_arguments = bool(_TAKES_ARGUMENTS.search(program.text))
    relative_name = "{stem}" + suffix
    if takes_arguments or program.arguments:
        yield Way(("{src}",))
    yield Way()  # as its standard input
    yield from map(Way, program.arguments)
    if takes_arguments:
        yield from _with_arguments(program.text, relative_name)
    if _ASKS_A_QUESTION.search(program.text):
        yield Way(answer="{src}")
        for folder in [*_named_folders(program, files), "."]:
            for answer in (relative_name, "{stem}"):
                yield Way(source_as=posixpath.normpath(f"{folder}/{relative_name}"), answer=answer)
    for folder in _named_folders(program, files):
        choices = [(relative_name,), ("{stem}",), ()] if takes_arguments else [()]
        yield from (Way(arguments, f"{folder}/{relative_name}") for arguments in choices)
    for name in _fixed_names(program, files, suffix)[:_MAX_OF_A_KIND]:
        yield Way(source_as=name)


def _with_arguments(text: str, relative_name: str) -> Iterator[Way]:
    yield from map(Way, [("{src}", "{out}"), ("{src}", "-o", "{out}"), ("{dir}",)])
    flags = _flags(text)
    for flag in flags:
        yield Way((flag, "{src}"))
        yield Way(("{src}", flag))
        if not flag.startswith("-"):
            yield Way((flag, "{src}", "{out}"))
    yield Way((relative_name,), relative_name)
    yield Way(("{stem}",), relative_name)
    for output in [x for x in _literals(text) if re.fullmatch(r"-o|--out[\w-]*", x)][:1]:
        yield Way(("{src}", output, "{out}"))
        yield from (Way((flag, "{src}", output, "{out}")) for flag in flags[:2])


def for_code(program: Program) -> Iterator[Way]:
    """The ways to give a VM its code."""
    yield Way(("{code}",))
    yield from (Way((flag, "{code}")) for flag in _flags(program.text))
    for arguments in program.arguments:
        yield Way(tuple(word.replace("{src}", "{code}") for word in arguments))
    yield from map(Way, [(), ("{stem}.tbc",), ("{stem}",), ("<", "{code}")])
    yield Way(answer="{code}")


def suggested_by(said: str, way: Way, program: Program, files: Files, suffix: str) -> Iterator[Way]:
    """The ways that a failure points to: by the file that it missed, or those that it read."""
    if missing := _MISSING_FILE.search(said):
        path = posixpath.normpath(re.sub(r"\\+", "/", "".join(missing.groups(""))))
        path = path.replace(STEM, "{stem}")
        if ABSOLUTE_PATH in path:
            folder = path.partition(ABSOLUTE_PATH)[0].strip("/") or "."
            yield Way(("{stem}" + suffix,), posixpath.normpath(f"{folder}/{{stem}}{suffix}"))
        elif not re.match(r"/|\w:", path):
            if posixpath.dirname(path) and not path.endswith(suffix):
                yield Way(way.arguments, way.source_as, makes_folder=posixpath.dirname(path))
            yield Way(way.arguments, path)
    if way == Way():
        named = [name for name in _fixed_names(program, files, suffix) if Name(name).stem in said]
        yield from (Way(source_as=name) for name in named[:_MAX_OF_A_KIND])


def _fixed_names(program: Program, files: Files, suffix: str) -> list[str]:
    """The sources that a program's text names: where they really are, and as they are written."""
    found: list[str] = []
    for literal in _literals(program.text):
        if re.fullmatch(rf"[\w ./-]*\w(?:{re.escape(suffix)}|\.txt|\.in)", literal):
            if _from_top(program, literal) not in files.names:
                elsewhere = [name for name in files.names if name.name == Name(literal).name]
                found += (argument(name, program.folder) for name in elsewhere[:2])
            found.append(literal)
    return sorted(dict.fromkeys(found), key=lambda name: not name.endswith(suffix))


def _named_folders(program: Program, files: Files) -> list[str]:
    """The folders of the submission that a program's text names, as in `tests/*.pas`."""
    folders = {name.parent for name in files.names} - {program.folder}
    named = (re.sub(r"/?(?:[{*].*)?$", "", literal) for literal in _literals(program.text))
    present = (name for name in named if name.strip("./") and _from_top(program, name) in folders)
    return list(dict.fromkeys(present))[:2]


def _from_top(program: Program, path: str) -> Name:
    return Name(posixpath.normpath(program.folder / path))


def _flags(text: str) -> list[str]:
    """The options and the subcommands that a program's text seems to know."""
    shape = r"--?[A-Za-z][\w-]*|compile|assemble|asm|run|exec(?:ute)?"
    flags = [literal for literal in _literals(text) if re.fullmatch(shape, literal)]
    for line in filter(_LINE_ON_ARGUMENTS.search, text.split("\n")):
        flags += (word for word in _literals(line) if re.fullmatch(r"[a-z][a-z-]{1,15}", word))
    useful = [flag for flag in dict.fromkeys(flags) if flag not in ("-o", "-h", "--help")]
    return sorted(useful, key=lambda flag: not _LIKELY_FLAG.match(flag))[: 2 * _MAX_OF_A_KIND]


def _literals(text: str) -> list[str]:
    """Whatever stands between two quotes. Some of it is no string, which does no harm."""
    return list(dict.fromkeys(re.findall(r"""(?=["']([^"'\n]{1,100})["'])""", text)))
