"""AtomC, as the lecture's slides have it."""

from typing import ClassVar

from tlab.compiler.backends.generator import Generator
from tlab.compiler.names import BUILT_IN
from tlab.compiler.tree import DOUBLE, INT, VOID, Function, Variable

_SUFFIXES = {INT: "i", DOUBLE: "f"}
_STEMS = {
    "+": "ADD", "-": "SUB", "*": "MUL", "/": "DIV", "negate": "NEG", "show": "SHOW",
    "<": "LESS", "<=": "LESSEQ", ">": "GT", ">=": "GREATEREQ", "==": "EQUAL", "!=": "NOTEQ",
}  # fmt: skip


class Atomc(Generator):
    typed: ClassVar = {
        type: {kind: f"{stem}.{suffix}" for kind, stem in _STEMS.items()}
        | {"push": f"PUSH.{suffix} {{}}", "convert": "CONV.f.i" if type == INT else "CONV.i.f"}
        for type, suffix in _SUFFIXES.items()
    }
    plain: ClassVar = {"jump": "JMP {}", "jump if false": "JF {}", "drop": "DROP", "halt": "HALT"}

    def stop(self) -> None:
        if self.program.functions or not self.lines:  # running past the end is a normal end
            super().stop()

    def finish(self) -> None:
        if self.labels:
            self.lines += self.labelled(self.labels, "")

    def load(self, variable: Variable) -> None:
        self._access("LOAD", variable)

    def store(self, variable: Variable) -> None:
        self._access("STORE", variable)

    def _access(self, stem: str, variable: Variable) -> None:
        mnemonic = f"{stem}.{_SUFFIXES[variable.type]}"
        if variable.is_global or self.function is None:
            self.emit(f"{mnemonic} {self.name_of(variable, variable.name)}")
            return
        # The return address and the old FP stand between the arguments and the locals.
        local = variable.index - len(self.function.parameters)
        self.emit(f"FP{mnemonic} {local + 1 if local >= 0 else local - 1}")

    def call(self, function: Function) -> None:
        self.emit(
            "CALL {}",
            function.name if function.is_built_in else self.name_of(function, function.name),
        )

    def function_label(self, function: Function) -> str:
        """A label such as Show_i would hide the host function."""
        return function.name + "x" if function.name.lower() in BUILT_IN else function.name

    def enter(self, function: Function) -> None:
        self.emit(f"ENTER {function.local_count}")

    def leave(self, function: Function) -> None:
        self.emit(f"{'RET_VOID' if function.type == VOID else 'RET'} {len(function.parameters)}")
