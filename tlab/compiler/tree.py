"""The typed tree that the builder makes and the back ends read."""

from dataclasses import dataclass, field
from typing import Any

INT, DOUBLE, VOID = "int", "double", "void"
# The type of what has an error. It fits anywhere, so one mistake is one message.
UNKNOWN = "unknown"
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")


@dataclass(eq=False, slots=True)
class Node:
    """An expression or a statement. By `kind`, its children and its `value` are:

    number, variable         none; the number or the Variable
    =                        the new value; the Variable
    after                    an = whose result is the old value, as in x++
    call                     the arguments; the Function
    convert, negate, !       the operand
    + - * / % && || < == ... both operands
    ?:, if                   the condition and both arms
    while, do                the condition, the body and the step; the kinds of jump in it
    block, return            the statements; the result, if any
    drop, show               an expression whose value is not wanted, or is to be printed
    break, continue          none
    """

    kind: str
    type: str
    line: int
    children: list["Node"] = field(default_factory=list)
    value: Any = None


@dataclass(eq=False)
class Variable:
    name: str
    type: str
    index: int  # among the globals, or among its function's parameters and then locals
    is_global: bool


@dataclass(eq=False)
class Function:
    name: str
    type: str
    parameters: list[str]  # their types
    is_built_in: bool = False
    variables: list[Variable] = field(default_factory=list)
    body: Node | None = None

    @property
    def local_count(self) -> int:
        return len(self.variables) - len(self.parameters)


@dataclass
class Program:
    globals: list[Variable] = field(default_factory=list)
    statements: list[Node] = field(default_factory=list)
    functions: list[Function] = field(default_factory=list)


def may_complete(statement: Node) -> bool:
    """Whether control can go on to the statement after this one."""
    match statement.kind:
        case "return" | "break" | "continue":
            return False
        case "block":
            return all(may_complete(child) for child in statement.children)
        case "if":
            return may_complete(statement.children[1]) or may_complete(statement.children[2])
        case "while" | "do":
            condition, body, _ = statement.children
            is_tested = (
                statement.kind == "while" or "continue" in statement.value or may_complete(body)
            )
            is_endless = condition.kind == "number" and condition.value != 0
            return "break" in statement.value or (is_tested and not is_endless)
    return True
