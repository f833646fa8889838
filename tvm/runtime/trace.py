"""Prints the trace of a run, for --trace.

A trace starts with the program's listing. Then, for each step, it shows the state and the
instruction that is about to run:

                           Globals: []
                           Stack: [7]
        1: iprint

The format is the course's, and grading scripts compare it exactly.
"""

from collections.abc import Callable

from tvm.base.errors import Finished, Halted
from tvm.bytecode.listing import instruction_line, listing
from tvm.runtime.machine import Machine

_STATE_INDENT = " " * 23


def indented(lines: list[str]) -> str:
    """Join lines of the machine's state, indented as a trace shows them."""
    return "".join(f"{_STATE_INDENT}{line}\n" for line in lines)


class Tracer:
    """Runs a machine one step at a time, and prints each. `step` executes one instruction."""

    def __init__(self, machine: Machine, step: Callable[[Machine], None]) -> None:
        self.machine = machine
        self.step = step
        self.with_registers = machine.traces_registers()
        machine.console.write(listing(machine.program, "Disassembled instructions"))
        # The misspelling is the course's, and graders diff against it.
        machine.console.write("Trace while running the code\nExecution starts at instrution 0\n")

    def advance(self, _budget: int) -> None:
        """Print the state and the next instruction, and execute it. At the end, print the state."""
        machine, write = self.machine, self.machine.console.write
        if machine.pc < len(machine.program.code):
            registers = [machine.register_line()] if self.with_registers else []
            write(indented(machine.state_lines() + registers))
            write(instruction_line(machine.program, machine.pc))
        try:
            self.step(machine)
        except (Halted, Finished):
            write(indented(machine.state_lines()))
            raise
