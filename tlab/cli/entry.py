"""The `tlab` entry point."""

import sys

from tvm.cli.terminal import exit_status_of


def main() -> int:
    return exit_status_of(_run_command_line)


def _run_command_line() -> int:
    arguments = sys.argv[1:]
    # As in tvm and tassembler, the plain form skips typer's import.
    if len(arguments) == 2 and arguments[0] == "run" and not arguments[1].startswith("-"):
        from tassembler.settings import Settings
        from tlab.cli.inspecting import Questions
        from tlab.cli.run import run_source
        from tvm.runtime.options import Options

        return run_source(arguments[1], Settings(), Options(), Questions())
    from tlab.cli.app import app
    from tvm.cli.flags import run_app

    # The grader's patterns must arrive as typed, so it expands its paths itself.
    has_compiler = any(word.startswith(("--compile", "--config")) for word in arguments)
    has_patterns = has_compiler or arguments[:1] in (["grade"], ["setup"])
    return run_app(app, "tlab", expand_wildcards=not has_patterns)
