"""The options that several of tlab's commands share."""

from typing import Annotated

import typer


def option(metavar: str, help: str) -> object:
    return typer.Option(metavar=metavar, help=help)


Port = Annotated[
    int, typer.Option(min=0, max=65535, metavar="N", help="The port to listen on; 0 for any.")
]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")]
Sources = Annotated[list[str] | None, option("PATTERN", "The sources, as '*.pas'.")]
Sandbox = Annotated[
    bool, typer.Option("--sandbox/--no-sandbox", help="Confine students' commands, on Linux.")
]
Allow = Annotated[list[str] | None, option("PATH", "The sandbox may read this too.")]
Env = Annotated[list[str] | None, option("NAME", "The sandbox sees this variable.")]
Jobs = Annotated[
    int | None, typer.Option("--jobs", "-j", min=1, metavar="N", help="Worker processes.")
]
