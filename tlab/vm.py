"""The entry points of `vm` and `gvm`, the Paris manual's two commands."""

import sys

from tassembler.settings import Settings
from tvm.cli.terminal import exit_status_of
from tvm.runtime.options import Options


def main() -> int:
    return exit_status_of(_dispatch)


def gvm_main() -> int:
    return exit_status_of(_gvm)


def _gvm() -> int:
    from tlab.paris_cli import gvm_app
    from tvm.cli.flags import run_app

    return run_app(gvm_app, "gvm")


def run_paris(path: str, profile: str | None, options: Options) -> int:
    from tlab.run import run_source

    # Scripts written for the manual's program expect no advice from it.
    options.dialect_notes = False
    return run_source(path, Settings(machine="paris", profile=profile, analyse=False), options)


def _dispatch() -> int:
    arguments = sys.argv[1:] or ["-"]
    if len(arguments) == 1 and not arguments[0].startswith("-"):
        return run_paris(arguments[0], None, Options())
    from tlab.paris_cli import vm_app
    from tvm.cli.flags import run_app

    return run_app(vm_app, "vm")
