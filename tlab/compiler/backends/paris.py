"""The back end for the Paris machine.

This machine has several dialects, called profiles. EWVM is one of them. The code written here means
the same in every profile, except for the range of numbers.

The globals are the bottom cells of the stack. Parameters and locals are found from the frame
pointer, fp. This is the frame of `int f(int a, int b) { int c; }`:

    fp      c
    fp-1    b
    fp-2    a
    fp-3    the result

The caller pushes a cell for the result, and then the arguments. The function stores its result in
that cell. After the return, the caller pops the arguments, which leaves the result on top.
"""

from typing import ClassVar

from tlab.compiler.backends.generator import Generator
from tlab.compiler.tree import DOUBLE, INT, VOID, Function, Node, Variable
from tvm.base.reals import plain_decimal

_BUILT_IN_TEMPLATES = {
    "show_i": "WRITEI; WRITELN",
    "show_f": "WRITEF; WRITELN",
    "put_i": 'PUSHS "=> "; WRITES; WRITEI; WRITELN',
    "put_d": 'PUSHS "=> "; WRITES; WRITEF; WRITELN',
    "get_i": "READ; ATOI",
    "get_d": "READ; ATOF",
}
# These are for ints. For reals they take an F, as in FADD.
_MNEMONICS = {
    "+": "ADD", "-": "SUB", "*": "MUL", "/": "DIV",
    "<": "INF", "<=": "INFEQ", ">": "SUP", ">=": "SUPEQ",
}  # fmt: skip
_EQUALITY_TEMPLATES = {"==": "EQUAL", "!=": "EQUAL; NOT"}  # for both types
_INT_TEMPLATES = {
    **_MNEMONICS,
    **_EQUALITY_TEMPLATES,
    "%": "MOD",
    "negate": "PUSHI -1; MUL",
    "push": "PUSHI {}",
    "convert": "FTOI",
    "show": _BUILT_IN_TEMPLATES["show_i"],
}
_DOUBLE_TEMPLATES = {
    **{operation: "F" + mnemonic for operation, mnemonic in _MNEMONICS.items()},
    **_EQUALITY_TEMPLATES,
    "negate": "PUSHF -1; FMUL",
    "push": "PUSHF {}",
    "convert": "ITOF",
    "show": _BUILT_IN_TEMPLATES["show_f"],
}


class ParisGenerator(Generator):
    """Writes assembly for the Paris machine. `Generator` says what each method is for."""

    typed_templates: ClassVar = {INT: _INT_TEMPLATES, DOUBLE: _DOUBLE_TEMPLATES}
    untyped_templates: ClassVar = {
        "jump": "JUMP {}",
        "jump if false": "JZ {}",
        "drop": "POP 1",
        "halt": "STOP",
    }

    def function_label(self, function: Function) -> str:
        return "fn" + function.name.replace("_", "")  # EWVM takes only letters and digits

    def start_program(self) -> None:
        for variable in self.program.globals:
            self.emit(self.typed_templates[variable.type]["push"], 0)
        self.emit("START")

    def end_program(self) -> None:
        super().end_program()
        # If no profile is given, the assembler guesses one, and WRITELN makes it guess EWVM.
        # Otherwise it would guess the classic machine, which allows only 100 nested calls.
        has_writeln = any(
            line.split()[-1] == "WRITELN" and "@line" not in line for line in self.lines
        )
        if not has_writeln:
            self.emit("WRITELN // never reached: it marks this as a program for EWVM")

    def literal(self, node: Node) -> str:
        if node.type == DOUBLE:
            return plain_decimal(node.value)  # EWVM does not accept an exponent, as in 1e-07
        return super().literal(node)

    def load(self, variable: Variable) -> None:
        self._access("PUSH", variable)

    def store(self, variable: Variable) -> None:
        self._access("STORE", variable)

    def _access(self, action: str, variable: Variable) -> None:
        """Write a load or a store, such as `PUSHG 0` for a global or `PUSHL 0` for a local."""
        if variable.is_global or self.function is None:
            self.emit(f"{action}G {variable.index}")
        else:
            self.emit(f"{action}L {variable.index - len(self.function.parameters)}")

    def before_arguments(self, function: Function) -> None:
        if function.type != VOID and not function.is_built_in:
            self.emit("PUSHI 0")  # the cell for the result

    def call(self, function: Function) -> None:
        if function.is_built_in:
            self.emit(_BUILT_IN_TEMPLATES[function.name])
        else:
            self.emit("PUSHA {}; CALL", self.unique_name(function, function.name))
            self._pop(len(function.parameters))

    def prologue(self, function: Function) -> None:
        self.emit("PUSHN {}", function.local_count)

    def epilogue(self, function: Function) -> None:
        if function.type != VOID:
            result_offset = -len(function.parameters) - 1
            self.emit("STOREL {}", result_offset)
        self._pop(function.local_count)  # EWVM's RETURN would leave the locals on the stack
        self.emit("RETURN")

    def _pop(self, count: int) -> None:
        if count:
            self.emit("POP {}", count)
