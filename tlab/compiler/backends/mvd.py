"""The MVD, where every variable has a fixed address.

Memory holds the globals, two spares, the cells that pass arguments, and the variables of the
running function. Each function saves those last cells on the stack, and puts them back.
"""

from typing import ClassVar

from tlab.compiler.backends.generator import Generator
from tlab.compiler.tree import INT, VOID, Function, Variable

_INTEGERS = {
    "+": "ADD", "-": "SUB", "*": "MULT", "/": "DIVI", "negate": "INV", "push": "LDC {}",
    "show": "PRN", "<": "CME", "<=": "CMEQ", ">": "CMA", ">=": "CMAQ", "==": "CEQ",
    "!=": "CDIF",
}  # fmt: skip
_BUILT_IN = {"show_i": "PRN", "get_i": "RD"}


class Mvd(Generator):
    typed: ClassVar = {INT: _INTEGERS}
    plain: ClassVar = {
        "jump": "JMP {}",
        "jump if false": "JMPF {}",
        "drop": "DALLOC 1",
        "halt": "HLT",
    }
    lacks = ("reals", "way to print =>")
    comment = ";"

    def labelled(self, labels: list[str], instruction: str) -> list[str]:
        return [*(f"{label:7} NULL" for label in labels), f"{'':7} {instruction}"]

    def function_label(self, function: Function) -> str:
        return "fn" + function.name  # a label must not be taken for a mnemonic

    def start(self) -> None:
        functions = self.program.functions
        self.arguments = len(self.program.globals) + len(self.spares)
        self.frame = self.arguments + max((len(f.parameters) for f in functions), default=0)
        self.emit(
            "START; ALLOC 0,{}", self.frame + max((len(f.variables) for f in functions), default=0)
        )

    def _address(self, variable: Variable) -> int:
        return variable.index + (0 if variable.is_global else self.frame)

    def load(self, variable: Variable) -> None:
        self.emit(f"LDV {self._address(variable)}")

    def store(self, variable: Variable) -> None:
        self.emit(f"STR {self._address(variable)}")

    def call(self, function: Function) -> None:
        if function.is_built_in:
            self.emit(_BUILT_IN[function.name])
            return
        for index in reversed(range(len(function.parameters))):
            self.emit(f"STR {self.arguments + index}")
        self.emit("CALL {}", self.name_of(function, function.name))

    def enter(self, function: Function) -> None:
        self.emit(f"ALLOC {self.frame},{len(function.variables)}")
        for index in range(len(function.parameters)):
            self.emit(f"LDV {self.arguments + index}; STR {self.frame + index}")

    def leave(self, function: Function) -> None:
        text = "DALLOC {}; RETURN" if function.type == VOID else "RETURNF {}"
        self.emit(text, f"{self.frame},{len(function.variables)}")
