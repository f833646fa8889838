"""Where the `tassembler` command starts. It reads the command line, and calls `assemble_files`.

If you are new to this code, read docs/architecture.md first. It follows one program through it.
"""

import sys

from tassembler.cli import startup
from tassembler.settings import assembly_settings
from tvm.base.files import expand_wildcards
from tvm.cli import quick
from tvm.cli.terminal import exit_status_of

# The options that `quick.read` understands. It reads them without the library typer, which is slow
# to import. Each has the function that reads its value, or None if it takes no value.
QUICK_OPTIONS: "dict[str, quick.Reader | None]" = {
    "--output": str,
    "--machine": str,
    "--profile": str,
    "--format": quick.one_of(("tbc", "svm")),
    "--strict": None,
    "--check": None,
    "--lint": None,
    "--no-warnings": None,
    "--course": None,
}


def main() -> int:
    """Run the command, and return its exit status."""
    return exit_status_of(_run_command_line)


def _run_command_line() -> int:
    files, options = quick.read(sys.argv[1:], QUICK_OPTIONS)
    if not files:
        # `quick.read` gives no files if the command line asks for help, has a mistake, or has a
        # rare option. Then typer reads it.
        from tassembler.cli.app import app
        from tvm.cli.flags import run_app

        return run_app(app, "tassembler")

    startup.import_libraries_quickly()  # leaves out the parts that we do not need
    from tassembler.cli.assembling import assemble_files

    return assemble_files(expand_wildcards(files), assembly_settings(options))
