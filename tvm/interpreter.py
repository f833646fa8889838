"""The interpreter: it decodes a program's instructions, and dispatches them one by one.

A handler is a function that executes one kind of instruction. The interpreter calls it as
`handler(machine, operand)`. The T machine's handlers are in machines/t/handlers.py.

`decode` runs once, before the first step. It finds each instruction's handler and operand:

    address   the program   machine.code
    0         dconst 2.5    (push, 2.5)
    1         gstore 0      (gstore, 0)
    2         halt          (halt, None)
    3                       (past_the_end, None)

`interpret` is the dispatch loop. It fetches the pair at the program counter (pc), advances pc and
calls the handler. A VM written in C would have a `switch` on the opcode there. In Python, that
would be a long chain of comparisons at every step.

The loop never tests whether the program has ended. A handler ends the run by raising a `Stop`
(base/errors.py): `Halted` for a normal end, or `Fault` for a run-time error.

All four machines use this loop, and it defines what a program means. The JIT must agree with it.
"""

from __future__ import annotations

from tvm.base.errors import Halted
from tvm.base.startup import TYPE_CHECKING
from tvm.runtime.machine import Machine

if TYPE_CHECKING:
    from tvm.runtime.machine import Handler


def decode(machine: Machine, handlers: dict[str, Handler]) -> None:
    """Fill `machine.code` with each instruction's handler and operand.

    This is done once, so that a step has nothing to look up.
    """
    program = machine.program
    for address, (op, _) in enumerate(program.code):
        # An op's name is its mnemonic, with a suffix such as /1 if several rows share that.
        if op.name not in handlers:  # an easy mistake for somebody who adds an instruction
            raise LookupError(f"{op.name} has a row in table.py, but no handler in HANDLERS")
        handler = handlers[op.name]
        operand = program.operand(address)
        machine.code.append((handler, operand))

    # A program that runs past its last instruction arrives here, so the loop need not check pc.
    machine.code.append((type(machine).past_the_end, None))

    # A jump can lead there too. Such a jump gets the handler `_record_jump`, so that the error
    # message can say which jump it was.
    for address in program.jumps_past_the_end():
        handler, operand = machine.code[address]
        machine.code[address] = (_record_jump, (address, handler, operand))


def interpret(machine: Machine, count: int) -> None:
    """Execute the next `count` instructions, or fewer if one of them raises a `Stop`.

    Each instruction that is completed adds one to `machine.steps`.
    """
    code = machine.code
    pc = machine.pc
    completed = 0
    try:
        # The loop's variable is also the count of completed steps, if a handler raises.
        for completed in range(count):  # noqa: B007 (it is read after the loop)
            pc = machine.pc
            handler, operand = code[pc]  # fetch
            machine.pc = pc + 1  # advance; the handler of a jump overwrites this
            handler(machine, operand)  # dispatch
        completed = count
    except Halted:
        completed += 1  # the halting instruction counts as a step
        raise
    except BaseException:
        machine.pc = pc  # the instruction did not happen, so pc goes back to it
        raise
    finally:
        machine.steps += completed


def step(machine: Machine) -> None:
    """Execute one instruction."""
    interpret(machine, 1)


def _record_jump(machine: Machine, jump: tuple[int, Handler, object]) -> None:
    """Execute a jump whose target is after the last instruction, and record it if it is taken."""
    address, handler, operand = jump
    handler(machine, operand)
    was_taken = machine.pc != address + 1
    machine.jumped_past_the_end = address if was_taken else None
