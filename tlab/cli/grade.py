"""The command line of `tlab grade`."""

from pathlib import Path
from typing import Annotated

import typer

from tassembler.cli import flags as assembler
from tlab.grading.plan import DEFAULT_OUTPUT_BYTES, DEFAULT_SECONDS, Plan
from tvm.base.limits import DEFAULT_MEMORY_MIB
from tvm.cli import flags

Report = Annotated[str | None, typer.Option(metavar="FILE", help="Write a report in this format.")]


def _command(help: str) -> object:
    return typer.Option(metavar="COMMAND", help=f"{help} It is not sandboxed.")


def grade(
    context: typer.Context,
    paths: Annotated[list[Path], typer.Argument(help="Folders of cases, or source files.")],
    expected: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Expected files are in this parallel tree.")
    ] = None,
    update: Annotated[
        bool, typer.Option("--update", help="Record the output as expected.")
    ] = False,
    ignore_trailing_space: Annotated[
        bool,
        typer.Option(
            "--ignore-trailing-space",
            "--ignore-trailing-whitespace",
            help="Ignore white space at the end of each line and of the output.",
        ),
    ] = False,
    tolerance: Annotated[
        float | None, typer.Option(min=0, metavar="X", help="Reals may differ by this much.")
    ] = None,
    compile: Annotated[str | None, _command("A compiler, with {src} and perhaps {out}.")] = None,
    against: Annotated[
        str | None, _command("Runs {src}; its output is compared with ours.")
    ] = None,
    sources: Annotated[
        list[str] | None, typer.Option(metavar="PATTERN", help="The source files, as '*.pas'.")
    ] = None,
    submissions: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Run the command from each subfolder.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option("--jobs", "-j", min=1, metavar="N", help="Worker processes.")
    ] = None,
    json: Report = None,
    junit: Report = None,
    csv: Report = None,
    html: Report = None,
    timeout: flags.Timeout = DEFAULT_SECONDS,
    max_steps: flags.MaxSteps = None,
    max_memory: flags.MaxMemory = DEFAULT_MEMORY_MIB,
    max_output: flags.MaxOutput = DEFAULT_OUTPUT_BYTES,
    stack_size: flags.StackSize = None,
    call_depth: flags.CallDepth = None,
    engine: flags.EngineChoice = flags.Engine.AUTO,
    machine: assembler.Machine = None,
    profile: assembler.Profile = None,
    strict: assembler.Strict = False,
    course: flags.Course = False,
    seed: flags.Seed = 0,
    version: flags.Version = False,
) -> None:
    """Run every case in the folders, and compare its output with the expected file."""
    from tlab.grading import grader
    from tlab.grading.external import split_command

    plan = Plan(
        list(dict.fromkeys(paths)),
        assembler.settings(context),
        flags.run_options(context),
        expected=expected,
        update=update,
        ignore_trailing_space=ignore_trailing_space,
        tolerance=tolerance,
        patterns=list(filter(None, sources or [])),
        compile=None if compile is None else split_command(compile),
        against=None if against is None else split_command(against),
        submissions=submissions,
    )
    reports = {format: path for format in grader.FORMATS if (path := context.params[format])}
    raise typer.Exit(grader.grade(plan, jobs, reports))
