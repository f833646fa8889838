"""Prints what the assembler has to say. Both `tassembler` and `tlab run` use this."""

import os

from tassembler.assembler import assemble_source
from tassembler.cli.startup import collector_paused
from tassembler.settings import Settings
from tassembler.source.diagnostics import Report
from tassembler.source.text import Source
from tvm.base.encoding import printable
from tvm.base.files import STANDARD_STREAM
from tvm.bytecode.program import Program
from tvm.cli.terminal import CYAN, paint, print_error, print_output


def assemble_and_report(source: Source, settings: Settings) -> tuple[Program | None, Report]:
    """Assemble a source, and print its errors and warnings."""
    with collector_paused():
        program, report = assemble_source(source, settings)
    if not settings.course:
        print_error(report.render(paint))
    elif report.failed:
        print_output(report.render_for_course())
    return program, report


def note_out_of_date(output: str) -> None:
    """After an error, say that an older output is still there, so nobody runs it by mistake."""
    if output != STANDARD_STREAM and os.path.isfile(output):
        print_error(f"{paint('note', CYAN)}: {printable(output)} is unchanged, and out of date\n")


def print_listing(program: Program) -> None:
    """Print the constant pool and the code, for --asm."""
    from tvm.bytecode.listing import listing

    print_output(listing(program, "Generated code in text format"))
