"""`tlab run`: assemble in memory, then run."""

from tassembler.cli.reporting import assemble_and_report, print_listing
from tassembler.settings import Settings
from tassembler.source.diagnostics import WARNING
from tassembler.source.text import read_source
from tlab.cli.inspecting import Questions, run_and_answer
from tlab.compiler.for_machines import compile_to_run, is_c
from tvm.base.errors import Status
from tvm.cli.running import run_program
from tvm.cli.terminal import is_terminal, paint, print_error
from tvm.runtime.options import Options


def run_source(
    path: str, settings: Settings, options: Options, questions: Questions | None = None
) -> int:
    source = original = read_source(path)
    if is_c(path):
        assembly, report = compile_to_run(source, settings)
        print_error(report.render(paint))
        if assembly is None:
            return Status.WRONG_PROGRAM
        source = assembly
    program, report = assemble_and_report(source, settings)
    if program is None:
        return Status.WRONG_PROGRAM
    if program.marks:
        from tvm.bytecode.marks import beside

        program.marks.read_from((lambda _: original.text) if is_c(path) else beside(path))
    if settings.listing:
        print_listing(program)
    if settings.check:
        return Status.WRONG_PROGRAM if report.counts[WARNING] else Status.DONE
    if questions is None:  # the commands of the Paris manual explain nothing
        return run_program(program, path, options)
    return run_and_answer(program, path, options, questions)


def run_paris(path: str, profile: str | None, options: Options) -> int:
    # Scripts written for the manual's program expect no advice from it, but a person may.
    options.dialect_notes = is_terminal(2)
    return run_source(path, Settings(machine="paris", profile=profile, analyse=False), options)
