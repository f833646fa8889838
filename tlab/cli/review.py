"""The command line of `tlab review`."""

from typing import Annotated

import typer

from tlab.cli import flags as lab
from tvm.cli import flags


def review(
    context: typer.Context,
    config: Annotated[str, lab.option("FILE.toml", "The class's file.")],
    jobs: lab.Jobs = None,
    sandbox: Annotated[
        bool | None,
        typer.Option("--sandbox/--no-sandbox", help="Override what the class's file says."),
    ] = None,
    version: flags.Version = False,
) -> None:
    """Ask about the cases that have no mark, and write each answer to the class's file."""
    from tlab.cli.grade_plan import as_words, plan_for, typed_values
    from tlab.review.review import review

    words = as_words(typed_values(context))
    raise typer.Exit(review(lambda: plan_for(words, context)))
