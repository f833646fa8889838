"""Gives each expression its type, and puts the conversions that C implies into the tree."""

from antlr4 import Token

from tlab.compiler.errors import Errors
from tlab.compiler.tree import COMPARISONS, DOUBLE, INT, UNKNOWN, VOID, Function, Node
from tvm.base.errors import counted


def number(value: float, line: int) -> Node:
    return Node("number", DOUBLE if isinstance(value, float) else INT, line, value=value)


def zero(type: str, line: int) -> Node:
    return number(0.0 if type == DOUBLE else 0, line)


def is_nonzero(node: Node) -> Node:
    return Node("!=", INT, node.line, [node, zero(node.type, node.line)])


class Types:
    """Each method makes one node. An error is placed at `token`, its operator."""

    def __init__(self, errors: Errors) -> None:
        self.errors = errors

    def operand(self, token: Token, node: Node) -> Node:
        if node.type == VOID:
            return self.errors.at(token, f"{token.text} needs a value, and this expression is void")
        return node

    def convert(self, token: Token, node: Node, type: str) -> Node:
        node = self.operand(token, node)
        if node.type == type or UNKNOWN in (node.type, type):
            return node
        return Node("convert", type, node.line, [node])

    def condition(self, token: Token, node: Node) -> Node:
        """Converting 0.5 to an int would make it false."""
        node = self.operand(token, node)
        return is_nonzero(node) if node.type == DOUBLE else node

    def balance(self, token: Token, left: Node, right: Node) -> tuple[str, list[Node]]:
        """If either is a double, both become doubles."""
        nodes = [self.operand(token, left), self.operand(token, right)]
        type = next(t for t in (UNKNOWN, DOUBLE, INT) if t in (nodes[0].type, nodes[1].type))
        return type, [self.convert(token, node, type) for node in nodes]

    def binary(self, token: Token, operator: str, left: Node, right: Node) -> Node:
        if operator in ("&&", "||"):
            return Node(
                operator, INT, token.line, [self.condition(token, n) for n in (left, right)]
            )
        type, operands = self.balance(token, left, right)
        if operator == "%" and type == DOUBLE:
            return self.errors.at(token, f"{token.text} needs two ints", "convert with (int)")
        return Node(operator, INT if operator in COMPARISONS else type, token.line, operands)

    def choice(self, token: Token, condition: Node, then: Node, otherwise: Node) -> Node:
        are_void = then.type == otherwise.type == VOID
        type, arms = (VOID, [then, otherwise]) if are_void else self.balance(token, then, otherwise)
        return Node("?:", type, token.line, [self.condition(token, condition), *arms])

    def assign(self, token: Token, target: Node, value: Node) -> Node:
        if target.type == UNKNOWN:
            return target
        if target.kind != "variable":
            return self.errors.at(token, f"{token.text} can only change a variable")
        if token.text != "=":  # x += y is x = x + y, and ++x is x += 1
            value = self.binary(token, token.text[0], target, value)
        value = self.convert(token, value, target.type)
        return Node("=", target.type, token.line, [value], target.value)

    def call(self, token: Token, function: Function, arguments: list[Node]) -> Node:
        if len(arguments) != len(function.parameters):
            wanted = counted(len(function.parameters), "argument")
            return self.errors.at(token, f"{function.name} takes {wanted}, not {len(arguments)}")
        pairs = zip(arguments, function.parameters, strict=True)
        converted = [self.convert(token, argument, type) for argument, type in pairs]
        return Node("call", function.type, token.line, converted, function)
