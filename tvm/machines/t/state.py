"""The T machine's state. Its values are Python's: int, float, bool, str (or Rope), None for NIL."""

from __future__ import annotations

from tvm.base.errors import Fault
from tvm.base.reals import java_real
from tvm.bytecode.instructions import Flow
from tvm.bytecode.program import Program
from tvm.machines.t.table import S_PROFILE
from tvm.machines.typed import TypedMachine
from tvm.runtime.console import Console
from tvm.runtime.options import Options
from tvm.runtime.strings import Rope

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, ClassVar


class NilAccess(Fault):
    """A variable was read before anything was stored in it."""


class TMachine(TypedMachine):
    type_names: ClassVar[dict[type, str]] = {
        int: "int",
        float: "real",
        bool: "bool",
        str: "string",
        Rope: "string",
        type(None): "nil",
    }

    def __init__(self, program: Program, options: Options, console: Console) -> None:
        super().__init__(program, options, console)
        self.globals: list[Any] = []
        self.from_s_file = program.profile == S_PROFILE
        self.is_tuga = self.from_s_file and options.edition != "fava"
        self.printed_bools = ("falso", "verdadeiro") if self.is_tuga else ("false", "true")

    def past_the_end(self, _: None) -> None:
        raise Fault("the program ran past its last instruction", "end every path with halt")

    def operand_fault(self) -> Fault:
        from tvm.machines.t.advice import operand_advice

        op = self.current_op
        count = len(op.takes)
        if len(self.stack) < count:
            return self.underflow(count)
        plural = "s" if count > 1 else ""
        return Fault(
            f"{op.mnemonic} needs {count} {op.takes[0]} value{plural} at the top of the stack",
            operand_advice(op, [self.type_name(value) for value in self.stack[-count:]]),
        )

    def show(self, value: Any) -> str:
        if value is None:
            return "NIL"
        if isinstance(value, float):
            return java_real(value)
        return str(value).lower() if isinstance(value, int) else f'"{value}"'

    def state_lines(self) -> list[str]:
        return [f"Globals: {self.show_all(self.globals[:])}", *super().state_lines()]

    def traces_registers(self) -> bool:
        return any(op.flow == Flow.CALL for op, _ in self.program.code)

    def advice(self) -> str:
        """An S file with other opcode numbers may well load, and then soon goes wrong."""
        code = self.program.code
        is_early = self.steps == self.pc and all(op.flow == Flow.NEXT for op, _ in code[: self.pc])
        if not self.from_s_file or (not is_early and any(op.name == "halt" for op, _ in code)):
            return ""
        return (
            "the file's writer may number opcodes differently; --disassemble shows how it was read"
        )

    def course_preamble(self) -> str:
        if not self.from_s_file:
            return ""
        from tvm.machines.t.svm import judge_listing

        return judge_listing(self.program)

    def course_message(self, fault: Fault) -> str:
        if self.from_s_file and isinstance(fault, NilAccess):
            if self.is_tuga:
                return "erro de runtime: tentativa de acesso a valor NULO"
            return "runtime error: accessing a NULL value"
        return fault.headline()


MACHINE = TMachine
