"""The AtomC machine's state: a stack of typed values, and the globals.

A program refers to a global by name, as in `LOAD.i total`. The assembler puts each name in the
constant pool, and the name's index there is the global's address.

Handlers only detect that an operand is wrong. `operand_fault` then works out which one it is, from
the instruction's row in the table, and writes the message.
"""

from __future__ import annotations

from tvm.base.errors import Fault, Finished, with_article
from tvm.base.startup import TYPE_CHECKING
from tvm.bytecode.program import Program
from tvm.machines.atomc.values import GlobalAddress, ReturnAddress, SavedFp, StackAddress
from tvm.machines.typed import TypedMachine
from tvm.runtime.console import Console
from tvm.runtime.options import Options

if TYPE_CHECKING:
    from typing import Any, ClassVar

# Advice for a type error, by the type that was found and the type that was wanted.
CONVERSIONS = {
    ("int", "real"): "CONV.i.f converts an int to a real",
    ("real", "int"): "CONV.f.i converts a real to an int",
}


class AtomcMachine(TypedMachine):
    """The state of one run of an AtomC program."""

    type_names: ClassVar[dict[type, str]] = {
        int: "int",
        float: "real",
        StackAddress: "address",
        GlobalAddress: "address",
        ReturnAddress: "return address",
        SavedFp: "saved FP",
        type(None): "unset",
    }

    def __init__(self, program: Program, options: Options, console: Console) -> None:
        super().__init__(program, options, console)
        self.globals: list[Any] = [None] * len(program.pool)

    def past_the_end(self, _: None) -> None:
        """End a run that has gone past its last instruction. That is not an error here."""
        raise Finished

    def operand_fault(self) -> Fault:
        """Make the error for an instruction that does not find the operands in its table row."""
        from tvm.machines.atomc.error_help import operand_help

        wanted_types = [name for name in self.current_op.takes if name != "..."]
        count = len(wanted_types)
        if len(self.stack) < count:
            return self.underflow(count)
        # Stop at the lowest operand that is wrong.
        for value, wanted in zip(self.stack[-count:], wanted_types, strict=True):
            if value is None or wanted not in ("any", self.type_name(value)):
                break
        site, found = self.error_site(), self.type_name(value)
        last_local = self.fp + sum(site.function.operands_of("ENTER"))
        is_in_frame = site.function.has("ENTER") and len(self.stack) - count <= last_local
        conversion = CONVERSIONS.get((found, wanted), "")
        help = operand_help(site, found, conversion, is_in_frame=is_in_frame)
        return self._type_fault(value, wanted, "on the stack", help)

    def variable_fault(self, value: Any, wanted: str, where: str, offset: int | None) -> Fault:
        """Make the error for a variable that is unset or has the wrong type.

        `where` is its place in words. `offset` is its distance from FP, or None for a global.
        """
        from tvm.machines.atomc.error_help import variable_help

        found = self.type_name(value)
        conversion = CONVERSIONS.get((found, wanted), "")
        help = variable_help(self.error_site(), found, conversion, offset)
        return self._type_fault(value, wanted, where, help)

    def _type_fault(self, value: Any, wanted: str, where: str, help: str) -> Fault:
        mnemonic, found = self.current_op.mnemonic, self.type_name(value)
        if value is None:
            return Fault(f"{mnemonic} finds a local that was never set {where}", help)
        return Fault(
            f"{mnemonic} needs {with_article(wanted)} but finds {with_article(found)} {where}", help
        )

    def show(self, value: Any) -> str:
        """Write a value for a trace or the debugger. An address starts with &."""
        if type(value) is GlobalAddress:
            return f"&{self.program.pool[value]}"
        if value is None:
            return "?"
        if type(value) is StackAddress:
            return f"&{value!r}"
        return repr(value)

    def named_globals(self) -> list[tuple[str, Any]]:
        """The name and value of each global. One that was never set is shown as 0."""
        named = []
        for constant, value in zip(self.program.pool, self.globals[:], strict=True):
            if isinstance(constant, str):  # the pool holds reals too
                named.append((constant, 0 if value is None else value))
        return named

    def state_lines(self) -> list[str]:
        """The globals and then the stack, as traces and dumps show them."""
        named = ", ".join(f"{name}={self.show(value)}" for name, value in self.named_globals())
        return [f"Globals: [{named}]", *super().state_lines()]


MACHINE = AtomcMachine
