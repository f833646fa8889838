"""The entry points of `vm` and `gvm`, the Paris manual's two commands."""

import sys

from tvm.cli.terminal import exit_status_of
from tvm.runtime.options import Options


def main() -> int:
    return exit_status_of(_dispatch)


def gvm_main() -> int:
    return exit_status_of(_gvm)


def _gvm() -> int:
    from tlab.cli.vm_app import gvm_app
    from tvm.cli.flags import run_app

    return run_app(gvm_app, "gvm")


def _dispatch() -> int:
    arguments = sys.argv[1:] or ["-"]
    if len(arguments) == 1 and not arguments[0].startswith("-"):
        from tlab.cli.run import run_paris

        return run_paris(arguments[0], None, Options())
    from tlab.cli.vm_app import vm_app
    from tvm.cli.flags import run_app

    return run_app(vm_app, "vm")
