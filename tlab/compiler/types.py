"""The type rules: they give each expression its type, and add the conversions that C implies.

C converts between int and double without being asked, but a machine does not. So every conversion
becomes a "convert" node of the tree:

    n * 2.5      becomes   (double) n * 2.5
    n = 2.5      becomes   n = (int) 2.5
    if (0.5)     becomes   if (0.5 != 0.0)

After this, both operands of an arithmetic operator or a comparison have the same type. A back end
only has to choose the instruction for that type.
"""

from antlr4 import Token

from tlab.compiler.errors import Errors
from tlab.compiler.tree import (
    COMPARISONS,
    DOUBLE,
    INT,
    UNKNOWN,
    VOID,
    Function,
    Node,
    compare_with_zero,
)
from tvm.base.errors import counted


class TypeChecker:
    """Makes typed nodes out of operands that already have their types.

    Every method takes the `token` at which to report an error. That is usually the operator.
    """

    def __init__(self, errors: Errors) -> None:
        self.errors = errors

    def require_value(self, token: Token, node: Node) -> Node:
        """Check that an operand has a value, which means that it is not void."""
        if node.type == VOID:
            return self.errors.at(token, f"{token.text} needs a value, and this expression is void")
        return node

    def convert(self, token: Token, node: Node, type: str) -> Node:
        """Convert an expression to `type`, unless it already has that type."""
        node = self.require_value(token, node)
        if node.type == type or UNKNOWN in (node.type, type):
            return node
        return Node("convert", type, node.line, [node])

    def condition(self, token: Token, node: Node) -> Node:
        """Make an int that is 0 exactly when the expression is false."""
        node = self.require_value(token, node)
        if node.type == DOUBLE:
            return compare_with_zero(node)  # converting to an int would make 0.5 false
        return node

    def convert_to_common_type(
        self, token: Token, left: Node, right: Node
    ) -> tuple[str, list[Node]]:
        """Give two operands the same type. Return that type, and the converted operands.

        If either is a double, both become doubles. C calls this the usual arithmetic conversions.
        """
        left = self.require_value(token, left)
        right = self.require_value(token, right)
        if UNKNOWN in (left.type, right.type):
            type = UNKNOWN
        elif DOUBLE in (left.type, right.type):
            type = DOUBLE
        else:
            type = INT
        return type, [self.convert(token, left, type), self.convert(token, right, type)]

    def binary(self, token: Token, operator: str, left: Node, right: Node) -> Node:
        """Make `left operator right`."""
        if operator in ("&&", "||"):
            conditions = [self.condition(token, left), self.condition(token, right)]
            return Node(operator, INT, token.line, conditions)
        type, operands = self.convert_to_common_type(token, left, right)
        if operator == "%" and type == DOUBLE:
            return self.errors.at(token, f"{token.text} needs two ints", "convert with (int)")
        result_type = INT if operator in COMPARISONS else type
        return Node(operator, result_type, token.line, operands)

    def conditional(self, token: Token, condition: Node, then: Node, otherwise: Node) -> Node:
        """Make `condition ? then : otherwise`. Either both branches have a value, or neither."""
        if then.type == VOID and otherwise.type == VOID:
            type, branches = VOID, [then, otherwise]
        else:
            type, branches = self.convert_to_common_type(token, then, otherwise)
        return Node("?:", type, token.line, [self.condition(token, condition), *branches])

    def assign(self, token: Token, target: Node, value: Node) -> Node:
        """Make an assignment. `token` is =, or an operator such as += or ++."""
        if target.type == UNKNOWN:
            return target
        if target.kind != "variable":
            return self.errors.at(token, f"{token.text} can only change a variable")
        if token.text != "=":  # x += y is x = x + y, and ++x is x += 1
            operator = token.text[0]
            value = self.binary(token, operator, target, value)
        value = self.convert(token, value, target.type)
        return Node("=", target.type, token.line, [value], target.value)

    def call(self, token: Token, function: Function, arguments: list[Node]) -> Node:
        """Make a call, with each argument converted to the type of its parameter."""
        if len(arguments) != len(function.parameters):
            expected = counted(len(function.parameters), "argument")
            return self.errors.at(token, f"{function.name} takes {expected}, not {len(arguments)}")
        converted = [
            self.convert(token, argument, type)
            for argument, type in zip(arguments, function.parameters, strict=True)
        ]
        return Node("call", function.type, token.line, converted, function)
