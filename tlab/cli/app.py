"""The full `tlab` command line."""

from collections.abc import Callable
from copy import copy
from inspect import Signature, signature
from typing import Annotated, get_args

import typer

from tassembler.cli import flags as assembler
from tassembler.settings import assembly_settings
from tlab.cli.cases import cases
from tlab.cli.compile import compile
from tlab.cli.flags import BORROWED_FROM_GRADE, NoBrowser, Port, option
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
    source: Annotated[
        str, typer.Argument(help="Assembly, C, or a source for --compile; - for standard input.")
    ],
    compile: Annotated[
        str | None, option("COMMAND", "Your compiler. It works as in tlab grade, with its options.")
    ] = None,
    config: Annotated[
        str | None, option("FILE.toml", "Your project's options, as tlab setup writes them.")
    ] = None,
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
    questions = Questions(why, steps, hot_spots)
    compiled = None
    if _describes_a_project(context):
        from tlab.cli.project import open_project

        project = open_project(context, source)
        settings, options = project.settings(settings), project.options(options)
        compiled = project.compile() if project.has_compiler else None
    raise typer.Exit(run_source(source, settings, options, questions, compiled))


def debug(
    context: typer.Context,
    source: Annotated[
        str | None, typer.Argument(help="Source or bytecode; an empty editor if left out.")
    ] = None,
    case: Annotated[
        str | None, option("N", "Take Input and Expected from X.N.in and X.N.out.")
    ] = None,
    port: Port = 0,
    no_browser: NoBrowser = False,
    **_run_options: object,
) -> None:
    """Show a program at work in the browser, stepping forwards and backwards."""
    from tlab.cli.debug import debug
    from tlab.cli.project import open_project

    settings, options = assembly_settings(context.params), run_options(context.params)
    project = None
    if case is not None or _describes_a_project(context):
        project = open_project(context, source, case)
        settings, options = project.settings(settings), project.options(options)
    raise typer.Exit(debug(source, settings, options, port, not no_browser, project))


def _describes_a_project(context: typer.Context) -> bool:
    """Whether the command line has any of the grader's options."""
    sources = map(context.get_parameter_source, ("compile", "config", *BORROWED_FROM_GRADE))
    return any(source and source.name == "COMMANDLINE" for source in sources)


def _with_graders_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options that a command borrows from `tlab grade`. Only the grader's help has them."""
    parameters = list(signature(command).parameters.values())
    for parameter in signature(grade).parameters.values():
        if parameter.name in BORROWED_FROM_GRADE:
            kind, declaration = get_args(parameter.annotation)
            hidden = copy(declaration)
            hidden.hidden = True
            parameters.append(parameter.replace(annotation=Annotated[kind, hidden]))
    vars(command)["__signature__"] = Signature(parameters)
    return command


app.command()(_with_graders_options(flags.with_options_of(tvm, run)))
app.command()(compile)
app.command()(cases)
app.command()(setup)
app.command()(grade)
app.command()(review)
app.command()(flags.with_options_of(run, debug, except_for=("why", "steps", "hot_spots")))
