"""`tlab compile`."""

import os
from enum import StrEnum
from typing import Annotated

import typer

from tvm.base.errors import CommandError, Status
from tvm.base.files import STANDARD_STREAM, identity, write_file
from tvm.cli import flags
from tvm.cli.terminal import paint, print_error, print_output


class Form(StrEnum):
    TREE = "tree"
    POSTFIX = "postfix"


def compile(
    source: Annotated[str, typer.Argument(help="A C file; - for standard input.")],
    machine: Annotated[
        str, typer.Option(metavar="atomc|t|paris|mvd", help="The target.")
    ] = "atomc",
    output: Annotated[
        str | None,
        typer.Option("-o", "--output", metavar="FILE", help="Write here; - for standard output."),
    ] = None,
    show: Annotated[Form | None, typer.Option(help="Print this step instead of the code.")] = None,
    version: flags.Version = False,
) -> None:
    """Compile a subset of C to assembly, beside the source."""
    from tassembler.cli.reporting import note_out_of_date
    from tassembler.languages.detection import suffix_of
    from tassembler.source.text import read_source
    from tlab.compiler.compiler import compile_source

    is_printed = show or source == STANDARD_STREAM
    output = output or (
        STANDARD_STREAM if is_printed else os.path.splitext(source)[0] + suffix_of(machine)
    )
    if output != STANDARD_STREAM and identity(output) == identity(source):
        raise CommandError(f"the output would overwrite {source}", "name another with -o")
    text, report = compile_source(read_source(source), machine, show=show)
    print_error(report.render(paint))
    if text is None:
        note_out_of_date(output)
        raise typer.Exit(Status.WRONG_PROGRAM)
    if output == STANDARD_STREAM:
        print_output(text)
    else:
        write_file(output, text.encode())
