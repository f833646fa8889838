"""The `tassembler` entry point."""

import gc
import sys

from tassembler.cli.postponing import postponed
from tassembler.settings import assembly_settings
from tvm.base.files import expand_wildcards
from tvm.cli import quick
from tvm.cli.terminal import exit_status_of

QUICK_OPTIONS: "dict[str, quick.Reader | None]" = {
    "--output": str,
    "--machine": str,
    "--profile": str,
    "--format": quick.one_of(("tbc", "svm")),
    "--strict": None,
    "--check": None,
    "--no-warnings": None,
    "--course": None,
}


def main() -> int:
    return exit_status_of(_dispatch)


def _dispatch() -> int:
    gc.disable()  # importing makes many objects and no garbage; assembling turns it back on
    files, given = quick.read(sys.argv[1:], QUICK_OPTIONS)
    if files:
        with postponed("pdb", "inspect", "traceback", "hashlib", "pickle"):
            import construct  # noqa: F401
        from tassembler.cli.assembling import assemble_files

        return assemble_files(expand_wildcards(files), assembly_settings(given))
    from tassembler.cli.app import app
    from tvm.cli.flags import run_app

    return run_app(app, "tassembler")
