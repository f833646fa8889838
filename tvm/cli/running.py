"""What `tvm` does once it has read its command line.

1. `load_file` reads the file, and loader.py turns its bytes into a `Program`.
2. `run_program` has runner.py make a machine and run it, on the standard input and output.
3. It then prints any error, and returns the exit status.

This file deals with files and the terminal, and runner.py with the machine. The command `tlab run`,
which assembles and runs in one go, uses `run_program` too.
"""

from __future__ import annotations

from tvm.base.errors import CommandError, InvalidBytecode, Status
from tvm.base.files import base_name, identity, read_file
from tvm.base.limits import MAX_BYTECODE_BYTES
from tvm.base.startup import TYPE_CHECKING, pause_garbage_collector
from tvm.bytecode.program import MAGIC, Program
from tvm.cli.terminal import RED, paint, print_error, print_output, standard_console
from tvm.loader import load
from tvm.runner import execute, start
from tvm.runtime.machine import Machine
from tvm.runtime.options import Options
from tvm.runtime.result import Result

if TYPE_CHECKING:
    from collections.abc import Callable

# An S file is bytecode in the Tasm course's own format (machines/t/svm.py). It starts with the size
# of its pool, a small 4-byte number.
_S_FILE_START = b"\0\0"


def run_file(path: str, options: Options) -> int:
    """Load a file of bytecode and run it. Return the exit status."""
    program = load_file(path)
    return run_program(program, path, options)


def load_file(path: str, data: bytes | None = None) -> Program:
    """Load the program in a file. A caller that has already read the file passes it as `data`."""
    if data is None:
        data = read_file(path, MAX_BYTECODE_BYTES)
    try:
        program = load(data, path)
    except InvalidBytecode as error:
        raise InvalidBytecode(f"{path}: {error.message}", error.help) from None
    if not program.source_name:
        program.source_name = base_name(path)
    return program


def run_program(
    program: Program, path: str, options: Options, executor: Callable[[Machine], Result] = execute
) -> int:
    """Run `program`, which came from `path`, on the standard streams. Return the exit status.

    `tlab run` passes an `executor` of its own, to record the steps.
    """
    if options.disassemble:
        from tvm.bytecode.disassembler import disassemble

        print_output(disassemble(program))
        return Status.DONE
    check_canvas(options, path)
    pause_garbage_collector()

    machine = start(program, options, standard_console())
    result = executor(machine)

    print_summary(machine)
    if result.message:
        headline, _, rest = result.message.partition("\n")
        print_error(f"{paint(headline, RED)}\n{rest}")
    machine.finish()  # for example, Paris saves its drawing
    return result.exit_status


def check_canvas(options: Options, path: str) -> None:
    """Refuse to save a Paris program's drawing over the program's own file."""
    if options.canvas and identity(options.canvas) == identity(path):
        raise CommandError(f"--canvas would overwrite the program {path}")


def print_summary(machine: Machine) -> None:
    """Print what --count and --dump ask for, after a run."""
    if machine.options.count:
        print_error(f"{machine.steps} steps\n")
    if machine.options.dump:
        print_error(machine.dump() + "\n")


def is_bytecode(path: str, data: bytes) -> bool:
    """Tell bytecode from source text, for the commands that take either."""
    return data.startswith((MAGIC, _S_FILE_START)) or path.lower().endswith((".tbc", ".bc"))
