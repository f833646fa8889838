"""The whole command line of `tassembler`, for the library typer, which also makes its --help."""

from enum import StrEnum
from typing import Annotated

import typer

from tassembler.cli import flags
from tassembler.settings import assembly_settings
from tvm.cli.flags import Course, Version, new_app

app = new_app()


class Format(StrEnum):
    """The values of --format."""

    TBC = "tbc"
    SVM = "svm"


@app.command()
def tassembler(
    context: typer.Context,
    files: Annotated[list[str], typer.Argument(help="Source files; - for standard input.")],
    output: Annotated[
        str | None,
        typer.Option("-o", "--output", metavar="FILE", help="Write here; - for standard output."),
    ] = None,
    machine: flags.Machine = None,
    profile: flags.Profile = None,
    listing: flags.Listing = False,
    strict: flags.Strict = False,
    check: flags.Check = False,
    lint: flags.Lint = False,
    no_warnings: flags.NoWarnings = False,
    format: Annotated[Format, typer.Option(help="svm writes the S machine's .bc.")] = Format.TBC,
    course: Course = False,
    version: Version = False,
) -> None:
    """Assemble each source file to a .tbc file beside it."""
    from tassembler.cli.assembling import assemble_files

    raise typer.Exit(assemble_files(files, assembly_settings(context.params)))
