"""The `tassembler` entry point."""

import gc
import sys

from tassembler.settings import Settings
from tvm.base.files import expand_wildcards
from tvm.cli.terminal import exit_status_of


def main() -> int:
    return exit_status_of(_dispatch)


def _dispatch() -> int:
    arguments = sys.argv[1:]
    gc.disable()  # importing makes many objects and no garbage; assembling turns it back on
    # With no options there is nothing for typer to do, and it takes five Python starts to import.
    if arguments and not any(argument.startswith("-") for argument in arguments):
        from tassembler.cli.assembling import assemble_files

        return assemble_files(expand_wildcards(arguments), Settings())
    from tassembler.cli.app import app
    from tvm.cli.flags import run_app

    return run_app(app, "tassembler")
