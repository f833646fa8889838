"""--trace: the listing, then each instruction after the state that it finds."""

from collections.abc import Callable

from tvm.base.errors import Finished, Halted
from tvm.bytecode.listing import instruction_line, listing
from tvm.runtime.machine import Machine


def indented(lines: list[str]) -> str:
    return "".join(f"{'':23}{line}\n" for line in lines)


class Tracer:
    def __init__(self, machine: Machine, step: Callable[[Machine], None]) -> None:
        self.machine = machine
        self.step = step
        self.with_registers = machine.traces_registers()
        machine.console.write(listing(machine.program, "Disassembled instructions"))
        # The misspelling is the course's, and graders diff against it.
        machine.console.write("Trace while running the code\nExecution starts at instrution 0\n")

    def advance(self, _budget: int) -> None:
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
