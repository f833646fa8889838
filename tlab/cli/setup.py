"""The command line of `tlab setup`."""

import os
import shutil
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from tassembler.cli import flags as assembler
from tlab.cli import flags as lab
from tvm.base.errors import CommandError
from tvm.cli import flags


def setup(
    context: typer.Context,
    paths: Annotated[list[str], typer.Argument(metavar="CASES", help="Folders of cases.")],
    submissions: Annotated[
        str | None, lab.option("CLASS", "The hand-ins; else the project is the current folder.")
    ] = None,
    output: Annotated[
        str | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help="The file to write: class.toml or tlab.toml."
        ),
    ] = None,
    sources: lab.Sources = None,
    machine: assembler.Machine = None,
    profile: assembler.Profile = None,
    python: Annotated[str, lab.option("PATH", "The Python for students' programs.")] = "python3",
    jar: Annotated[list[str] | None, lab.option("FILE", "A library for Java programs.")] = None,
    sandbox: lab.Sandbox = True,
    allow: lab.Allow = None,
    env: lab.Env = None,
    jobs: lab.Jobs = None,
    version: flags.Version = False,
) -> None:
    """Find how your project, or each submission, is started, for `tlab grade --config`."""
    from tlab.cli.grade_plan import as_words, plan_for, typed_values
    from tlab.grading.reports.destinations import check_writable
    from tlab.setup.candidates.proposing import Tools
    from tlab.setup.own_project import set_up_project
    from tlab.setup.setup import set_up

    file = Path(output or ("tlab.toml" if submissions is None else "class.toml"))
    check_writable(file, file.resolve().parent)
    tools = Tools(_python(python), tuple(map(_jar, jar or ())))
    allowed = [*tools.jars, *map(os.path.abspath, allow or ())]
    options: dict[str, Any] = {
        "sources": sources,
        "machine": machine,
        "profile": profile,
        "allow": allowed,
        "env": env,
    }
    options = {name: value for name, value in options.items() if value}

    # The trials must see the class as the grader will, so the grader's command line makes the plan.
    words = as_words({**options, "submissions": submissions, "jobs": jobs})
    if file.exists():
        words.append(f"--config={file}")
    words += "--keep=", "--sandbox" if sandbox else "--no-sandbox", "--", *paths
    plan = replace(
        plan_for(words, context), class_file=file, libraries=tuple(map(Path, tools.jars))
    )

    cases = [_seen_from(file, path) for path in paths]
    if submissions is None:
        if "sandbox" in typed_values(context):
            options["sandbox"] = sandbox
        raise typer.Exit(set_up_project(plan, tools, file, {"paths": cases, **options}))
    header = {
        "paths": cases,
        "submissions": _seen_from(file, submissions),
        **options,
        "sandbox": sandbox,
        "results": f"{file.stem}-results.db",
    }
    raise typer.Exit(set_up(plan, tools, file, header))


def _python(name: str) -> str:
    if not shutil.which(name) and name != "python3":
        raise CommandError(f"cannot run {name}: no such program")
    return os.path.abspath(name) if os.path.dirname(name) else name


def _jar(path: str) -> str:
    if not os.path.isfile(path):
        raise CommandError(f"cannot read {path}: no such file")
    return os.path.abspath(path)


def _seen_from(file: Path, path: str) -> str:
    """A path as the class's file has it: relative if it is in that file's folder."""
    if Path(path).absolute().is_relative_to(file.absolute().parent):
        return Path(os.path.relpath(path, file.parent)).as_posix()
    return Path(os.path.abspath(path)).as_posix()
