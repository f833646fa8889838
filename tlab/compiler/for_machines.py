"""A C source as an assembled program's source, for the commands that compile on the way."""

import os

from tassembler.languages.detection import suffix_of
from tassembler.settings import Settings
from tassembler.source.diagnostics import WARNING, Report
from tassembler.source.text import Source
from tvm import machines


def is_c(path: str) -> bool:
    return path.lower().endswith(".c")


def compile_to_run(source: Source, settings: Settings) -> tuple[Source | None, Report]:
    """The assembly, under the name that `tlab compile` would give it.

    `settings` are made fit to assemble it: the user did not write it, so its comments are no fault
    and its warnings no help.
    """
    from tlab.compiler.compiler import compile_source

    machine = settings.machine or machines.with_profile(settings.profile) or "atomc"
    text, report = compile_source(source, machine, must_run=True, warnings=settings.warnings)
    if settings.check and report.counts[WARNING]:
        text = None  # --check fails even on a warning
    report.machine = machine
    settings.strict = settings.warnings = False
    name = os.path.splitext(source.path)[0] + suffix_of(machine)
    return None if text is None else Source(name, text), report
