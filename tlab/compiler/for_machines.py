"""Compiles a C file for the commands that then assemble and run it, such as `tlab run prog.c`.

Those commands import this module even when they are given no C. So the compiler itself, which is
slow to import, is imported on first use.
"""

import os

from tassembler.languages.detection import suffix_of
from tassembler.settings import Settings
from tassembler.source.diagnostics import WARNING, Report
from tassembler.source.text import Source
from tvm import machines

_DEFAULT_MACHINE = "atomc"


def is_c(path: str) -> bool:
    """Whether this is the name of a C file."""
    return path.lower().endswith(".c")


def compile_to_run(source: Source, settings: Settings) -> tuple[Source | None, Report]:
    """Compile a C source into a source for the assembler, which is None if compiling fails.

    The result has the name that `tlab compile` would give it.

    This also turns off `strict` and `warnings` in `settings`, ready for the assembler. The user did
    not write the assembly, so its comments must not be errors, and its warnings would not help.
    """
    from tlab.compiler.compiler import compile_source

    machine = settings.machine or machines.with_profile(settings.profile) or _DEFAULT_MACHINE
    text, report = compile_source(source, machine, must_run=True, warnings=settings.warnings)
    if settings.check and report.counts[WARNING]:
        text = None  # --check fails even on a warning
    report.machine = machine
    settings.strict = settings.warnings = False
    if text is None:
        return None, report
    name = os.path.splitext(source.path)[0] + suffix_of(machine)
    return Source(name, text), report
