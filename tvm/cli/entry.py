"""The `tvm` entry point."""

import sys

from tvm.cli.running import run_file
from tvm.cli.terminal import exit_status_of
from tvm.runtime.options import Options


def main() -> int:
    return exit_status_of(_dispatch)


def _dispatch() -> int:
    arguments = sys.argv[1:]
    # `tvm FILE` is run thousands of times over, and typer takes five Python starts to import.
    if len(arguments) == 1 and not arguments[0].startswith("-"):
        return run_file(arguments[0], Options())
    from tvm.cli.app import app
    from tvm.cli.flags import run_app

    return run_app(app, "tvm")
