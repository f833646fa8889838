"""The back end for the T machine, whose assembly language is Tasm.

Parameters and locals are found from the frame pointer, FP. This is the frame of
`int f(int a, int b) { int c; }`:

    FP+2    c
    FP+1    the return address
    FP      the caller's FP
    FP-1    b
    FP-2    a

The machine differs from C in three ways, and most of this file deals with them:

- A comparison gives a bool, and a conditional jump needs one. C uses an int for both.
- There is no instruction for > or >=.
- There is no instruction that converts a real to an int, so a routine in Tasm does that.
"""

from typing import ClassVar

from tlab.compiler.backends.generator import Generator
from tlab.compiler.features import INPUT
from tlab.compiler.tree import (
    COMPARISONS,
    DOUBLE,
    INT,
    VOID,
    Function,
    Node,
    Variable,
    compare_with_zero,
    number,
)

# Each of these takes the prefix of its type, as in iadd and dadd.
_UNPREFIXED_TEMPLATES = {
    "+": "add", "-": "sub", "*": "mult", "/": "div", "negate": "uminus",
    "<": "lt", "<=": "leq", "==": "eq", "!=": "neq",
    "push": "const {}", "show": "print",
}  # fmt: skip
_INT_TEMPLATES = {
    **{operation: "i" + template for operation, template in _UNPREFIXED_TEMPLATES.items()},
    "%": "imod",
    "convert": "call __int",
}
_DOUBLE_TEMPLATES = {
    **{operation: "d" + template for operation, template in _UNPREFIXED_TEMPLATES.items()},
    "convert": "itod",
}
_BUILT_IN_TEMPLATES = {
    "show_i": "iprint",
    "show_f": "dprint",
    # These two join the number to the "=> " that `before_arguments` has pushed.
    "put_i": "itos; sadd; sprint",
    "put_d": "dtos; sadd; sprint",
}

# The routine __int computes (int) x, one bit at a time from the highest. Local -1 is x, local 2 is
# the result so far, and local 3 is the bit. No other label starts with two underscores.
_REAL_TO_INT_ROUTINE = (
    "jump __start",  # the routine stands before the program
    # If x is negative, return -__int(-x), or the least int if x is at or below that.
    "__int: lload -1; dconst 0; dlt; jumpf __size",
    "lload -1; dconst 2147483648; duminus; dleq; jumpt __min",
    "lload -1; duminus; call __int; iuminus; retval 1",
    "__min: iconst 2147483647; iconst 1; iadd; retval 1",
    # result = 0; bit = 2 ** 30
    "__size: iconst 0; iconst 1073741824",
    # If result + bit <= x, add the bit to the result.
    "__bit: lload 2; lload 3; iadd; itod; lload -1; dleq; jumpf __next",
    "lload 2; lload 3; iadd; lstore 2",
    # Halve the bit, and repeat until it is 0. Then return the result.
    "__next: lload 3; iconst 2; idiv; lstore 3",
    "iconst 0; lload 3; ilt; jumpt __bit",
    "lload 2; retval 1",
    "__start: pop 0",  # it does nothing but carry the label
)


class TGenerator(Generator):
    """Writes Tasm. `Generator` says what each method is for."""

    typed_templates: ClassVar = {INT: _INT_TEMPLATES, DOUBLE: _DOUBLE_TEMPLATES}
    untyped_templates: ClassVar = {"jump": "jump {}", "drop": "pop 1", "halt": "halt"}
    missing_features = (INPUT,)

    def format_lines(self, labels: list[str], instruction: str) -> list[str]:
        if labels:  # Tasm puts them all on one line: "L1, L2: halt"
            labels = [", ".join(labels)]
        return super().format_lines(labels, instruction)

    def function_label(self, function: Function) -> str:
        if function.name.startswith("__"):  # such labels are kept for the routine __int
            return "f" + function.name
        return function.name

    def start_program(self) -> None:
        if self.program.globals:
            self.emit("galloc {}", len(self.program.globals))
        for variable in self.program.globals:  # galloc leaves them NIL, and C wants zero
            self.emit(self.typed_templates[variable.type]["push"], 0)
            self.store(variable)

    def end_program(self) -> None:
        super().end_program()
        needs_routine = any(
            line.endswith(" call __int") and "@line" not in line for line in self.lines
        )
        if needs_routine:
            routine = "; ".join(_REAL_TO_INT_ROUTINE).split("; ")
            self.lines = routine + self.lines

    def jump_if_false(self, condition: Node, label: str) -> None:
        # The jump needs a bool, and only a comparison gives one.
        comparison = condition if condition.kind in COMPARISONS else compare_with_zero(condition)
        jump = "jumpf {}"
        if comparison.kind in (">", ">="):
            if comparison.children[0].type == INT:
                comparison = _opposite_comparison(comparison)
                jump = "jumpt {}"
            else:  # the opposite would be wrong for NaN, with which both > and <= are false
                comparison = _with_negated_operands(comparison)
        super().operation(comparison)  # this leaves the bool, which our own `operation` would not
        self.emit(jump, label)

    def operation(self, node: Node) -> None:
        if node.kind in COMPARISONS:  # C wants an int, so a < b becomes a < b ? 1 : 0
            one, zero = number(1, node.line), number(0, node.line)
            self.conditional(Node("?:", INT, node.line, [node, one, zero]))
        else:
            super().operation(node)

    def load(self, variable: Variable) -> None:
        self._access("load", variable)

    def store(self, variable: Variable) -> None:
        self._access("store", variable)

    def _access(self, action: str, variable: Variable) -> None:
        """Write a load or a store, such as `gload 0` for a global or `lload 2` for a local."""
        if variable.is_global or self.function is None:
            self.emit(f"g{action} {variable.index}")
            return
        # The caller's FP and the return address stand between the parameters and the locals.
        position = variable.index - len(self.function.parameters)
        is_parameter = position < 0
        offset = position if is_parameter else position + 2
        self.emit(f"l{action} {offset}")

    def before_arguments(self, function: Function) -> None:
        if function.name in ("put_i", "put_d"):
            self.emit('sconst "=> "')

    def call(self, function: Function) -> None:
        if function.name in _BUILT_IN_TEMPLATES:
            self.emit(_BUILT_IN_TEMPLATES[function.name])
        else:
            self.emit("call {}", self.unique_name(function, function.name))

    def prologue(self, function: Function) -> None:
        self.emit("lalloc {}", function.local_count)

    def epilogue(self, function: Function) -> None:
        template = "ret {}" if function.type == VOID else "retval {}"
        self.emit(template, len(function.parameters))


def _opposite_comparison(comparison: Node) -> Node:
    """Turn `a > b` into `a <= b`, and `a >= b` into `a < b`."""
    operator = "<=" if comparison.kind == ">" else "<"
    return Node(operator, INT, comparison.line, comparison.children)


def _with_negated_operands(comparison: Node) -> Node:
    """Turn `a > b` into `-a < -b`, and `a >= b` into `-a <= -b`. The operands are reals."""
    operator = "<" if comparison.kind == ">" else "<="
    negated = [Node("negate", DOUBLE, operand.line, [operand]) for operand in comparison.children]
    return Node(operator, INT, comparison.line, negated)
