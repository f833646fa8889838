"""Runs the first steps of a program on the real interpreter, with no input and no output.

Until a program reads input, it does the same thing on every run. Suppose that an instruction fails
in the dry run, the first time that it is reached. Then every run stops there, and the instruction
can never complete.

This finds failures that the analysis misses, because the analysis forgets values where paths meet.
One example is a loop that counts down to 0, followed by a division by the counter.
"""

from tassembler.checker.failure import Failure, past_the_end
from tvm.base.errors import Fault, Stop
from tvm.base.limits import Limits
from tvm.bytecode.program import Program
from tvm.interpreter import step
from tvm.runner import start
from tvm.runtime.console import Console, once
from tvm.runtime.machine import Machine
from tvm.runtime.options import Options

BASE_STEPS = 1000  # the dry run takes this many steps, plus one for each instruction
_LIMITS = Limits(max_memory=1, max_output=1 << 20, stack_size=5000, call_depth=100)


def sandbox(program: Program) -> Machine:
    """Make a machine for `program` that has small limits, has no input, and prints nothing."""
    console = Console(once(b""), len, len)  # as a way to write, `len` throws the output away
    return start(program, Options(_LIMITS, dialect_notes=False), console)


def dry_run(program: Program, unpredictable: tuple[str, ...]) -> dict[int, Failure]:
    """Run the start of a program. Return its certain failure by address, if it meets one.

    The run stops before any instruction that is named in `unpredictable`.
    """
    machine = sandbox(program)
    end = len(program.code)
    completed: set[int] = set()  # the addresses of the instructions that have completed
    origins: dict[int, int] = {}  # for each cell of the stack, the instruction that last pushed it
    previous_pc = 0
    for _ in range(BASE_STEPS + end):
        pc = machine.pc
        if pc < end and program.code[pc][0].name in unpredictable:
            break
        try:
            step(machine)
        except Fault as fault:
            help = machine.advice() or fault.help  # the advice names a function that has run on
            if pc == end:
                return {previous_pc: past_the_end(help)}
            # An overflow depends on the limits, and those of a real run may be larger.
            if pc in completed or "overflow" in fault.headline().lower():
                break
            return {pc: Failure(fault.message, help, _find_wrong_value(machine, origins))}
        except Stop:  # the program has ended, or has reached a limit
            break
        completed.add(pc)
        previous_pc = pc
        if program.code[pc][0].gives:
            origins[machine.height() - 1] = pc
    return {}


def _find_wrong_value(machine: Machine, origins: dict[int, int]) -> tuple[str, int | None]:
    """Choose the value to blame for a fault: the first of the wrong type, or else the top one."""
    op, _ = machine.program.code[machine.pc]
    wanted = op.takes
    height = machine.height()
    takes_fixed_count = len(wanted) > 0 and "..." not in wanted and "n*any" not in wanted
    if not takes_fixed_count or height < len(wanted):
        return "", None
    for position, type_name in enumerate(wanted, start=height - len(wanted)):
        found = machine.type_name(machine.stack[position])
        is_wanted_number = type_name == "number" and found in ("int", "real")
        if type_name != "any" and type_name not in found and not is_wanted_number:
            return found.replace("undefined", "undefined value"), origins.get(position)
    return "top value", origins.get(height - 1)
