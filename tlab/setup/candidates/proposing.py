"""Gathers the programs that a submission may hold, with the likeliest first."""

import re
from dataclasses import dataclass, replace

from tlab.grading.execution.commands import Command
from tlab.setup.candidates import java, make, node, python, readme
from tlab.setup.candidates.programs import Files, Name, Program

_MAX_PROGRAMS = 16
_MAX_README_LINES = 3  # for one program
_VM_NAME = re.compile(r"(?i)vm|virtual|machine|maquina|exec|interp|run")


@dataclass(frozen=True)
class Tools:
    """What the teacher has installed for the students' programs."""

    python: str
    jars: tuple[str, ...]


def propose(files: Files, tools: Tools, *, wants_pair: bool) -> list[Program]:
    """The programs that may be the compiler. For a pair, those are the assemblers."""
    merged: dict[tuple[Name, Command], Program] = {}
    for program in (
        *python.programs(files, tools.python),
        *java.programs(files, tools.jars),
        *node.programs(files),
        *make.programs(files),
        *readme.programs(files, tools.python),
    ):
        key = program.folder, program.start
        merged[key] = _with_readme_line(merged[key], program) if key in merged else program

    def order(program: Program) -> float:
        return (2 if wants_pair and has_name_of_a_vm(program) else 0) - program.likelihood

    return sorted(merged.values(), key=order)[:_MAX_PROGRAMS]


def _with_readme_line(program: Program, shown: Program) -> Program:
    """A program that a README shows is likelier, however many times it is shown."""
    return replace(
        program,
        likelihood=program.likelihood + (0 if program.arguments else 1),
        arguments=(*program.arguments, *shown.arguments)[:_MAX_README_LINES],
    )


def propose_from(folder: Name, files: Files, tools: Tools) -> list[Program]:
    """Every Python and Java program, as it is started from one folder, wherever its files are."""
    programs = [
        *python.programs_from(folder, files, tools.python),
        *java.programs(files, tools.jars, folder),
    ]
    return sorted(programs, key=lambda program: -program.likelihood)


def has_name_of_a_vm(program: Program) -> bool:
    """Whether a program's file, or else the folder of a `Main`, is named as a VM would be."""
    is_main = program.file.stem.lower().strip("_") == "main"
    return bool(_VM_NAME.search(str(program.file.parent) if is_main else program.file.stem))
