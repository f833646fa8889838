"""The T machine's state: the data that a running program reads and changes.

    pc       the program counter: the address (index) of the next instruction
    stack    a list of values, with the top last; it holds operands, arguments and locals
    fp       the frame pointer: the index in `stack` of the current call's frame
    globals  a list of values, which `galloc` makes longer

The first three come from `Machine` (runtime/machine.py), because every machine has them.
handlers.py changes the state. The methods here only turn it into text, for errors and traces.

A value is a plain Python object, and its Python type is its Tasm type:

    Tasm     Python
    int      int, kept within 32 bits
    real     float
    bool     bool
    string   str, or if it is long a `Rope`, which keeps it in pieces (runtime/strings.py)
    NIL      None; the value of a variable that was never set
"""

from __future__ import annotations

from tvm.base.errors import Fault
from tvm.base.reals import java_real
from tvm.base.startup import TYPE_CHECKING
from tvm.bytecode.instructions import Flow
from tvm.bytecode.program import Program
from tvm.machines.t.table import S_PROFILE
from tvm.machines.typed import TypedMachine
from tvm.runtime.console import Console
from tvm.runtime.options import Options
from tvm.runtime.strings import Rope

if TYPE_CHECKING:
    from typing import Any, ClassVar


class NilAccess(Fault):
    """The run-time error of reading a variable before anything was stored in it."""


class TMachine(TypedMachine):
    """A T machine that is running one program."""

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

        # An S file is the course's own bytecode (svm.py). The course has two editions, chosen with
        # --edition. "tuga" prints in Portuguese, and "fava" prints in English.
        self.from_s_file = program.profile == S_PROFILE
        self.is_tuga = self.from_s_file and options.edition != "fava"
        self.printed_bools = ("falso", "verdadeiro") if self.is_tuga else ("false", "true")

    # Run-time errors

    def past_the_end(self, _: None) -> None:
        """Fail, because a Tasm program must end with `halt`."""
        from tvm.runtime.error_help import past_the_end_help

        help = past_the_end_help(self.error_site(), "halt", "ret or retval")
        raise Fault("the program ran past its last instruction", help)

    def operand_fault(self) -> Fault:
        """Make the error for too few operands, or for operands of the wrong type."""
        from tvm.machines.t.error_help import operand_help

        op = self.current_op
        count = len(op.takes)
        if len(self.stack) < count:
            return self.underflow(count)
        found = [self.type_name(value) for value in self.stack[-count:]]
        plural = "s" if count > 1 else ""
        operands_offset_from_fp = len(self.stack) - count - self.fp
        return Fault(
            f"{op.mnemonic} needs {count} {op.takes[0]} value{plural} at the top of the stack",
            operand_help(self.error_site(), found, operands_offset_from_fp),
        )

    def advice(self) -> str:
        """Suggest that a failed S file was written with other opcode numbers, if that is likely.

        Such a file often loads without an error. The signs are that it has no `halt`, or that it
        fails before its first jump. The report shows this advice in addition to the error's help.
        """
        if not self.from_s_file:
            return super().advice()
        code = self.program.code
        has_halt = any(op.name == "halt" for op, _ in code)
        has_no_jump_before = all(op.flow == Flow.NEXT for op, _ in code[: self.pc])
        failed_early = self.steps == self.pc and has_no_jump_before
        if has_halt and not failed_early:
            return super().advice()
        return (
            "the file's writer may number opcodes differently; --disassemble shows how it was read"
        )

    # Showing the state

    def show(self, value: Any) -> str:
        """Write a value as a trace shows it: NIL, 2.5, 7, true or "text"."""
        if value is None:
            return "NIL"
        if isinstance(value, float):
            return java_real(value)
        if isinstance(value, int):  # or a bool, which Python writes with a capital
            return str(value).lower()
        return f'"{value}"'

    def state_lines(self) -> list[str]:
        """Show the globals, and then the stack."""
        return [f"Globals: {self.show_all(self.globals[:])}", *super().state_lines()]

    def traces_registers(self) -> bool:
        """Whether a trace shows pc and fp, as IP and FP. It does if the program has a call."""
        return any(op.flow == Flow.CALL for op, _ in self.program.code)

    # The words of the course's own tools, for --course

    def course_preamble(self) -> str:
        """Return the listing that comes before the output of an S file."""
        if not self.from_s_file:
            return ""
        from tvm.machines.t.svm import course_listing

        return course_listing(self.program)

    def course_message(self, fault: Fault) -> str:
        """Return the text of a run-time error. In an S file, reading NIL has the course's text."""
        if self.from_s_file and isinstance(fault, NilAccess):
            if self.is_tuga:
                return "erro de runtime: tentativa de acesso a valor NULO"
            return "runtime error: accessing a NULL value"
        return fault.headline()


MACHINE = TMachine  # runner.py finds the class by this name
