"""The command-line options that several commands share, declared once for the typer library.

Each option is an annotated type, which holds its help and its checks. A command gets the option
`--trace` by having the parameter `trace: flags.Trace = False`.

Importing this module imports typer, which is slow. A plain run avoids it: see quick.py.
"""

from collections.abc import Callable
from enum import StrEnum
from inspect import Signature, signature
from typing import Annotated

import typer

from tvm import __version__
from tvm.base.errors import Status
from tvm.cli.terminal import print_output


def new_app(help: str | None = None) -> typer.Typer:
    """Make a typer app with the settings that all our commands share."""
    return typer.Typer(
        help=help,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,  # plain help needs no rich, which is slow to import
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )


def run_app(app: typer.Typer, name: str, *, expand_wildcards: bool = True) -> int:
    """Run a typer app whose commands end by raising `typer.Exit`, and return the exit status."""
    try:
        app(prog_name=name, windows_expand_args=expand_wildcards)
    except SystemExit as ending:
        # Typer treats a closed pipe as a failure. For us it is a normal end (see terminal.py).
        if isinstance(ending.__context__, BrokenPipeError):
            raise ending.__context__ from None
        return ending.code if isinstance(ending.code, int) else Status.USAGE
    return Status.DONE


def with_options_of(
    donor: Callable[..., None], command: Callable[..., None], except_for: tuple[str, ...] = ()
) -> Callable[..., None]:
    """Give `command` the options of another command, `donor`, and return it.

    Typer finds a command's options in its signature. So this replaces the last parameter of
    `command`, which must be a `**` parameter, by the options of `donor` that it does not have.
    """
    *own_parameters, _ = signature(command).parameters.values()
    own_names = {parameter.name for parameter in own_parameters}
    added = []
    for parameter in signature(donor).parameters.values():
        is_option = parameter.default is not parameter.empty
        if is_option and parameter.name not in (*own_names, *except_for):
            added.append(parameter)
    vars(command)["__signature__"] = Signature([*own_parameters, *added])
    return command


def _print_version(context: typer.Context, wanted: bool) -> None:
    if wanted:
        print_output(f"{context.find_root().info_name} {__version__}\n")
        raise typer.Exit


def above_zero(value: float | None) -> float | None:
    """Check the value of an option that is a number of seconds."""
    if value is not None and not value > 0:
        raise typer.BadParameter("give a number of seconds above 0")
    return value


class Engine(StrEnum):
    """The choices of --engine."""

    AUTO = "auto"
    INTERP = "interp"
    PYTHON = "python"
    NATIVE = "native"


class Edition(StrEnum):
    """The choices of --edition."""

    TUGA = "tuga"
    FAVA = "fava"


Version = Annotated[
    bool,
    typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
]
Trace = Annotated[bool, typer.Option("--trace", help="Print the state before every step.")]
Count = Annotated[bool, typer.Option("--count", help="Print the number of steps at the end.")]
Dump = Annotated[bool, typer.Option("--dump", help="Print the machine's state at the end.")]
Disassemble = Annotated[
    bool, typer.Option("--disassemble", help="Print the program as source instead of running it.")
]
Course = Annotated[
    bool, typer.Option("--course", help="Print messages as the course's own tools do.")
]
MaxSteps = Annotated[int | None, typer.Option(min=0, metavar="N", help="Stop after N steps.")]
Timeout = Annotated[
    float | None, typer.Option(metavar="SECONDS", callback=above_zero, help="Stop after this long.")
]
MaxMemory = Annotated[
    int, typer.Option(min=0, metavar="MIB", help="Limit on globals, heap and strings.")
]
MaxOutput = Annotated[
    int | None, typer.Option(min=0, metavar="BYTES", help="Stop after this much output.")
]
StackSize = Annotated[int | None, typer.Option(min=0, metavar="N", help="Cells in the stack.")]
CallDepth = Annotated[
    int | None, typer.Option(min=0, metavar="N", help="Calls that may be under way at once.")
]
EngineChoice = Annotated[
    Engine, typer.Option(help="The tier that runs the code. All give the same result.")
]
EditionChoice = Annotated[
    Edition | None, typer.Option(help="S files: whose words to print; tuga unless given.")
]
Seed = Annotated[
    int | None, typer.Option(metavar="N", help="Paris: the seed of random numbers and the maze.")
]
Maze = Annotated[bool, typer.Option("--maze", help="Paris: turn the maze on.")]
Canvas = Annotated[
    str | None, typer.Option(metavar="FILE.png", help="Paris: save the drawing as a picture.")
]
