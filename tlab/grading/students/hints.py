"""The likely cause, when a student's command fails for a reason outside its own logic."""

import os
import re
from contextlib import suppress
from pathlib import Path

from tlab.grading.plan import Command, Sandbox
from tvm.base.encoding import shorten

_MISSING = re.compile(
    r"No module named '([\w-]+)|Cannot find module '([^./][^']*)'|error: package ([\w.]+) does not"
    r"|NoClassDefFoundError: (org/[\w/]+)"
)
# The compiler names no function in a frame, where a student's own SyntaxError does.
_UNPARSED = re.compile(r'(?m)^  File "(.*)", line (\d+)\n(?:    .*\n)*SyntaxError')
_NEWER = re.compile(
    r"cannot import name '\w+' from 'typing'|operand type\(s\) for \|: '(?:type|types\.)"
    r"|'type' object is not subscriptable"
)


def likely_causes(said: str, command: Command, folder: Path) -> list[str]:
    causes = []
    if missing := _MISSING.search(said):
        name = "".join(missing.groups(""))
        if any(
            file.stem != name and file.stem.lower() == name.lower() for file in folder.glob("*.py")
        ):
            causes.append(
                f"it imports {name}, whose file's name differs in case, which counts here"
            )
        else:
            causes.append(
                f"the package {name} is missing: it was not handed in, and is not installed"
            )
    if unparsed := _UNPARSED.search(said):
        place = f"{os.path.basename(unparsed[1])}:{unparsed[2]}"
        causes.append(f"this Python cannot read {place}, which is wrong or needs a newer Python")
    elif _NEWER.search(said):
        causes.append("the source needs a newer Python")
    is_by_shell = os.path.basename(command[0]) in ("sh", "bash", "dash", "zsh")
    for script in command[: 2 if is_by_shell else 1]:
        is_own = Path(os.path.realpath(folder / script)).is_relative_to(folder)
        if is_own and _has_windows_line_ends(folder / script):
            causes.append(
                f"{os.path.basename(script)} has Windows line ends (CRLF), so its #! line"
                " names no program and a shell misreads it: save it with LF"
            )
    return [f"help: {cause}" for cause in causes]


def refusals(said: str, command: Command, place: Path, folder: str, sandbox: Sandbox) -> list[str]:
    """`place` is the real submission, from which the teacher wrote the command's paths."""
    open_paths = [*sandbox.readable, place.resolve(), Path("/dev")]
    for named in re.findall(r"(?<![^\s=:;])(?:\.\./|/)[^\s:;*]+", " ".join(command)):
        path = Path(os.path.realpath(place / folder / named))
        if os.path.exists(path) and not any(map(path.is_relative_to, open_paths)):
            return [f"the sandbox keeps it from {path}; --allow lets commands read a path"]
    if re.search(r"(?i)permission denied|EACCES|AccessDenied", said):
        return ["the sandbox may have refused it a path; --allow lets commands read one"]
    return []


def _has_windows_line_ends(script: Path) -> bool:
    with suppress(OSError, ValueError):
        if script.is_file() and not script.is_symlink():
            with script.open("rb") as file:
                return bool(re.match(rb"#!.*\r\n", file.readline(300)))
    return False


def holding(folder: Path) -> str:
    names = sorted(f"{path.name}/" if path.is_dir() else path.name for path in folder.glob("[!.]*"))
    return f"the folder holds {shorten(', '.join(names), 200) or 'nothing'}"
