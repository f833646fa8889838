"""The MVD's state: one memory, whose first `sp` cells are the stack.

The manual calls the memory M, and here it is the list `stack`. The manual's register s is the
address of the top cell, so it is `sp - 1`. After `LDC 7`, `LDC 8` and `ADD`:

    M = [15, 8]    sp = 1    s = 0

Popping only lowers `sp`. The cells above it keep their values, and a program may read and write
them. The list grows when a cell past its end is written. Until then, such a cell reads as 0.
"""

from __future__ import annotations

from tvm.base.errors import Fault, counted
from tvm.base.limits import CELL_BYTES
from tvm.base.startup import TYPE_CHECKING
from tvm.bytecode.program import Program
from tvm.runtime.console import Console
from tvm.runtime.machine import Machine, lengthen
from tvm.runtime.options import Options

if TYPE_CHECKING:
    from typing import ClassVar


class MvdMachine(Machine):
    """The state of one run of an MVD program."""

    type_names: ClassVar[dict[type, str]] = {int: "int"}

    def __init__(self, program: Program, options: Options, console: Console) -> None:
        super().__init__(program, options, console)
        self.sp = 0

    def past_the_end(self, _: None) -> None:
        """Fail, because the run has gone past its last instruction."""
        from tvm.runtime.error_help import past_the_end_help

        help = past_the_end_help(self.error_site(), "HLT", "RETURN or RETURNF")
        raise Fault("the program ran past its last instruction", help)

    def overflow_help(self, flag: str) -> str:
        """Suggest the likely cause of a stack overflow. On the MVD, it may be a wrong return."""
        from tvm.machines.mvd.error_help import wrong_return_before_overflow

        if cause := wrong_return_before_overflow(self.error_site()):
            return f"{cause}; {flag} sets this limit"
        return super().overflow_help(flag)

    def need(self, count: int) -> None:
        """Check that the stack has `count` values to pop."""
        if self.sp < count:
            values = counted(count, "value")
            mnemonic = self.current_op.mnemonic
            raise Fault(f"stack underflow: {mnemonic} needs {values}, and the stack has {self.sp}")

    def check_address(self, address: int) -> None:
        """Fail if an address is negative."""
        if address < 0:
            raise Fault(f"{self.current_op.mnemonic} has the negative address {address}")

    def read(self, address: int) -> int:
        """Read a cell of the memory. One that was never written holds 0."""
        self.check_address(address)
        if address < len(self.stack):
            return int(self.stack[address])
        return 0

    def extend_memory(self, end: int) -> None:
        """Make every cell below `end` exist.

        Cells past the stack's size limit count against the memory limit.
        """
        if end > len(self.stack):
            charged_cells = max(0, end - max(len(self.stack), self.stack_size))
            self.memory.charge(charged_cells * CELL_BYTES)
            lengthen(self.stack, end - len(self.stack), 0)

    def push(self, value: int) -> None:
        """Push a value. This fails if the stack is full."""
        if self.sp >= self.stack_size:
            self.need_room(1)
        if self.sp >= len(self.stack):
            self.extend_memory(self.sp + 1)
        self.stack[self.sp] = value
        self.sp += 1

    def top(self) -> int:
        """Read the value on top of the stack, without popping it."""
        self.need(1)
        return int(self.stack[self.sp - 1])

    def height(self) -> int:
        """How many cells of the memory are the stack."""
        return self.sp

    def registers(self) -> dict[str, int]:
        """The registers, under the manual's names: i is the program counter."""
        return {"i": self.pc, "s": self.sp - 1}


MACHINE = MvdMachine
