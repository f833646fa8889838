"""The `tvm` entry point."""

import sys

from tvm.command import run_file
from tvm.options import Options
from tvm.terminal import exit_status_of


def main() -> int:
    return exit_status_of(_dispatch)


def _dispatch() -> int:
    arguments = sys.argv[1:]
    # `tvm FILE` is run thousands of times over, and typer takes five Python starts to import.
    if len(arguments) == 1 and not arguments[0].startswith("-"):
        return run_file(arguments[0], Options())
    from tvm.cli import app
    from tvm.flags import run_app

    return run_app(app, "tvm")
