"""`tlab run`: assemble in memory, then run."""

from tassembler.cli.reporting import assemble_and_report, print_listing
from tassembler.settings import Settings
from tassembler.source.diagnostics import WARNING
from tassembler.source.text import read_source
from tvm.base.errors import Status
from tvm.cli.running import run_program
from tvm.cli.terminal import is_terminal
from tvm.runtime.options import Options


def run_source(path: str, settings: Settings, options: Options) -> int:
    program, report = assemble_and_report(read_source(path), settings)
    if program is None:
        return Status.WRONG_PROGRAM
    if settings.listing:
        print_listing(program)
    if settings.check:
        return Status.WRONG_PROGRAM if report.counts[WARNING] else Status.DONE
    return run_program(program, path, options)


def run_paris(path: str, profile: str | None, options: Options) -> int:
    # Scripts written for the manual's program expect no advice from it, but a person may.
    options.dialect_notes = is_terminal(2)
    return run_source(path, Settings(machine="paris", profile=profile, analyse=False), options)
