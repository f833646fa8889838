"""The `tvm` entry point."""

import sys

from tvm.cli import quick
from tvm.cli.running import run_file
from tvm.cli.terminal import exit_status_of
from tvm.runtime.options import EDITIONS, ENGINES, run_options

QUICK_OPTIONS: "dict[str, quick.Reader | None]" = {
    "--max-steps": quick.count,
    "--timeout": quick.seconds,
    "--max-memory": quick.count,
    "--max-output": quick.count,
    "--stack-size": quick.count,
    "--call-depth": quick.count,
    "--engine": quick.one_of(ENGINES),
    "--edition": quick.one_of(EDITIONS),
    "--seed": int,
    "--trace": None,
    "--count": None,
    "--dump": None,
    "--course": None,
    "--maze": None,
}


def main() -> int:
    return exit_status_of(_dispatch)


def _dispatch() -> int:
    files, given = quick.read(sys.argv[1:], QUICK_OPTIONS)
    if len(files) == 1:
        return run_file(files[0], run_options(given))
    from tvm.cli.app import app
    from tvm.cli.flags import run_app

    return run_app(app, "tvm")
