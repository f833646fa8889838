"""The entry points of `vm` and `gvm`, the two programs that the Paris machine's manual describes.

Importing typer takes longer than most programs take to run. So a plain `vm FILE` goes straight to
its work, and only other command lines go to the typer apps in `vm_app.py`. That is why the imports
are inside the functions.
"""

import sys

from tvm.cli.terminal import exit_status_of
from tvm.runtime.options import Options


def main() -> int:
    """Run the command `vm`, and return its exit status."""
    return exit_status_of(_vm)


def gvm_main() -> int:
    """Run the command `gvm`, and return its exit status."""
    return exit_status_of(_gvm)


def _gvm() -> int:
    from tlab.cli.vm_app import gvm_app
    from tvm.cli.flags import run_app

    return run_app(gvm_app, "gvm")


def _vm() -> int:
    arguments = sys.argv[1:]
    is_only_a_file = len(arguments) == 1 and not arguments[0].startswith("-")
    if is_only_a_file:
        from tlab.cli.run import run_paris

        return run_paris(arguments[0], None, Options())
    from tlab.cli.vm_app import vm_app
    from tvm.cli.flags import run_app

    return run_app(vm_app, "vm")
