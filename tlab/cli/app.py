"""The full `tlab` command line."""

from typing import Annotated

import typer

from tassembler.cli import flags as assembler
from tassembler.settings import assembly_settings
from tlab.cli.cases import cases
from tlab.cli.compile import compile
from tlab.cli.flags import NoBrowser, Port
from tlab.cli.grade import grade
from tlab.cli.review import review
from tlab.cli.setup import setup
from tvm.cli import flags
from tvm.cli.app import tvm
from tvm.runtime.options import run_options

app = flags.new_app(
    "Compile, run, grade and debug programs for the T, Paris, MVD and AtomC machines."
)


@app.callback()
def tlab(version: flags.Version = False) -> None:
    pass


def run(
    context: typer.Context,
    source: Annotated[str, typer.Argument(help="Assembly or C; - for standard input.")],
    machine: assembler.Machine = None,
    profile: assembler.Profile = None,
    listing: assembler.Listing = False,
    strict: assembler.Strict = False,
    check: assembler.Check = False,
    lint: assembler.Lint = False,
    no_warnings: assembler.NoWarnings = False,
    why: Annotated[
        int | None, typer.Option(metavar="STEP", help="Show where this step's values came from.")
    ] = None,
    steps: Annotated[
        str | None, typer.Option(metavar="A:B", help="Show a line for each of these steps.")
    ] = None,
    hot_spots: Annotated[
        bool, typer.Option("--hot-spots", help="Count steps by function, line and mnemonic.")
    ] = False,
    **_tvm_options: object,
) -> None:
    """Assemble a source file in memory and run it."""
    from tlab.cli.inspecting import Questions
    from tlab.cli.run import run_source

    settings, options = assembly_settings(context.params), run_options(context.params)
    raise typer.Exit(run_source(source, settings, options, Questions(why, steps, hot_spots)))


def debug(
    context: typer.Context,
    source: Annotated[
        str | None, typer.Argument(help="Source or bytecode; an empty editor if left out.")
    ] = None,
    port: Port = 0,
    no_browser: NoBrowser = False,
    **_run_options: object,
) -> None:
    """Show a program at work in the browser, stepping forwards and backwards."""
    from tlab.cli.debug import debug

    settings, options = assembly_settings(context.params), run_options(context.params)
    raise typer.Exit(debug(source, settings, options, port, not no_browser))


app.command()(flags.with_options_of(tvm, run))
app.command()(compile)
app.command()(cases)
app.command()(setup)
app.command()(grade)
app.command()(review)
app.command()(flags.with_options_of(run, debug, except_for=("why", "steps", "hot_spots")))
