"""The command line of `tlab grade`."""

from typing import Annotated

import typer

from tassembler.cli import flags as assembler
from tlab.cli.flags import Allow, Env, Jobs, Sandbox, Sources, option
from tlab.grading.execution import recipe
from tvm.base.limits import DEFAULT_MEMORY_MIB
from tvm.cli import flags


def grade(
    context: typer.Context,
    paths: Annotated[list[str] | None, typer.Argument(help="Folders of cases, or sources.")] = None,
    config: Annotated[str | None, option("FILE.toml", "Options, students and points.")] = None,
    expected: Annotated[str | None, option("DIR", "A parallel tree of expected files.")] = None,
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
    ignore_blank_lines: Annotated[
        bool, typer.Option("--ignore-blank-lines", help="Ignore empty lines.")
    ] = False,
    ignore_space_change: Annotated[
        bool, typer.Option("--ignore-space-change", help="Take any run of spaces as one space.")
    ] = False,
    ignore_case: Annotated[
        bool, typer.Option("--ignore-case", help="Take capital and small letters as equal.")
    ] = False,
    ignore_extra_lines: Annotated[
        bool, typer.Option("--ignore-extra-lines", help="Only seek the expected lines, in order.")
    ] = False,
    tolerance: Annotated[
        float | None, typer.Option(min=0, metavar="X", help="Reals may differ by this much.")
    ] = None,
    output_after: Annotated[str | None, option("REGEX", "The line before the results.")] = None,
    output_before: Annotated[str | None, option("REGEX", "The line after the results.")] = None,
    only_lines: Annotated[str | None, option("REGEX", "Compare only these lines.")] = None,
    ignore_status: Annotated[
        bool, typer.Option("--ignore-status", help="Take any exit status on a valid case.")
    ] = False,
    ignore_echo: Annotated[
        bool, typer.Option("--ignore-echo", help="Allow a newline, or the line, after a read.")
    ] = False,
    submissions: Annotated[str | None, option("CLASS", "A folder or archive of hand-ins.")] = None,
    roster: Annotated[str | None, option("FILE.csv", "The list of students.")] = None,
    sources: Sources = None,
    build: Annotated[str | None, option("COMMAND", "Runs once for each submission.")] = None,
    compile: Annotated[str | None, option("COMMAND", "Compiles {src}; we run the code.")] = None,
    execute: Annotated[
        str | None, option("COMMAND", "Runs the {code} of --compile, in our place.")
    ] = None,
    run: Annotated[str | None, option("COMMAND", "Compiles and runs {src} by itself.")] = None,
    against: Annotated[
        str | None, option("COMMAND", "Runs {src}, and must print what we do.")
    ] = None,
    folder: Annotated[str | None, option("PATH", "Where in a submission to run.")] = None,
    source_as: Annotated[str | None, option("PATH", "Put the source there first.")] = None,
    product: Annotated[str | None, option("PATTERN", "The file that a compiler writes.")] = None,
    code_after: Annotated[str | None, option("REGEX", "The line before printed code.")] = None,
    code_before: Annotated[str | None, option("REGEX", "The line after printed code.")] = None,
    sandbox: Sandbox = False,
    allow: Allow = None,
    env: Env = None,
    build_timeout: flags.Timeout = recipe.DEFAULT_BUILD_SECONDS,
    command_memory: Annotated[
        int, typer.Option(min=1, metavar="MIB", help="Limit on a command and its children.")
    ] = recipe.DEFAULT_COMMAND_MIB,
    jobs: Jobs = None,
    results: Annotated[str | None, option("FILE", "Keep the runs here, and reuse them.")] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Reuse no kept run.")] = False,
    fail_fast: Annotated[
        bool, typer.Option("--fail-fast", help="Stop at the first failure.")
    ] = False,
    watch: Annotated[bool, typer.Option("--watch", help="Grade again at each save.")] = False,
    json: Annotated[str | None, option("FILE", "Write JSON, for a script.")] = None,
    junit: Annotated[str | None, option("FILE", "Write JUnit XML, for a CI server.")] = None,
    csv: Annotated[str | None, option("FILE", "Write a table that a spreadsheet opens.")] = None,
    html: Annotated[str | None, option("FILE", "Write one web page with every failure.")] = None,
    xlsx: Annotated[str | None, option("FILE", "Write an Excel workbook.")] = None,
    gradescope: Annotated[str | None, option("FILE", "Write Gradescope's results.json.")] = None,
    filled_roster: Annotated[
        str | None, option("FILE.csv", "Write the roster with the final marks.")
    ] = None,
    feedback: Annotated[str | None, option("DIR", "Write a page for each student.")] = None,
    hide: Annotated[list[str] | None, option("PATTERN", "Students see only its verdict.")] = None,
    debugger: Annotated[str | None, option("URL", "Link the pages to the debugger's site.")] = None,
    student: Annotated[list[str] | None, option("NAME", "Grade only these; a pattern.")] = None,
    keep: Annotated[str | None, option("DIR", "Save the files of each failure.")] = None,
    timeout: flags.Timeout = recipe.DEFAULT_SECONDS,
    max_steps: flags.MaxSteps = None,
    max_memory: flags.MaxMemory = DEFAULT_MEMORY_MIB,
    max_output: flags.MaxOutput = recipe.DEFAULT_OUTPUT_BYTES,
    stack_size: flags.StackSize = None,
    call_depth: flags.CallDepth = None,
    engine: flags.EngineChoice = flags.Engine.AUTO,
    machine: assembler.Machine = None,
    profile: assembler.Profile = None,
    strict: assembler.Strict = False,
    course: flags.Course = False,
    edition: flags.EditionChoice = None,
    seed: flags.Seed = 0,
    version: flags.Version = False,
) -> None:
    """Run every case in the folders, and compare its output with the expected file."""
    from tlab.cli.grade_plan import make_plan
    from tlab.grading import grader

    if watch:
        from tlab.grading.watching import grade_at_each_save

        raise typer.Exit(grade_at_each_save(lambda: make_plan(context)))
    raise typer.Exit(grader.grade(make_plan(context)).status)
