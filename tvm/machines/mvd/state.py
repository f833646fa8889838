"""The MVD's state: one memory, whose first `sp` cells are the stack. The manual's s is sp - 1."""

from __future__ import annotations

from tvm.base.errors import Fault, counted
from tvm.base.limits import CELL_BYTES
from tvm.bytecode.program import Program
from tvm.runtime.console import Console
from tvm.runtime.machine import Machine, lengthen
from tvm.runtime.options import Options

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import ClassVar


class MvdMachine(Machine):
    type_names: ClassVar[dict[type, str]] = {int: "int"}

    def __init__(self, program: Program, options: Options, console: Console) -> None:
        super().__init__(program, options, console)
        self.sp = 0

    def past_the_end(self, _: None) -> None:
        raise Fault("the program ran past its last instruction", "end it with HLT")

    def need(self, count: int) -> None:
        if self.sp < count:
            values = counted(count, "value")
            mnemonic = self.current_op.mnemonic
            raise Fault(f"stack underflow: {mnemonic} needs {values}, and the stack has {self.sp}")

    def check_address(self, address: int) -> None:
        if address < 0:
            raise Fault(f"{self.current_op.mnemonic} has the negative address {address}")

    def read(self, address: int) -> int:
        self.check_address(address)
        return int(self.stack[address]) if address < len(self.stack) else 0

    def reach(self, end: int) -> None:
        """Make every cell below `end` exist. Those past the stack's limit count as memory."""
        if end > len(self.stack):
            self.memory.charge(max(0, end - max(len(self.stack), self.stack_size)) * CELL_BYTES)
            lengthen(self.stack, end - len(self.stack), 0)

    def push(self, value: int) -> None:
        if self.sp >= self.stack_size:
            self.need_room(1)
        if self.sp >= len(self.stack):
            self.reach(self.sp + 1)
        self.stack[self.sp] = value
        self.sp += 1

    def top(self) -> int:
        self.need(1)
        return int(self.stack[self.sp - 1])

    def height(self) -> int:
        return self.sp

    def registers(self) -> dict[str, int]:
        return {"i": self.pc, "s": self.sp - 1}


MACHINE = MvdMachine
