"""What `tassembler` does with each file: read it, assemble it, and write the bytecode."""

import os

from tassembler.cli.reporting import assemble_and_report, note_out_of_date, print_listing
from tassembler.cli.startup import resume_collector
from tassembler.formats.tbc import encode
from tassembler.settings import Settings
from tassembler.source.diagnostics import WARNING
from tassembler.source.text import read_source
from tvm.base.errors import CommandError, Status
from tvm.base.files import STANDARD_STREAM, identity, write_file
from tvm.bytecode.program import Program
from tvm.cli.terminal import complain, is_terminal, print_output, write_output


def assemble_files(paths: list[str], settings: Settings) -> int:
    """Assemble every file, even after one has failed. Return the highest exit status."""
    if settings.output is not None and len(paths) > 1:
        raise CommandError("-o names one output, so it takes one source file")
    # The files that we must not overwrite, each with its name for an error message. `identity`
    # gives a.tasm and ./a.tasm the same key. Each output is added when it has been written.
    in_use = {identity(path): path for path in paths}
    worst = Status.DONE
    if len(paths) > 1:
        # startup.py has paused Python's garbage collector. Old parse trees would fill the memory.
        resume_collector()
    for path in dict.fromkeys(paths):  # each path once, in order
        try:
            status = _assemble_file(path, settings, in_use)
        except CommandError as error:
            status = complain(error)
        worst = max(worst, status)
    return worst


def _assemble_file(path: str, settings: Settings, in_use: dict[object, str]) -> int:
    """Assemble one file, and return its exit status. With --check, nothing is written."""
    source = read_source(path)
    output = _output_path(path, settings)
    writes_a_file = output != STANDARD_STREAM and not settings.check
    if writes_a_file:
        _refuse_to_overwrite(path, output, in_use)

    program, report = assemble_and_report(source, settings)
    if program is None:
        if writes_a_file:
            note_out_of_date(output)  # says so if an older output is still there
        return Status.WRONG_PROGRAM
    program, data = _serialize(program, settings)
    if settings.listing:
        print_listing(program)

    if settings.check:  # here, a warning counts as a failure too
        return Status.WRONG_PROGRAM if report.counts[WARNING] else Status.DONE
    if not writes_a_file:
        write_output(data)
        return Status.DONE
    write_file(output, data)
    in_use[identity(output)] = f"{output}, just written for {path}"
    if settings.listing:
        print_output(f"Saving the bytecodes to {output}\n")
    return Status.DONE


def _refuse_to_overwrite(path: str, output: str, in_use: dict[object, str]) -> None:
    if identity(output) not in in_use:
        return
    help = "name another output with -o"
    if output == path:
        help += "; bytecode is run with tvm"
    raise CommandError(f"the output for {path} would overwrite {in_use[identity(output)]}", help)


def _output_path(path: str, settings: Settings) -> str:
    """Where the bytecode goes. Unless -o says otherwise, that is beside the source."""
    output = settings.output or path
    if output == STANDARD_STREAM:
        if not settings.check and (settings.listing or is_terminal(1)):  # 1 is standard output
            raise CommandError("the bytecode would be mixed with text", "name a file with -o")
        return output
    suffix = ".bc" if settings.format == "svm" else ".tbc"
    return settings.output or os.path.splitext(path)[0] + suffix


def _serialize(program: Program, settings: Settings) -> tuple[Program, bytes]:
    """Return the program as it is stored, and its bytes.

    `--format svm` writes for the S machine, the Tasm course's own variant of the T machine. It
    lacks some instructions, so the stored program may differ from the given one.
    """
    if settings.format == "tbc":
        return program, encode(program)
    if program.table.machine != "t":
        raise CommandError("--format svm is for Tasm programs only")
    from tassembler.formats.svm import encode_svm, for_s_machine

    converted = for_s_machine(program)
    return converted, encode_svm(converted)
