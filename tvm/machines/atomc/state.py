"""The AtomC machine's state. A global's address is the index of its name in the constant pool."""

from __future__ import annotations

from tvm.base.errors import Fault, Finished, with_article
from tvm.bytecode.program import Program
from tvm.machines.atomc.values import GlobalAddress, ReturnAddress, SavedFp, StackAddress
from tvm.machines.typed import TypedMachine
from tvm.runtime.console import Console
from tvm.runtime.options import Options

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, ClassVar

CONVERSIONS = {
    ("int", "real"): "CONV.i.f converts an int to a real",
    ("real", "int"): "CONV.f.i converts a real to an int",
}


class AtomcMachine(TypedMachine):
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
        raise Finished

    def operand_fault(self) -> Fault:
        takes = [name for name in self.current_op.takes if name != "..."]
        if len(self.stack) < len(takes):
            return self.underflow(len(takes))
        for value, wanted in zip(self.stack[-len(takes) :], takes, strict=True):
            if value is None or wanted not in ("any", self.type_name(value)):
                break
        return self.type_fault(value, wanted, "on the stack")

    def type_fault(self, value: Any, wanted: str, where: str) -> Fault:
        mnemonic, found = self.current_op.mnemonic, self.type_name(value)
        if value is None:
            return Fault(f"{mnemonic} finds a local that was never set {where}")
        return Fault(
            f"{mnemonic} needs {with_article(wanted)} but finds {with_article(found)} {where}",
            CONVERSIONS.get((found, wanted), ""),
        )

    def show(self, value: Any) -> str:
        if type(value) is GlobalAddress:
            return f"&{self.program.pool[value]}"
        if value is None:
            return "?"
        return f"&{value!r}" if type(value) is StackAddress else repr(value)

    def named_globals(self) -> list[tuple[str, Any]]:
        pairs = zip(self.program.pool, self.globals[:], strict=True)
        return [
            (name, 0 if value is None else value) for name, value in pairs if isinstance(name, str)
        ]

    def state_lines(self) -> list[str]:
        named = ", ".join(f"{name}={self.show(value)}" for name, value in self.named_globals())
        return [f"Globals: [{named}]", *super().state_lines()]


MACHINE = AtomcMachine
