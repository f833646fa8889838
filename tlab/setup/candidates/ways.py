"""The ways in which a program may take a source, or code, the likeliest first."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass

from tlab.grading.plan import Command
from tlab.setup.candidates.programs import Files, Name, Program, argument

# Of every source that is tried, so that only its text can make a difference. No student uses it.
STEM = "tlabtrial"
_MISSING = re.compile(
    r"No such file or directory: '(.+)'|(\S+) \(No such file|NoSuchFileException: (\S+)"
)
_MOST_OF_A_KIND = 4
_ANSWERING = ("sh", "-c", 'echo "$0" | "$@"')


@dataclass(frozen=True)
class Way:
    """A program's arguments, and the grader's options that go with them."""

    arguments: tuple[str, ...] = ()
    source_as: str = ""
    wrapper: tuple[str, ...] = ()  # a shell that stands before the command
    product: str = ""
    code_after: str = ""
    code_before: str = ""
    makes_folder: str = ""  # one that it writes to, and that was not handed in

    def command(self, program: Program) -> Command:
        return [*self.wrapper, *program.start, *self.arguments]


def for_source(program: Program, files: Files, suffix: str) -> Iterator[Way]:
    text, relative = program.text, "{stem}" + suffix
    takes_arguments = re.search(
        r"argv|argparse|click|typer|fileinput|args\b|\bmain\s*\(\s*\w|\$[1@]", text
    )
    if takes_arguments or program.arguments:
        yield Way(("{src}",))
    yield Way()
    yield from (Way(tuple(arguments)) for arguments in program.arguments)
    if takes_arguments:
        for arguments in ("{src} {out}", "{src} -o {out}", "{dir}"):
            yield Way(tuple(arguments.split()))
        for flag in _flags(text):
            yield Way((flag, "{src}"))
            yield Way(("{src}", flag) if flag.startswith("-") else (flag, "{src}", "{out}"))
        yield from (Way((name,), relative) for name in (relative, "{stem}"))
        outputs = [x for x in _literals(text) if re.fullmatch(r"-o|--out[\w-]*", x)][:1]
        for output in outputs:
            yield Way(("{src}", output, "{out}"))
            yield from (Way((flag, "{src}", output, "{out}")) for flag in _flags(text)[:2])
    if re.search(r"(?<![.\w])input\(|Scanner", text):  # it asks for the file's name
        yield Way(wrapper=(*_ANSWERING, "{src}"))
    for folder in _named_folders(program, files):
        names = [(relative,), ("{stem}",), ()] if takes_arguments else [()]
        yield from (Way(name, f"{folder}/{relative}") for name in names)
    yield from (
        Way(source_as=name) for name in fixed_names(program, files, suffix)[:_MOST_OF_A_KIND]
    )


def for_code(program: Program) -> Iterator[Way]:
    yield Way(("{code}",))
    yield from (Way((flag, "{code}")) for flag in _flags(program.text))
    for arguments in program.arguments:
        yield Way(tuple(word.replace("{src}", "{code}") for word in arguments))
    yield from (Way(arguments) for arguments in [(), ("{stem}.tbc",), ("{stem}",)])
    yield Way(wrapper=("sh", "-c", '"$@" < "$0"', "{code}"))
    yield Way(wrapper=(*_ANSWERING, "{code}"))


def suggested_by(said: str, way: Way, program: Program, files: Files, suffix: str) -> Iterator[Way]:
    """What a failed try tells: the file that it missed, or those that it worked on instead."""
    if missing := _MISSING.search(said):
        path = os.path.normpath("".join(missing.groups(""))).replace(STEM, "{stem}")
        if "<absolute path>" in path:
            folder = path.partition("<absolute path>")[0].strip("/")
            yield Way(("{stem}" + suffix,), os.path.normpath(f"{folder}/{{stem}}{suffix}"))
        elif not os.path.isabs(path):
            if os.path.dirname(path) and not path.endswith(suffix):
                yield Way(way.arguments, way.source_as, makes_folder=os.path.dirname(path))
            yield Way(way.arguments, path)
    if way == Way():
        named = [name for name in fixed_names(program, files, suffix) if Name(name).stem in said]
        yield from (Way(source_as=name) for name in named[:_MOST_OF_A_KIND])


def fixed_names(program: Program, files: Files, suffix: str) -> list[str]:
    """The files that its text names, where they are or else as they are written."""
    found = []
    for literal in _literals(program.text):
        if re.fullmatch(rf"[\w ./-]*\w(?:{re.escape(suffix)}|\.txt|\.in)", literal):
            is_there = Name(os.path.normpath(program.folder / literal)) in files.names
            others = [] if is_there else [n for n in files.names if n.name == Name(literal).name]
            found += [*(argument(name, program.folder) for name in others[:2]), literal]
    return sorted(dict.fromkeys(found), key=lambda name: not name.endswith(suffix))


def _named_folders(program: Program, files: Files) -> list[str]:
    folders = {name.parent for name in files.names} - {program.folder}
    named = (re.sub(r"/?(?:[{*].*)?$", "", literal) for literal in _literals(program.text))
    there = (name for name in named if Name(os.path.normpath(program.folder / name)) in folders)
    return [name for name in dict.fromkeys(there) if name.strip("./")][:2]


def _flags(text: str) -> list[str]:
    shape = r"--?[A-Za-z][\w-]*|compile|assemble|asm|run|exec(?:ute)?"
    flags = [
        x for x in _literals(text) if re.fullmatch(shape, x) and x not in ("-o", "-h", "--help")
    ]
    likely = re.compile(r"-*(?:[ifbsc]$|in|file|s(?:ou)?rc|comp|as[sm]|vm|gen|code|byte|run|exec)")
    return sorted(flags, key=lambda flag: not likely.match(flag))[:_MOST_OF_A_KIND]


def _literals(text: str) -> list[str]:
    return list(dict.fromkeys(re.findall(r"""(?=["']([^"'\n]{1,100})["'])""", text)))
