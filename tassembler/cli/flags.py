"""The assembler's options that `tlab` takes too."""

from typing import Annotated

import typer

from tvm import machines

Machine = Annotated[
    str | None,
    typer.Option(
        metavar="|".join(machines.NAMES), help="The machine; by default, by suffix or content."
    ),
]
Profile = Annotated[
    str | None,
    typer.Option(metavar="classic|classic-pt|vms|ewvm", help="Paris: the dialect; else a guess."),
]
Listing = Annotated[bool, typer.Option("--asm", "--debug", help="Print the pool and the code.")]
Strict = Annotated[bool, typer.Option("--strict", help="Accept only the manual's grammar.")]
Check = Annotated[
    bool, typer.Option("--check", help="Only report problems; exit 1 even on a warning.")
]
Lint = Annotated[bool, typer.Option("--lint", help="Warn where the stack goes out of balance.")]
NoWarnings = Annotated[bool, typer.Option("--no-warnings", help="Report errors only.")]
