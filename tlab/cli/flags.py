"""The options that several of tlab's commands share."""

from typing import Annotated

import typer

# Options of `tlab grade` that `tlab run` and `tlab debug` also take, to repeat a case.
BORROWED_FROM_GRADE = (
    *("build", "folder", "source_as", "product", "code_after", "code_before"),
    *("build_timeout", "command_memory", "sandbox", "allow", "env", "expected"),
    *("ignore_trailing_space", "ignore_blank_lines", "ignore_space_change", "ignore_case"),
    *("ignore_extra_lines", "ignore_status", "ignore_echo", "tolerance"),
    *("output_after", "output_before", "only_lines"),
)
# The options that those two have of their own, and that mean the same in `tlab grade`.
SHARED_WITH_GRADE = (
    *("machine", "profile", "strict", "engine", "course", "edition", "seed"),
    *("timeout", "max_steps", "max_memory", "max_output", "stack_size", "call_depth"),
)


def option(metavar: str, help: str) -> object:
    return typer.Option(metavar=metavar, help=help)


Port = Annotated[
    int, typer.Option(min=0, max=65535, metavar="N", help="The port to listen on; 0 for any.")
]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")]
Sources = Annotated[list[str] | None, option("PATTERN", 'The sources, as "*.pas".')]
Sandbox = Annotated[
    bool, typer.Option("--sandbox/--no-sandbox", help="Confine students' commands, on Linux.")
]
Allow = Annotated[list[str] | None, option("PATH", "The sandbox may read this too.")]
Env = Annotated[list[str] | None, option("NAME", "The sandbox sees this variable.")]
Jobs = Annotated[
    int | None, typer.Option("--jobs", "-j", min=1, metavar="N", help="Worker processes.")
]
