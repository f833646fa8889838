"""The back end for AtomC. It writes the same code as the lecture's slides.

A global is used by its name, and starts at zero, so there is no code to make it. Parameters and
locals are found from the frame pointer, FP. This is the frame of `int f(int a, int b) { int c; }`:

    FP+1    c
    FP      the caller's FP
    FP-1    the return address
    FP-2    b
    FP-3    a
"""

from typing import ClassVar

from tlab.compiler.backends.generator import Generator
from tlab.compiler.built_ins import BUILT_INS
from tlab.compiler.tree import DOUBLE, INT, VOID, Function, Variable

_SUFFIXES = {INT: "i", DOUBLE: "f"}
# Each of these takes the suffix of its type, as in ADD.i and ADD.f.
_MNEMONICS = {
    "+": "ADD", "-": "SUB", "*": "MUL", "/": "DIV", "negate": "NEG", "show": "SHOW",
    "<": "LESS", "<=": "LESSEQ", ">": "GT", ">=": "GREATEREQ", "==": "EQUAL", "!=": "NOTEQ",
}  # fmt: skip
_INT_TEMPLATES = {
    **{operation: mnemonic + ".i" for operation, mnemonic in _MNEMONICS.items()},
    "push": "PUSH.i {}",
    "convert": "CONV.f.i",
}
_DOUBLE_TEMPLATES = {
    **{operation: mnemonic + ".f" for operation, mnemonic in _MNEMONICS.items()},
    "push": "PUSH.f {}",
    "convert": "CONV.i.f",
}


class AtomcGenerator(Generator):
    """Writes AtomC assembly. `Generator` says what each method is for."""

    typed_templates: ClassVar = {INT: _INT_TEMPLATES, DOUBLE: _DOUBLE_TEMPLATES}
    untyped_templates: ClassVar = {
        "jump": "JMP {}",
        "jump if false": "JF {}",
        "drop": "DROP",
        "halt": "HALT",
    }

    def function_label(self, function: Function) -> str:
        # AtomC ignores letter case here, so a label such as Show_i would hide the built-in show_i.
        if function.name.lower() in BUILT_INS:
            return function.name + "x"
        return function.name

    def end_top_level(self) -> None:
        # Running past the last instruction is a normal end on AtomC. So HALT is needed only if
        # functions follow, or if the program would be empty.
        if self.program.functions or not self.lines:
            super().end_top_level()

    def end_program(self) -> None:
        if self.pending_labels:  # on AtomC, a label may stand after the last instruction
            self.lines += self.format_lines(self.pending_labels, "")

    def load(self, variable: Variable) -> None:
        self._access("LOAD", variable)

    def store(self, variable: Variable) -> None:
        self._access("STORE", variable)

    def _access(self, action: str, variable: Variable) -> None:
        """Write a load or a store, such as `LOAD.i n` for a global or `FPLOAD.i 1` for a local."""
        mnemonic = f"{action}.{_SUFFIXES[variable.type]}"
        if variable.is_global or self.function is None:
            self.emit(f"{mnemonic} {self.unique_name(variable, variable.name)}")
            return
        # The return address and the caller's FP stand between the parameters and the locals.
        position = variable.index - len(self.function.parameters)
        is_parameter = position < 0
        offset = position - 1 if is_parameter else position + 1
        self.emit(f"FP{mnemonic} {offset}")

    def call(self, function: Function) -> None:
        if function.is_built_in:  # the machine has all of them, under the same names
            self.emit("CALL {}", function.name)
        else:
            self.emit("CALL {}", self.unique_name(function, function.name))

    def prologue(self, function: Function) -> None:
        self.emit("ENTER {}", function.local_count)

    def epilogue(self, function: Function) -> None:
        template = "RET_VOID {}" if function.type == VOID else "RET {}"
        self.emit(template, len(function.parameters))
