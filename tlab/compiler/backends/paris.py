"""The Paris machine. The code means the same in every profile, but for the range of numbers."""

from typing import ClassVar

from tlab.compiler.backends.generator import Generator
from tlab.compiler.tree import DOUBLE, INT, VOID, Function, Variable

_STEMS = {
    "+": "ADD",
    "-": "SUB",
    "*": "MUL",
    "/": "DIV",
    "<": "INF",
    "<=": "INFEQ",
    ">": "SUP",
    ">=": "SUPEQ",
}
_EITHER = {"==": "EQUAL", "!=": "EQUAL; NOT"}
_BUILT_IN = {
    "show_i": "WRITEI; WRITELN",
    "show_f": "WRITEF; WRITELN",
    "put_i": 'PUSHS "=> "; WRITES; WRITEI; WRITELN',
    "put_d": 'PUSHS "=> "; WRITES; WRITEF; WRITELN',
    "get_i": "READ; ATOI",
    "get_d": "READ; ATOF",
}


class Paris(Generator):
    typed: ClassVar = {
        INT: _STEMS
        | _EITHER
        | {
            "%": "MOD",
            "negate": "PUSHI -1; MUL",
            "push": "PUSHI {}",
            "convert": "FTOI",
            "show": _BUILT_IN["show_i"],
        },
        DOUBLE: {kind: "F" + stem for kind, stem in _STEMS.items()}
        | _EITHER
        | {
            "negate": "PUSHF -1; FMUL",
            "push": "PUSHF {}",
            "convert": "ITOF",
            "show": _BUILT_IN["show_f"],
        },
    }
    plain: ClassVar = {"jump": "JUMP {}", "jump if false": "JZ {}", "drop": "POP 1", "halt": "STOP"}

    def function_label(self, function: Function) -> str:
        return "fn" + function.name.replace("_", "")  # EWVM takes only letters and digits

    def start(self) -> None:
        for variable in self.program.globals:
            self.emit(self.typed[variable.type]["push"], 0)
        self.emit("START")

    def finish(self) -> None:
        super().finish()
        # Without a profile it would be taken for the classic machine's, which allows 100 calls.
        if not any(line.split()[-1] == "WRITELN" and "@line" not in line for line in self.lines):
            self.emit("WRITELN // never reached: it marks this as a program for EWVM")

    def load(self, variable: Variable) -> None:
        self._access("PUSH", variable)

    def store(self, variable: Variable) -> None:
        self._access("STORE", variable)

    def _access(self, stem: str, variable: Variable) -> None:
        if variable.is_global or self.function is None:
            self.emit(f"{stem}G {variable.index}")
        else:
            self.emit(f"{stem}L {variable.index - len(self.function.parameters)}")

    def before_arguments(self, function: Function) -> str:
        """The caller makes a cell for the result, under the arguments."""
        return "" if function.type == VOID or function.is_built_in else "PUSHI 0"

    def call(self, function: Function) -> None:
        if function.is_built_in:
            self.emit(_BUILT_IN[function.name])
        else:
            self.emit("PUSHA {}; CALL", self.name_of(function, function.name))
            self._pop(len(function.parameters))

    def enter(self, function: Function) -> None:
        self.emit(f"PUSHN {function.local_count}")

    def leave(self, function: Function) -> None:
        if function.type != VOID:
            self.emit(f"STOREL {-len(function.parameters) - 1}")
        self._pop(function.local_count)  # EWVM's RETURN would leave them
        self.emit("RETURN")

    def _pop(self, count: int) -> None:
        if count:
            self.emit(f"POP {count}")
