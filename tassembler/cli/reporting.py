"""Assembling for a command: the diagnostics and the listing go to the standard streams."""

import gc
import os

from tassembler.assembler import assemble_source
from tassembler.settings import Settings
from tassembler.source.diagnostics import Report
from tassembler.source.text import Source
from tvm.base.encoding import printable
from tvm.base.files import STANDARD_STREAM
from tvm.bytecode.program import Program
from tvm.cli.terminal import CYAN, paint, print_error, print_output


def assemble_and_report(source: Source, settings: Settings) -> tuple[Program | None, Report]:
    gc.disable()  # parse trees are many objects and no garbage, so collecting only costs time
    try:
        program, report = assemble_source(source, settings)
    finally:
        gc.enable()
    if not settings.course:
        print_error(report.render(paint))
    elif report.failed:
        print_output(report.render_for_course())
    return program, report


def note_out_of_date(output: str) -> None:
    if output != STANDARD_STREAM and os.path.isfile(output):
        print_error(f"{paint('note', CYAN)}: {printable(output)} is unchanged, and out of date\n")


def print_listing(program: Program) -> None:
    from tvm.bytecode.listing import listing

    print_output(listing(program, "Generated code in text format"))
