"""The whole command line of `tvm`, declared for the typer library.

Typer makes an option from each parameter of `tvm` below, and prints the function's docstring as the
help. The parameters' types are in flags.py. The function does not use its options one by one:
`context.params` holds them all by name, and `run_options` makes the `Options` from that.
"""

from typing import Annotated

import typer

from tvm.base.limits import DEFAULT_MEMORY_MIB
from tvm.cli import flags
from tvm.cli.running import run_file
from tvm.runtime.options import run_options

app = flags.new_app()


@app.command()
def tvm(
    context: typer.Context,
    file: Annotated[str, typer.Argument(help="A .tbc or S-machine file; - for standard input.")],
    trace: flags.Trace = False,
    count: flags.Count = False,
    dump: flags.Dump = False,
    disassemble: flags.Disassemble = False,
    max_steps: flags.MaxSteps = None,
    timeout: flags.Timeout = None,
    max_memory: flags.MaxMemory = DEFAULT_MEMORY_MIB,
    max_output: flags.MaxOutput = None,
    stack_size: flags.StackSize = None,
    call_depth: flags.CallDepth = None,
    engine: flags.EngineChoice = flags.Engine.AUTO,
    course: flags.Course = False,
    edition: flags.EditionChoice = None,
    seed: flags.Seed = None,
    maze: flags.Maze = False,
    canvas: flags.Canvas = None,
    version: flags.Version = False,
) -> None:
    """Run bytecode for the T, Paris, MVD or AtomC machine."""
    raise typer.Exit(run_file(file, run_options(context.params)))
