"""The command lines of `vm` and `gvm`, the two programs that the Paris machine's manual describes.

`vm` assembles and runs a program, and `gvm` opens it in the debugger. Their options are spelt as
in that manual, with one dash: `vm -count -ssize 100 program.vm`.

Most parameters below look unused. They declare the options to typer, and `run_options` then reads
their values by name from `context.params`. Each docstring is the command's help text.
"""

from typing import Annotated

import typer

from tassembler.cli.flags import Profile
from tassembler.settings import Settings
from tlab.cli.flags import NoBrowser, Port
from tvm.cli import flags
from tvm.runtime.options import run_options

StackSize = Annotated[
    int | None,
    typer.Option("-ssize", "--stack-size", min=0, metavar="N", help="Cells in the stack."),
]
CallDepth = Annotated[
    int | None, typer.Option("-csize", "--call-depth", min=0, metavar="N", help="Calls at once.")
]
Maze = Annotated[bool, typer.Option("-maze", "--maze", help="Turn the maze on.")]
_HELP_OPTIONS = {"help_option_names": ["-help", "--help"]}

vm_app = flags.new_app()
gvm_app = flags.new_app()


@vm_app.command(context_settings=_HELP_OPTIONS)
def vm(
    context: typer.Context,
    file: Annotated[str, typer.Argument(help="A .vm file; standard input if left out.")] = "-",
    dump: Annotated[bool, typer.Option("-dump", help="Print the registers at the end.")] = False,
    silent: Annotated[bool, typer.Option("-silent", help="Hide writes and drawing.")] = False,
    count: Annotated[bool, typer.Option("-count", help="Print the number of steps.")] = False,
    stack_size: StackSize = None,
    call_depth: CallDepth = None,
    maze: Maze = False,
    prompt: Annotated[bool, typer.Option("-prompt", help="Print `read => ` at each READ.")] = False,
    profile: Profile = None,
    seed: flags.Seed = None,
    canvas: flags.Canvas = None,
    version: flags.Version = False,
) -> None:
    """Assemble and run a program for the Paris machine."""
    from tlab.cli.run import run_paris

    raise typer.Exit(run_paris(file, profile, run_options(context.params)))


@gvm_app.command(context_settings=_HELP_OPTIONS)
def gvm(
    context: typer.Context,
    file: Annotated[
        str | None, typer.Argument(help="A .vm file; an empty editor if left out.")
    ] = None,
    stack_size: StackSize = None,
    call_depth: CallDepth = None,
    maze: Maze = False,
    profile: Profile = None,
    seed: flags.Seed = None,
    port: Port = 0,
    no_browser: NoBrowser = False,
    version: flags.Version = False,
) -> None:
    """Show a program for the Paris machine at work, in the browser."""
    from tlab.cli.debug import debug

    settings = Settings(machine="paris", profile=profile)
    raise typer.Exit(debug(file, settings, run_options(context.params), port, not no_browser))
