"""The typed tree: the form of a program that the front end makes and the back ends read.

It is an abstract syntax tree in which every name has been looked up, every expression has a type,
and every conversion is written out. With an int `n` and a double `x`, `x = n * 2.5` becomes:

    Node("=", DOUBLE, value=x)
        Node("*", DOUBLE)
            Node("convert", DOUBLE)
                Node("variable", INT, value=n)
            Node("number", DOUBLE, value=2.5)

It has fewer forms than C, which keeps the back ends small. `x += 1` and `++x` both become
`x = x + 1`, a for becomes a while, and a declaration becomes the assignments of its initialisers.
"""

from dataclasses import dataclass, field
from typing import Any

INT = "int"
DOUBLE = "double"
VOID = "void"
# The type of an expression that has an error. Every rule accepts it, so that one mistake gives only
# one message.
UNKNOWN = "unknown"

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")


@dataclass(eq=False, slots=True)
class Node:
    """An expression or a statement. Its `kind` says what its `children` and its `value` are.

    kind            children                    value
    --------------  --------------------------  -----------------------------------------
    number                                      the int or the float
    variable                                    the Variable
    =               the new value               the Variable
    postfix         an = node
    call            the arguments               the Function
    convert         the operand
    negate !        the operand
    + - * / %       both operands
    < == && || ...  both operands
    ?: if           condition, then, otherwise
    while do        condition, body, step       a set: which of break and continue it has
    block           the statements
    return          the result, if any
    drop show       an expression
    break continue

    An `after` is `x++` or `x--`: it gives the old value, and assigns afterwards. A `convert` gives
    its operand the node's own type. A `drop` throws the value of its expression away, and a `show`
    prints it. The type of a statement is `VOID`.
    """

    kind: str
    type: str
    line: int  # of the source
    children: list["Node"] = field(default_factory=list)
    value: Any = None


@dataclass(eq=False)
class Variable:
    """A global, a parameter or a local. Two variables may have the same name."""

    name: str
    type: str
    index: int  # its place in `Program.globals`, or in its function's `variables`
    is_global: bool


@dataclass(eq=False)
class Function:
    """A function that the program declares or defines, or a built-in one."""

    name: str
    type: str  # of its result
    parameters: list[str]  # their types
    is_built_in: bool = False
    variables: list[Variable] = field(default_factory=list)  # the parameters, and then the locals
    body: Node | None = None  # None until it is defined

    @property
    def local_count(self) -> int:
        """How many of its variables are not parameters."""
        return len(self.variables) - len(self.parameters)


@dataclass
class Program:
    """A whole program. Running it means running its `statements` in order."""

    globals: list[Variable] = field(default_factory=list)
    # Those at the top level, and then the call of main, if there is a main.
    statements: list[Node] = field(default_factory=list)
    functions: list[Function] = field(default_factory=list)  # only those that have a body


def number(value: float, line: int) -> Node:
    """Make a constant: a double if `value` is a Python float, and otherwise an int."""
    return Node("number", DOUBLE if isinstance(value, float) else INT, line, value=value)


def zero(type: str, line: int) -> Node:
    """Make the constant 0 or 0.0."""
    return number(0.0 if type == DOUBLE else 0, line)


def compare_with_zero(expression: Node) -> Node:
    """Make the expression `expression != 0`."""
    return Node("!=", INT, expression.line, [expression, zero(expression.type, expression.line)])


def block(line: int, statements: list[Node]) -> Node:
    """Make one statement out of several. An empty block does nothing."""
    return Node("block", VOID, line, statements)


def drop(expression: Node) -> Node:
    """Make a statement that evaluates `expression`, and throws its value away."""
    return Node("drop", VOID, expression.line, [expression])


def may_complete(statement: Node) -> bool:
    """Whether control can go on from this statement to the one after it."""
    match statement.kind:
        case "return" | "break" | "continue":
            return False
        case "block":
            return all(may_complete(child) for child in statement.children)
        case "if":
            _, then, otherwise = statement.children
            return may_complete(then) or may_complete(otherwise)
        case "while" | "do":
            return _loop_may_complete(statement)
    return True


def _loop_may_complete(loop: Node) -> bool:
    """Whether the loop can end by a break, or because its condition is false."""
    condition, body, _ = loop.children
    jumps = loop.value
    if "break" in jumps:
        return True
    is_always_true = condition.kind == "number" and condition.value != 0
    if is_always_true:
        return False
    # A do reaches its condition only through its body.
    return loop.kind == "while" or "continue" in jumps or may_complete(body)
