"""Tasm. Its comparisons give a bool, where C wants an int; and it has no > and no way to an int."""

from typing import ClassVar

from tlab.compiler.backends.generator import Generator
from tlab.compiler.tree import COMPARISONS, DOUBLE, INT, VOID, Function, Node, Variable
from tlab.compiler.types import is_nonzero, number

_STEMS = {
    "+": "add", "-": "sub", "*": "mult", "/": "div", "negate": "uminus", "show": "print",
    "<": "lt", "<=": "leq", "==": "eq", "!=": "neq", "push": "const {}",
}  # fmt: skip
_BUILT_IN = {
    "show_i": "iprint",
    "show_f": "dprint",
    "put_i": "itos; sadd; sprint",
    "put_d": "dtos; sadd; sprint",
}
# (int) x, found a bit at a time. Local 2 is the result so far, and local 3 the bit. No other
# label starts with two underscores.
_TRUNCATE = """jump __start
__int: lload -1; dconst 0; dlt; jumpf __size; lload -1; dconst 2147483648; duminus; dleq
jumpt __min; lload -1; duminus; call __int; iuminus; retval 1
__min: iconst 2147483647; iconst 1; iadd; retval 1
__size: iconst 0; iconst 1073741824
__bit: lload 2; lload 3; iadd; itod; lload -1; dleq; jumpf __next; lload 2; lload 3; iadd; lstore 2
__next: lload 3; iconst 2; idiv; lstore 3; iconst 0; lload 3; ilt; jumpt __bit; lload 2; retval 1
__start: pop 0"""


class Tasm(Generator):
    typed: ClassVar = {
        INT: {kind: "i" + stem for kind, stem in _STEMS.items()}
        | {"%": "imod", "convert": "call __int"},
        DOUBLE: {kind: "d" + stem for kind, stem in _STEMS.items()} | {"convert": "itod"},
    }
    plain: ClassVar = {"jump": "jump {}", "drop": "pop 1", "halt": "halt"}
    lacks = ("input",)

    def labelled(self, labels: list[str], instruction: str) -> list[str]:
        return super().labelled([", ".join(labels)] if labels else [], instruction)

    def function_label(self, function: Function) -> str:
        return "f" + function.name if function.name.startswith("__") else function.name

    def start(self) -> None:
        if self.program.globals:
            self.emit(f"galloc {len(self.program.globals)}")
        for variable in self.program.globals:
            self.emit(self.typed[variable.type]["push"], 0)
            self.store(variable)

    def finish(self) -> None:
        super().finish()
        if any(line.endswith(" call __int") and "@line" not in line for line in self.lines):
            self.lines[:0] = _TRUNCATE.replace("; ", "\n").split("\n")

    def jump_unless(self, condition: Node, label: str) -> None:
        test = condition if condition.kind in COMPARISONS else is_nonzero(condition)
        jump, (left, right) = "jumpf", test.children
        if test.kind in (">", ">=") and left.type == INT:  # a > b unless a <= b
            jump, test = (
                "jumpt",
                Node("<=" if test.kind == ">" else "<", INT, test.line, [left, right]),
            )
        elif test.kind in (">", ">="):  # that would be wrong for NaN, and -a < -b is not
            negated = [Node("negate", DOUBLE, side.line, [side]) for side in (left, right)]
            test = Node(test.kind.replace(">", "<"), INT, test.line, negated)
        super().operate(test)
        self.emit(f"{jump} {label}")

    def operate(self, node: Node) -> None:
        if node.kind in COMPARISONS:
            self.choose(
                Node("?:", INT, node.line, [node, number(1, node.line), number(0, node.line)])
            )
        else:
            super().operate(node)

    def load(self, variable: Variable) -> None:
        self._access("load", variable)

    def store(self, variable: Variable) -> None:
        self._access("store", variable)

    def _access(self, stem: str, variable: Variable) -> None:
        if variable.is_global or self.function is None:
            self.emit(f"g{stem} {variable.index}")
            return
        local = variable.index - len(self.function.parameters)
        self.emit(f"l{stem} {local + 2 if local >= 0 else local}")

    def before_arguments(self, function: Function) -> str:
        return 'sconst "=> "' if function.name in ("put_i", "put_d") else ""

    def call(self, function: Function) -> None:
        self.emit(_BUILT_IN.get(function.name) or f"call {self.name_of(function, function.name)}")

    def enter(self, function: Function) -> None:
        self.emit(f"lalloc {function.local_count}")

    def leave(self, function: Function) -> None:
        self.emit(f"{'ret' if function.type == VOID else 'retval'} {len(function.parameters)}")
