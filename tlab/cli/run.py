"""`tlab run`: make a program of a source, in memory, and then run it.

The source is assembly, or C for our own compiler. With --compile or --config, the user's own
compiler has already made code of it (see `project.py`).
"""

from __future__ import annotations

from tassembler.cli.reporting import assemble_and_report, print_listing
from tassembler.settings import Settings
from tassembler.source.diagnostics import WARNING
from tassembler.source.text import Source, read_source
from tlab.cli.inspecting import Questions, run_and_answer
from tlab.compiler.for_machines import compile_to_run, is_c
from tvm.base.errors import CommandError, Status
from tvm.base.startup import TYPE_CHECKING
from tvm.cli.running import is_bytecode, load_file, run_program
from tvm.cli.terminal import is_terminal, paint, print_error
from tvm.runtime.options import Options

if TYPE_CHECKING:
    from tlab.compiled_code import CompiledCode
    from tvm.bytecode.program import Program


def run_source(
    path: str,
    settings: Settings,
    options: Options,
    questions: Questions | None = None,
    compiled: CompiledCode | None = None,
) -> int:
    """Run a source, or the code that was compiled from it. Return the exit status."""
    if questions and settings.check:
        raise CommandError("--check runs nothing, so it cannot have --why, --steps or --hot-spots")
    program: Program | None
    if compiled:
        program, warnings = _program_of_code(compiled, settings)
    elif questions and is_bytecode(path, b""):  # only its suffix can tell, before it is read
        program, warnings = load_file(path), 0
    else:
        program, warnings = _program_of_source(path, settings)
    if program is None:
        return Status.WRONG_PROGRAM
    if settings.listing:
        print_listing(program)
    if settings.check:
        return Status.WRONG_PROGRAM if warnings else Status.DONE
    if questions is None:  # the commands of the Paris manual explain nothing
        return run_program(program, path, options)
    return run_and_answer(program, path, options, questions)


def _program_of_source(path: str, settings: Settings) -> tuple[Program | None, int]:
    """The program, or None after errors; and how many warnings the assembler printed."""
    source = original = read_source(path)
    if is_c(path):
        assembly, report = compile_to_run(source, settings)
        print_error(report.render(paint))
        if assembly is None:
            return None, 0
        source = assembly
    program, report = assemble_and_report(source, settings)
    if program and program.marks:
        from tvm.bytecode.marks import beside

        program.marks.read_from((lambda _: original.text) if is_c(path) else beside(path))
    return program, report.counts[WARNING]


def _program_of_code(code: CompiledCode, settings: Settings) -> tuple[Program | None, int]:
    """The same, for the code of the user's compiler."""
    from copy import copy

    if is_bytecode(code.name, code.data):
        return load_file(code.name, code.data), 0
    settings = copy(settings)
    settings.machine, settings.profile = code.machine, code.profile
    program, report = assemble_and_report(Source(code.name, code.data), settings)
    if program and program.marks:
        program.marks.read_from(code.read_source)
    return program, report.counts[WARNING]


def run_paris(path: str, profile: str | None, options: Options) -> int:
    """Run a source as the Paris manual's `vm` does."""
    # Scripts written for the manual's program expect no advice from it, but a person may.
    options.dialect_notes = is_terminal(2)
    return run_source(path, Settings(machine="paris", profile=profile, analyse=False), options)
