"""Tries a program's first steps in a sandbox.

Until it reads input, a program does the same thing on every run. So an instruction that fails here
the first time that it is reached can never complete, whatever the paths that merge there suggest.
"""

from tassembler.checker.analysis import past_the_end
from tassembler.checker.state import Failure
from tvm.base.errors import Fault, Stop
from tvm.base.limits import Limits
from tvm.bytecode.program import Program
from tvm.interpreter import step
from tvm.runner import start
from tvm.runtime.console import Console, once
from tvm.runtime.machine import Machine
from tvm.runtime.options import Options

STEPS_AT_LEAST = 1000
_STACK_SIZE = 5000
_LIMITS = Limits(max_memory=1, max_output=1 << 20, stack_size=_STACK_SIZE, call_depth=100)


def sandbox(program: Program) -> Machine:
    return start(program, Options(_LIMITS, dialect_notes=False), Console(once(b""), len, len))


def rehearse(program: Program, unpredictable: tuple[str, ...]) -> dict[int, Failure]:
    machine, size = sandbox(program), len(program.code)
    completed: set[int] = set()
    origins: dict[int, int] = {}  # the instruction that last pushed each cell
    previous = 0
    for _ in range(STEPS_AT_LEAST + size):
        pc = machine.pc
        if pc < size and program.code[pc][0].name in unpredictable:
            break
        try:
            step(machine)
        except Fault as fault:
            if pc == size:
                return {previous: past_the_end(fault.help)}
            is_certain = pc not in completed and "overflow" not in fault.headline().lower()
            return (
                {pc: Failure(fault.message, fault.help, _culprit(machine, origins))}
                if is_certain
                else {}
            )
        except Stop:
            break
        completed.add(pc)
        previous = pc
        if program.code[pc][0].gives:
            origins[machine.height() - 1] = pc
    return {}


def _culprit(machine: Machine, origins: dict[int, int]) -> tuple[str, int | None]:
    """The first operand of the wrong type, or else the top one."""
    wanted, height = machine.program.code[machine.pc][0].takes, machine.height()
    if not 0 < len(wanted) <= height or "..." in wanted:
        return "", None
    for index, name in enumerate(wanted, height - len(wanted)):
        found = machine.type_name(machine.stack[index])
        if name != "any" and name not in found:
            return found.replace("undefined", "undefined value"), origins.get(index)
    return "top value", origins.get(height - 1)
