"""Where the `tvm` command starts: it reads the command line, and runs the file that it names.

There are two readers of the command line, and both end in `run_file` (running.py). quick.py reads
the usual command lines, such as `tvm squares.tbc --count`. Any other goes to app.py, which knows
every option, prints the help and explains mistakes.

If you are new to this code, read docs/architecture.md first. It follows one program through it.
"""

import sys

from tvm.cli import quick
from tvm.cli.running import run_file
from tvm.cli.terminal import exit_status_of
from tvm.runtime.options import run_options


def main() -> int:
    """Run the `tvm` command, and return its exit status."""
    return exit_status_of(_run_command_line)


def _run_command_line() -> int:
    files, given_options = quick.read(sys.argv[1:], quick.TVM_OPTIONS)
    if len(files) == 1:
        return run_file(files[0], run_options(given_options))

    # These are imported only now, because they import the library typer, which is slow to load.
    from tvm.cli.app import app
    from tvm.cli.flags import run_app

    return run_app(app, "tvm")
