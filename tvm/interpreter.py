"""Decode and dispatch: the definition of running a program, on any of the machines."""

from __future__ import annotations

from tvm.base.errors import Halted
from tvm.runtime.machine import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tvm.runtime.machine import Handler


def decode(machine: Machine, handlers: dict[str, Handler]) -> None:
    """Pair each instruction's handler with its operand, once, so that a step looks nothing up."""
    program = machine.program
    for address, (op, _) in enumerate(program.code):
        machine.code.append((handlers[op.name], program.operand(address)))
    machine.code.append((type(machine).past_the_end, None))
    for address in program.jumps_out():
        machine.code[address] = _remembered, (address, *machine.code[address])


def _remembered(machine: Machine, jump: tuple[int, Handler, object]) -> None:
    """Run a jump that leads out of the code, so that the error there can name it."""
    address, handler, operand = jump
    handler(machine, operand)
    machine.jumped_out = address if machine.pc != address + 1 else None


def interpret(machine: Machine, count: int) -> None:
    """Execute `count` instructions, unless one raises a `Stop`."""
    code = machine.code
    done, pc = 0, machine.pc
    try:
        for done in range(count):  # noqa: B007
            pc = machine.pc
            handler, operand = code[pc]
            machine.pc = pc + 1  # a jump overwrites this
            handler(machine, operand)
        done = count
    except Halted:
        done += 1
        raise
    except BaseException:
        machine.pc = pc  # the instruction did not happen
        raise
    finally:
        machine.steps += done


def step(machine: Machine) -> None:
    interpret(machine, 1)
