"""`tlab cases`: writes out the cases of an assignment."""

import os
from pathlib import Path
from typing import Annotated

import typer

from tvm.base.errors import CommandError
from tvm.base.files import reason
from tvm.cli import flags
from tvm.cli.terminal import print_output

_SUITES = Path(__file__).parent.parent / "suites"


def cases(
    suite: Annotated[str, typer.Argument(help="The assignment: tasm.")],
    folder: Annotated[str, typer.Argument(metavar="DIR", help="Where to write its cases.")],
    version: flags.Version = False,
) -> None:
    """Write an assignment's test cases, and a class.toml to start from."""
    from tlab.grading.execution.commands import for_shell

    if suite not in (names := sorted(os.listdir(_SUITES))):
        raise CommandError(f"there are no cases for {suite}", f"choose from: {', '.join(names)}")
    home = _SUITES / suite
    originals = (path for path in sorted(home.rglob("*")) if path.is_file())
    files = {Path(folder, path.relative_to(home)): path for path in originals}
    for target in filter(os.path.lexists, files):
        raise CommandError(f"{target} exists, so nothing was written", "name a new folder")
    for target, original in files.items():
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            with target.open("xb") as file:
                file.write(original.read_bytes())
        except OSError as error:
            raise CommandError(f"cannot write {target}: {reason(error)}") from None
    count = sum(path.suffix == ".tasm" for path in files)
    required, config = (for_shell([str(Path(folder, n))]) for n in ("required", "class.toml"))
    print_output(
        f"Wrote {count} cases to {folder}. Those in required/ demand only what the assignment does."
        "\n\nTo test one assembler and VM, from their folder:\n"
        f"    tlab grade {required}"
        ' --compile "java tAssembler {src}" --execute "java tVM {code}"'
        "\nTo grade a class, find each group's commands, and then run them:\n"
        f"    tlab setup {required} --submissions HANDED-IN --jar ANTLR.jar -o {config}\n"
        f"    tlab grade --config {config}\n"
    )
