"""The command line of `tlab setup`."""

import os
import shutil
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
    submissions: Annotated[str, lab.option("CLASS", "A folder or archive of hand-ins.")],
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="FILE", help="The file to write or add to.")
    ] = "class.toml",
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
    """Find how each submission is started, and write the file for `tlab grade --config`."""
    from tlab.cli.grade_plan import make_plan
    from tlab.grading.reports.writing import check_folder
    from tlab.grading.workers.capacity import processors
    from tlab.setup.setup import set_up

    file = Path(output)
    check_folder(file, file.resolve().parent)
    for missing in (path for path in jar or () if not os.path.isfile(path)):
        raise CommandError(f"cannot read {missing}: no such file")
    if not shutil.which(python) and python != "python3":
        raise CommandError(f"cannot run {python}: no such program")
    jars, allowed = (list(map(os.path.abspath, given or ())) for given in (jar, allow))
    options: dict[str, Any] = {"submissions": submissions, "sources": sources}
    options |= {"machine": machine, "profile": profile, "allow": jars + allowed, "env": env}
    options = {name: value for name, value in options.items() if value}

    # The trials must see the class as the grader will, so its own command line makes the plan.
    words = [
        f"--{name}={item}"
        for name, v in options.items()
        for item in (v if isinstance(v, list) else [v])
    ]
    words += [f"--config={output}"] if file.exists() else []
    words += ["--keep=", "--sandbox" if sandbox else "--no-sandbox", "--", *paths]
    root: Any = context.find_root()
    plan, _ = make_plan(root.command.get_command(root, "grade").make_context("grade", words))
    plan.own_files += [file, *map(Path, jars)]

    def from_file(path: str) -> str:
        is_near = Path(path).absolute().is_relative_to(file.absolute().parent)
        return Path(
            os.path.relpath(path, file.parent) if is_near else os.path.abspath(path)
        ).as_posix()

    header = {
        "paths": list(map(from_file, paths)),
        **options,
        "submissions": from_file(submissions),
    }
    python = os.path.abspath(python) if os.path.dirname(python) else python
    status = set_up(plan, file, header | {"sandbox": sandbox}, python, jars, jobs or processors())
    raise typer.Exit(status)
