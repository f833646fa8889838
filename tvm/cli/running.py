"""What `tvm` does once its command line is understood."""

from __future__ import annotations

import gc

from tvm.base.errors import CommandError, InvalidBytecode, Status
from tvm.base.files import base_name, identity, read_file
from tvm.base.limits import MAX_BYTECODE_BYTES
from tvm.bytecode.program import MAGIC, Program
from tvm.cli.terminal import RED, paint, print_error, print_output, standard_console
from tvm.loader import load
from tvm.runner import execute, start
from tvm.runtime.machine import Machine
from tvm.runtime.options import Options


def is_bytecode(path: str, data: bytes) -> bool:
    """For commands that take either. An S file starts with its pool's size, which is small."""
    return data.startswith((MAGIC, b"\0\0")) or path.lower().endswith((".tbc", ".bc"))


def load_file(path: str, data: bytes | None = None) -> Program:
    try:
        program = load(read_file(path, MAX_BYTECODE_BYTES) if data is None else data, path)
    except InvalidBytecode as error:
        raise InvalidBytecode(f"{path}: {error.message}", error.help) from None
    program.source_name = program.source_name or base_name(path)
    return program


def run_file(path: str, options: Options) -> int:
    return run_program(load_file(path), path, options)


def run_program(program: Program, path: str, options: Options) -> int:
    """Run `program`, which came from `path`, on the standard streams."""
    if options.disassemble:
        from tvm.bytecode.disassembler import disassemble

        print_output(disassemble(program))
        return Status.DONE
    check_canvas(options, path)
    gc.disable()  # a program's values form no cycles, so collecting would only cost time
    machine = start(program, options, standard_console())
    result = execute(machine)
    print_summary(machine)
    if result.message:
        headline, _, rest = result.message.partition("\n")
        print_error(f"{paint(headline, RED)}\n{rest}")
    machine.finish()
    return result.exit_status


def check_canvas(options: Options, path: str) -> None:
    if options.canvas and identity(options.canvas) == identity(path):
        raise CommandError(f"--canvas would overwrite the program {path}")


def print_summary(machine: Machine) -> None:
    if machine.options.count:
        print_error(f"{machine.steps} steps\n")
    if machine.options.dump:
        print_error(machine.dump() + "\n")
